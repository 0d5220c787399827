/** Inputs and outputs, from files and Datasets. Internal: may change in any release. */
@NullMarked
package hokalman.internal.io.records;

import org.jspecify.annotations.NullMarked;
