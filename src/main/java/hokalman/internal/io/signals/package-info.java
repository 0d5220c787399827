/** Columns' names and their sample time. Internal: may change in any release. */
@NullMarked
package hokalman.internal.io.signals;

import org.jspecify.annotations.NullMarked;
