/** The experiments of Wang and Anderson's paper. Internal: may change in any release. */
@NullMarked
package hokalman.internal.paper;

import org.jspecify.annotations.NullMarked;
