/**
 * Low-rank approximation of any operator: sketches, TSQR and range finders. Internal: may change in
 * any release.
 */
@NullMarked
package hokalman.internal.lowrank;

import org.jspecify.annotations.NullMarked;
