package hokalman.internal.linalg;

import java.util.Optional;
import org.netlib.util.intW;

/** A positive definite matrix as RᵀR, with R upper triangular. */
public final class Cholesky {
  private final Matrix factor;

  private Cholesky(Matrix factor) {
    this.factor = factor;
  }

  /** Factors the upper triangle of {@code a}; empty unless it is positive definite. */
  public static Optional<Cholesky> of(Matrix a) {
    Matrix factor = a.copy();
    intW info = new intW(0);
    if (a.rows() > 0) {
      Backend.lapack().dpotrf("U", a.rows(), factor.data(), a.rows(), info);
    }
    return info.val == 0 && factor.isFinite()
        ? Optional.of(new Cholesky(factor))
        : Optional.empty();
  }

  Matrix factor() {
    return factor.upper();
  }

  /** The part of column {@code index}'s squared length that the earlier columns cannot explain. */
  public double pivot(int index) {
    return factor.get(index, index) * factor.get(index, index);
  }

  public double smallestPivot() {
    double smallest = Double.POSITIVE_INFINITY;
    for (int i = 0; i < factor.rows(); i++) {
      smallest = Math.min(smallest, pivot(i));
    }
    return smallest;
  }

  /** Solves A·X = B. With fewer rows in B than in A, it uses A's leading block of that size. */
  public Matrix solve(Matrix b) {
    Matrix x = b.copy();
    if (b.rows() > 0 && b.columns() > 0) {
      intW info = new intW(0);
      Backend.lapack()
          .dpotrs(
              "U", b.rows(), b.columns(), factor.data(), factor.rows(), x.data(), b.rows(), info);
      Decompositions.check("a triangular system", info);
    }
    return x;
  }

  /** R⁻¹·X. */
  public Matrix solveFactor(Matrix x) {
    return Blas.solveUpper(factor, x);
  }

  /**
   * R⁻ᵀ·S·R⁻¹ for a symmetric S. It reads the upper triangle, and only that of the result holds.
   */
  public Matrix whiten(Matrix s) {
    Matrix result = s.copy();
    intW info = new intW(0);
    Backend.lapack()
        .dsygst(1, "U", s.rows(), result.data(), s.rows(), factor.data(), s.rows(), info);
    Decompositions.check("a change of basis", info);
    return result;
  }

  /** That of the matrix with more columns, and their transpose as rows. */
  public Optional<Cholesky> bordered(Matrix columns) {
    int size = factor.rows();
    Matrix wider = Matrix.zeros(columns.rows(), columns.rows());
    wider.block(0, 0, size, size).assign(factor);
    Matrix border = Blas.solveUpperTransposed(factor, columns.rowRange(0, size));
    wider.block(0, size, size, border.columns()).assign(border);
    return of(columns.rowRange(size, columns.rows()).minus(border.transposeTimes(border)))
        .map(
            corner -> {
              wider.block(size, size, border.columns(), border.columns()).assign(corner.factor);
              return new Cholesky(wider);
            });
  }
}
