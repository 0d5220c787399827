/** Steps that improve a model. Internal: may change in any release. */
@NullMarked
package hokalman.internal.refine;

import org.jspecify.annotations.NullMarked;
