/** Many jobs in one, and the tracking of modes across them. Internal: may change in any release. */
@NullMarked
package hokalman.internal.fleet;

import org.jspecify.annotations.NullMarked;
