package hokalman.internal.linalg;

import java.io.Serial;
import java.io.Serializable;
import org.netlib.util.intW;

/**
 * A = Q·R by Householder reflections, for any shape and any rank. Q has min(rows, columns)
 * orthonormal columns, and is kept as its reflectors.
 */
public final class Householder implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  private final Matrix factors;
  private final double[] tau;

  private Householder(Matrix factors) {
    this.factors = factors;
    this.tau = new double[Math.min(factors.rows(), factors.columns())];
    if (tau.length > 0) {
      double[] work = new double[64 * factors.columns()];
      intW info = new intW(0);
      Backend.lapack()
          .dgeqrf(
              factors.rows(),
              factors.columns(),
              factors.data(),
              factors.rows(),
              tau,
              work,
              work.length,
              info);
      Lapack.check("a QR factorization", info);
    }
  }

  public static Householder of(Matrix a) {
    return new Householder(a.copy());
  }

  public int rows() {
    return factors.rows();
  }

  /** The number of columns of Q, and of rows of R. */
  public int size() {
    return tau.length;
  }

  public Matrix r() {
    return Matrix.of(size(), factors.columns(), (i, j) -> i <= j ? factors.get(i, j) : 0);
  }

  /** Q·X, where X has {@link #size} rows. */
  public Matrix timesQ(Matrix x) {
    Matrix result = Matrix.zeros(rows(), x.columns());
    result.rowRange(0, size()).assign(x);
    if (size() > 0 && x.columns() > 0) {
      double[] work = new double[64 * (x.columns() + 65)];
      intW info = new intW(0);
      Backend.lapack()
          .dormqr(
              "L",
              "N",
              rows(),
              x.columns(),
              size(),
              factors.copy().data(),
              rows(),
              tau,
              result.data(),
              rows(),
              work,
              work.length,
              info);
      Lapack.check("a product with Q", info);
    }
    return result;
  }
}
