/**
 * Spark's plumbing: lifetimes of caches and broadcasts, moving matrices, resources. Internal: may
 * change in any release.
 */
@NullMarked
package hokalman.internal.spark;

import org.jspecify.annotations.NullMarked;
