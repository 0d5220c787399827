/** File formats and the run folder. Internal: may change in any release. */
@NullMarked
package hokalman.internal.io;

import org.jspecify.annotations.NullMarked;
