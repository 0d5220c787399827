package hokalman.internal.likelihood;

import hokalman.internal.linalg.Blas;
import hokalman.internal.linalg.Matrix;
import java.util.stream.IntStream;

/** Gram-Schmidt on the Gram matrix of some columns, which passes over those that add nothing. */
public final class Orthonormalizer {
  private Orthonormalizer() {}

  /**
   * A matrix W with WᵀGW = I, so that W·Wᵀ is an inverse of G. It reads G's upper triangle, and has
   * a column for each of G's of which those before leave more than {@code tolerance} unexplained.
   */
  public static Matrix of(Matrix gram, double tolerance) {
    return of(
        gram,
        IntStream.range(0, gram.rows()).mapToDouble(i -> tolerance * gram.get(i, i)).toArray());
  }

  /** As above, with the least squared length that must be left of each column. */
  public static Matrix of(Matrix gram, double[] least) {
    int size = gram.rows();
    Matrix w = Matrix.zeros(size, size);
    Matrix overlaps = Matrix.zeros(size, 1);
    int rank = 0;
    for (int j = 0; j < size; j++) {
      Matrix known = w.block(0, 0, j, rank);
      Matrix own = overlaps.rowRange(0, rank);
      Blas.gemm(1, known, true, gram.block(0, j, j, 1), false, 0, own);
      double left = gram.get(j, j) - own.dot(own);
      if (left > Math.max(least[j], 1e-150)) {
        Blas.gemm(-1 / Math.sqrt(left), known, false, own, false, 0, w.block(0, rank, j, 1));
        w.set(j, rank++, 1 / Math.sqrt(left));
      }
    }
    return w.columnRange(0, rank);
  }
}
