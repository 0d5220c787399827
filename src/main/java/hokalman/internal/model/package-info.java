/**
 * State-space models, Markov parameters, simulation, modes and norms. Internal: may change in any
 * release.
 */
@NullMarked
package hokalman.internal.model;

import org.jspecify.annotations.NullMarked;
