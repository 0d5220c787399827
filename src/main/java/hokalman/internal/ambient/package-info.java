/**
 * Modes from outputs alone, by the Hankel matrix of their correlations. Internal: may change in any
 * release.
 */
@NullMarked
package hokalman.internal.ambient;

import org.jspecify.annotations.NullMarked;
