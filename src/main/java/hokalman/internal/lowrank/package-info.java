/**
 * The paper's Algorithm 2, on any operator. Knows nothing of systems. Internal: may change in any
 * release.
 */
@NullMarked
package hokalman.internal.lowrank;

import org.jspecify.annotations.NullMarked;
