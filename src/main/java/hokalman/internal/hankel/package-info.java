/**
 * The block Hankel matrix and the kernels that multiply by it. Internal: may change in any release.
 */
@NullMarked
package hokalman.internal.hankel;

import org.jspecify.annotations.NullMarked;
