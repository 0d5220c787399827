/** Paths, and the bytes of files on any file system. Internal: may change in any release. */
@NullMarked
package hokalman.internal.io.storage;

import org.jspecify.annotations.NullMarked;
