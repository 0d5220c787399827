/**
 * What went wrong or is in doubt, in terms that each front end words for itself. Internal: may
 * change in any release.
 */
@NullMarked
package hokalman.internal.problem;

import org.jspecify.annotations.NullMarked;
