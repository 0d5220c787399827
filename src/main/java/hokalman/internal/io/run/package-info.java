/** The run folder, and the model in it. Internal: may change in any release. */
@NullMarked
package hokalman.internal.io.run;

import org.jspecify.annotations.NullMarked;
