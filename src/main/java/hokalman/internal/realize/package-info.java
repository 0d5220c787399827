/**
 * From Markov parameters to a model: Ho-Kalman, the order, refinement and error bounds. Internal:
 * may change in any release.
 */
@NullMarked
package hokalman.internal.realize;

import org.jspecify.annotations.NullMarked;
