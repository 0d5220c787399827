/** Responses in files, as Markov parameters. Internal: may change in any release. */
@NullMarked
package hokalman.internal.io.responses;

import org.jspecify.annotations.NullMarked;
