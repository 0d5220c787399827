package hokalman.internal.hankel;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Precision;
import hokalman.internal.lowrank.Sketch;
import java.util.Iterator;

/**
 * Some rows of M, the {@link HankelShape#upright} matrix, as one task has them. It serves for one
 * product. Each product has one block more than M's own, which gives the shift for A.
 */
interface RowGroup {
  /** These rows of M·X. */
  Matrix times(Matrix x);

  /** Their term of MᵀY, from their rows of Y. */
  Matrix transposeTimes(Matrix y);

  /** Their term of MᵀM·X, and below it their part of the first block of M·X. */
  Matrix square(Matrix x, Precision precision);

  /** These rows of M·Ω. */
  default Matrix sample(Sketch sketch, int from, int to) {
    return times(sketch.columns(from, to));
  }

  /** The rows themselves, as the columns of a few panels. */
  Iterator<Matrix> panels();
}
