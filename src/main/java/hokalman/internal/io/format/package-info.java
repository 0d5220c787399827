/**
 * Binary formats and universal files, as named arrays. Knows nothing of systems. Internal: may
 * change in any release.
 */
@NullMarked
package hokalman.internal.io.format;

import org.jspecify.annotations.NullMarked;
