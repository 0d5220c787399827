package hokalman.internal.linalg;

import java.util.Arrays;
import java.util.Optional;
import org.netlib.util.intW;

/** Dense factorizations and solvers. No method changes its arguments. */
public final class Lapack {
  /** The spacing of doubles at 1. */
  public static final double EPSILON = Math.ulp(1.0);

  private static final int BLOCK = 64;

  private Lapack() {}

  /** The thin singular value decomposition U·diag(values)·Vᵀ, with values descending. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Svd(Matrix u, double[] values, Matrix v) {}

  /** A symmetric matrix as V·diag(values)·Vᵀ, with values ascending. */
  @SuppressWarnings("ArrayRecordComponent")
  public record SymmetricEigen(double[] values, Matrix vectors) {}

  /**
   * Eigenvalues and right eigenvectors in LAPACK's real form. A complex pair is adjacent, the one
   * with the positive imaginary part first; its vector is column j plus i times column j + 1.
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record Eigen(double[] real, double[] imaginary, Matrix vectors) {
    public double magnitude(int index) {
      return Math.hypot(real[index], imaginary[index]);
    }
  }

  public static Svd svd(Matrix a) {
    if (a.rows() < a.columns()) {
      Svd transposed = svd(a.transpose());
      return new Svd(transposed.v, transposed.values, transposed.u);
    }
    if (a.rows() > a.columns()) {
      // netlib's bounds check refuses a tall thin SVD; LAPACK would start with this QR anyway.
      Householder qr = Householder.of(a);
      Svd square = svd(qr.r());
      return new Svd(qr.timesQ(square.u), square.values, square.v);
    }
    return squareSvd(a, true);
  }

  /** The singular values, descending. */
  public static double[] singularValues(Matrix a) {
    if (a.rows() != a.columns()) {
      return singularValues(Householder.of(a.rows() > a.columns() ? a : a.transpose()).r());
    }
    return squareSvd(a, false).values;
  }

  /** The spectral norm. */
  public static double norm2(Matrix a) {
    return a.rows() == 0 || a.columns() == 0 ? 0 : singularValues(a)[0];
  }

  private static Svd squareSvd(Matrix a, boolean vectors) {
    int n = a.rows();
    double[] values = new double[n];
    Matrix u = Matrix.zeros(n, n);
    Matrix vt = Matrix.zeros(n, n);
    if (n == 0) {
      return new Svd(u, values, vt);
    }
    requireFinite(a);
    double[] work = new double[Math.toIntExact((vectors ? 7L * n * n : 0) + 4L * BLOCK * (n + 8))];
    intW info = new intW(0);
    Backend.lapack()
        .dgesdd(
            vectors ? "A" : "N",
            n,
            n,
            a.toArray(),
            n,
            values,
            u.data(),
            n,
            vt.data(),
            n,
            work,
            work.length,
            new int[8 * n],
            info);
    if (info.val > 0) {
      // Divide and conquer fails to converge on rare matrices that QR iteration handles.
      String job = vectors ? "A" : "N";
      Backend.lapack()
          .dgesvd(
              job,
              job,
              n,
              n,
              a.toArray(),
              n,
              values,
              u.data(),
              n,
              vt.data(),
              n,
              work,
              work.length,
              info);
    }
    check("the SVD", info);
    return new Svd(u, values, vt.transpose());
  }

  public static Eigen eigen(Matrix a) {
    return eigen(a, true);
  }

  private static Eigen eigen(Matrix a, boolean withVectors) {
    int n = a.rows();
    Matrix vectors = Matrix.zeros(n, n);
    Eigen result =
        new Eigen(new double[n], new double[n], withVectors ? vectors : Matrix.zeros(n, 0));
    if (n > 0) {
      requireFinite(a);
      double[] work = new double[4 * BLOCK * (n + 32)];
      intW info = new intW(0);
      Backend.lapack()
          .dgeev(
              "N",
              withVectors ? "V" : "N",
              n,
              a.toArray(),
              n,
              result.real,
              result.imaginary,
              new double[n * n],
              n,
              vectors.data(),
              n,
              work,
              work.length,
              info);
      check("the eigenvalue problem", info);
    }
    return result;
  }

  /** As {@link #eigen}, with no vectors. */
  public static Eigen eigenvalues(Matrix a) {
    return eigen(a, false);
  }

  public static SymmetricEigen symmetricEigen(Matrix a) {
    int n = a.rows();
    SymmetricEigen result = new SymmetricEigen(new double[n], a.copy());
    if (n > 0) {
      requireFinite(a);
      double[] work = new double[2 * n * n + 2 * BLOCK * (n + 1)];
      int[] indices = new int[5 * n + 3];
      intW info = new intW(0);
      Backend.lapack()
          .dsyevd(
              "V",
              "U",
              n,
              result.vectors.data(),
              n,
              result.values,
              work,
              work.length,
              indices,
              indices.length,
              info);
      check("the symmetric eigenvalue problem", info);
    }
    return result;
  }

  /** Solves A·X = B; empty if A is exactly singular. */
  public static Optional<Matrix> solve(Matrix a, Matrix b) {
    int n = a.rows();
    Matrix x = b.copy();
    intW info = new intW(0);
    if (n > 0 && b.columns() > 0) {
      Backend.lapack().dgesv(n, b.columns(), a.toArray(), n, new int[n], x.data(), n, info);
    }
    return info.val == 0 ? Optional.of(x) : Optional.empty();
  }

  /**
   * Solves N·X = B for a positive semidefinite N, such as a normal matrix. N is scaled to a unit
   * diagonal first. X has next to no part in the directions where N is then singular to rounding.
   */
  public static Matrix solveSemidefinite(Matrix normal, Matrix b) {
    requireFinite(normal);
    int n = normal.rows();
    double[] scale = new double[n];
    Arrays.setAll(scale, i -> normal.get(i, i) > 1e-300 ? 1 / Math.sqrt(normal.get(i, i)) : 0);
    Matrix scaled = Matrix.of(n, n, (i, j) -> scale[i] * normal.get(i, j) * scale[j]);
    Matrix right = b.scaleRows(scale);
    Optional<Cholesky> cholesky = Cholesky.of(scaled).filter(c -> c.smallestPivot() > 1e-9);
    if (cholesky.isPresent()) {
      return cholesky.get().solve(right).scaleRows(scale);
    }
    for (double shift = 1e-12; cholesky.isEmpty(); shift *= 100) {
      cholesky = Cholesky.of(scaled.plus(Matrix.identity(n).times(shift)));
    }
    // Iterated Tikhonov: each step takes the shift's bias out of the directions that matter.
    Matrix x = cholesky.get().solve(right);
    for (int step = 0; step < 2; step++) {
      x.accumulate(1, cholesky.get().solve(right.minus(scaled.times(x))));
    }
    return x.scaleRows(scale);
  }

  /** The shortest X that minimizes ‖A·X − B‖, taking singular values below rcond·σ₁ as zero. */
  public static Matrix leastSquares(Matrix a, Matrix b, double rcond) {
    Svd svd = svd(a);
    double[] inverse =
        Arrays.stream(svd.values).map(s -> s > rcond * svd.values[0] ? 1 / s : 0).toArray();
    return svd.v.times(svd.u.transposeTimes(b).scaleRows(inverse));
  }

  private static void requireFinite(Matrix a) {
    if (!a.isFinite()) {
      throw new ArithmeticException("a " + a + " matrix overflowed");
    }
  }

  static void check(String problem, intW info) {
    if (info.val != 0) {
      throw new ArithmeticException("LAPACK could not solve " + problem + ": info " + info.val);
    }
  }
}
