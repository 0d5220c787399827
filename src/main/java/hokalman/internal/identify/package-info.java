/**
 * The search among models, and the one job that both front ends run. Internal: may change in any
 * release.
 */
@NullMarked
package hokalman.internal.identify;

import org.jspecify.annotations.NullMarked;
