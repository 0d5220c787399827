/**
 * How good a model is: its fit, its modes, drift, gates and the paper's bounds. Internal: may
 * change in any release.
 */
@NullMarked
package hokalman.internal.assess;

import org.jspecify.annotations.NullMarked;
