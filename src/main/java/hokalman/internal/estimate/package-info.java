/** Markov parameters from records. Internal: may change in any release. */
@NullMarked
package hokalman.internal.estimate;

import org.jspecify.annotations.NullMarked;
