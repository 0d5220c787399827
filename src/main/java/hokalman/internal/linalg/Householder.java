package hokalman.internal.linalg;

import java.io.Serial;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.netlib.util.intW;

/**
 * A = Q·R by Householder reflections, for any shape and any rank. Q is kept as I − V·T·Vᵀ, so that
 * a product with it is one matrix product.
 */
public final class Householder implements Qr {
  @Serial private static final long serialVersionUID = 1;

  private final Matrix reflectors;
  private final double[] tau;
  private final Matrix r;
  private transient volatile @Nullable Matrix inverseT;

  private Householder(Matrix factors) {
    int size = Math.min(factors.rows(), factors.columns());
    tau = new double[size];
    if (size > 0) {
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
      Decompositions.check("a QR factorization", info);
    }
    r = factors.upper();
    reflectors = factors.columnRange(0, size);
    for (int j = 0; j < size; j++) {
      Arrays.fill(factors.data(), factors.start(j), factors.start(j) + j, 0);
      factors.set(j, j, 1);
    }
  }

  public static Householder of(Matrix a) {
    return new Householder(a.copy());
  }

  @Override
  public int rows() {
    return reflectors.rows();
  }

  @Override
  public Matrix r() {
    return r;
  }

  @Override
  public Matrix timesQ(Matrix x, int rows) {
    int size = tau.length;
    Matrix result = Matrix.zeros(rows, x.columns());
    result.rowRange(0, Math.min(rows, size)).assign(x.rowRange(0, Math.min(rows, size)));
    Matrix weights = Blas.solveUpper(inverseT(), reflectors.rowRange(0, size).transposeTimes(x));
    Blas.gemm(-1, reflectors.rowRange(0, rows), false, weights, false, 1, result);
    return result;
  }

  /** The upper triangle of VᵀV, with 1/τ on its diagonal. A τ of zero is no reflection. */
  private Matrix inverseT() {
    Matrix known = inverseT;
    if (known == null) {
      known = Blas.upperGram(reflectors);
      for (int j = 0; j < tau.length; j++) {
        known.set(j, j, tau[j] == 0 ? Double.POSITIVE_INFINITY : 1 / tau[j]);
      }
      inverseT = known;
    }
    return known;
  }
}
