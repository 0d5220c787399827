/**
 * Measured records, and the estimators that turn them into Markov parameters. Internal: may change
 * in any release.
 */
@NullMarked
package hokalman.internal.estimate;

import org.jspecify.annotations.NullMarked;
