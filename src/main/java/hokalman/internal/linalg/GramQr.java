package hokalman.internal.linalg;

import java.util.Optional;

/**
 * Cholesky QR, for a tall matrix whose columns are far from dependent, as they are after a power
 * iteration. It is all matrix products, and about three times faster than Householder's method.
 *
 * <p>Q = A·R⁻¹ loses orthogonality as ε·‖S⁻¹‖², where S is R with unit columns. So it is taken only
 * where that is under LAPACK's own allowance of ε·rows. A worse matrix gets a second pass
 * (CholeskyQR2), and one that is worse still is left to {@link Householder}.
 *
 * @param a the matrix itself or, after two passes, the first one's Q
 * @param factor the Cholesky factor of AᵀA for that matrix
 */
record GramQr(Matrix a, Matrix factor, Matrix r) implements Qr {
  /** The largest ‖S⁻¹‖² that a second pass mends for sure. */
  private static final double MENDABLE = 1e11;

  static Optional<Qr> of(Matrix a) {
    Optional<Matrix> first =
        a.rows() >= 8L * a.columns() && a.columns() > 0 ? factor(a) : Optional.empty();
    double growth = first.map(GramQr::growth).orElse(Double.NaN);
    if (growth <= a.rows()) {
      return first.map(r -> new GramQr(a, r, r));
    }
    if (!(growth <= MENDABLE)) {
      return Optional.empty();
    }
    Matrix rough = a.copy();
    Blas.divideByUpper(rough, first.orElseThrow());
    return factor(rough)
        .filter(r -> growth(r) <= a.rows())
        .map(r -> new GramQr(rough, r, r.times(first.orElseThrow())));
  }

  @Override
  public int rows() {
    return a.rows();
  }

  @Override
  public Matrix timesQ(Matrix x, int rows) {
    return a.rowRange(0, rows).times(Blas.solveUpper(factor, x));
  }

  /** Empty also where the squares overflow, or lose digits by underflow. */
  private static Optional<Matrix> factor(Matrix a) {
    return Cholesky.of(Blas.upperGram(a))
        .filter(found -> found.smallestPivot() > 1e-250)
        .map(Cholesky::factor);
  }

  /** ‖S⁻¹‖², in the Frobenius norm. */
  private static double growth(Matrix r) {
    Matrix lengths = Matrix.zeros(r.rows(), r.rows());
    for (int j = 0; j < r.rows(); j++) {
      lengths.set(j, j, r.columnRange(j, j + 1).norm());
    }
    Blas.divideByUpper(lengths, r);
    return Math.pow(lengths.norm(), 2);
  }
}
