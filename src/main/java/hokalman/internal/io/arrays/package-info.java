/** Binary and universal files, as named arrays. Internal: may change in any release. */
@NullMarked
package hokalman.internal.io.arrays;

import org.jspecify.annotations.NullMarked;
