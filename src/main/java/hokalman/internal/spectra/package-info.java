/**
 * Models of frequency responses, fitted to their lines on any grid. Internal: may change in any
 * release.
 */
@NullMarked
package hokalman.internal.spectra;

import org.jspecify.annotations.NullMarked;
