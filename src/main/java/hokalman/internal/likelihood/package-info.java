/**
 * Polishes a model by Gauss-Newton on its whitened errors, and gives its covariance. Internal: may
 * change in any release.
 */
@NullMarked
package hokalman.internal.likelihood;

import org.jspecify.annotations.NullMarked;
