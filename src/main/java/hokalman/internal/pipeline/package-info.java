/**
 * Whole jobs: the automatic choices, validation and quality gates. Internal: may change in any
 * release.
 */
@NullMarked
package hokalman.internal.pipeline;

import org.jspecify.annotations.NullMarked;
