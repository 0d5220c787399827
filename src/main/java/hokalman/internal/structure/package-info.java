/**
 * Searches the forms of a model for the likeliest: poles, dead times, start and noise. Internal:
 * may change in any release.
 */
@NullMarked
package hokalman.internal.structure;

import org.jspecify.annotations.NullMarked;
