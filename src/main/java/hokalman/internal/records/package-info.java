/** Measured records, and reversible steps on them. Internal: may change in any release. */
@NullMarked
package hokalman.internal.records;

import org.jspecify.annotations.NullMarked;
