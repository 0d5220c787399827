/** Local dense matrices, BLAS, LAPACK and the FFT. Internal: may change in any release. */
@NullMarked
package hokalman.internal.linalg;

import org.jspecify.annotations.NullMarked;
