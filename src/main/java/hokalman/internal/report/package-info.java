/** Plots and the report page. Internal: may change in any release. */
@NullMarked
package hokalman.internal.report;

import org.jspecify.annotations.NullMarked;
