package hokalman.internal.linalg;

import breeze.linalg.DenseMatrix;
import breeze.linalg.DenseMatrix$mcD$sp;
import breeze.linalg.DenseVector;
import breeze.linalg.eig;
import breeze.linalg.svd;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.netlib.util.intW;

/**
 * The small decompositions, through Breeze, and the solvers. No method changes its arguments.
 *
 * <p>Only this class touches Breeze. It calls the implementations directly, since their signatures
 * are the same in Scala 2.12 and 2.13. What Breeze lacks goes to the LAPACK beneath it.
 */
public final class Decompositions {
  /** The spacing of doubles at 1. */
  public static final double EPSILON = Math.ulp(1.0);

  private Decompositions() {}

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
    if (a.rows() == 0) {
      return new Svd(a, new double[0], a);
    }
    try {
      var found = svd.Svd_DM_Impl$.MODULE$.apply(toBreeze(a));
      return new Svd(matrix(found.U()), values(found.S()), matrix(found.Vt()).transpose());
    } catch (Exception notConverged) {
      // Breeze's divide and conquer fails on rare matrices that QR iteration handles.
      return iteratedSvd(a, true);
    }
  }

  /** The singular values, descending. */
  public static double[] singularValues(Matrix a) {
    if (a.rows() != a.columns()) {
      return singularValues(Householder.of(a.rows() > a.columns() ? a : a.transpose()).r());
    }
    return a.rows() == 0 ? new double[0] : iteratedSvd(a, false).values;
  }

  /** The spectral norm. */
  public static double norm2(Matrix a) {
    return a.rows() == 0 || a.columns() == 0 ? 0 : singularValues(a)[0];
  }

  private static Svd iteratedSvd(Matrix a, boolean vectors) {
    requireFinite(a);
    int n = a.rows();
    String job = vectors ? "A" : "N";
    double[] values = new double[n];
    Matrix u = Matrix.zeros(n, n);
    Matrix vt = Matrix.zeros(n, n);
    double[] work = new double[256 * (n + 8)];
    intW info = new intW(0);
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
    check("the SVD", info);
    return new Svd(u, values, vt.transpose());
  }

  public static Eigen eigen(Matrix a) {
    if (a.rows() == 0) {
      return new Eigen(new double[0], new double[0], a);
    }
    var found = eig.Eig_DM_Impl$.MODULE$.apply(toBreeze(a));
    return new Eigen(
        values(found.eigenvalues()),
        values(found.eigenvaluesComplex()),
        matrix(found.eigenvectors()));
  }

  public static double spectralRadius(Matrix a) {
    Eigen all = eigenvalues(a);
    return IntStream.range(0, a.rows())
        .mapToDouble(i -> Math.hypot(all.real()[i], all.imaginary()[i]))
        .max()
        .orElse(0);
  }

  /** With no vectors. Breeze would find those too, in twice the time. */
  public static Eigen eigenvalues(Matrix a) {
    requireFinite(a);
    int n = a.rows();
    double[] real = new double[n];
    double[] imaginary = new double[n];
    double[] work = new double[64 * (n + 80)];
    intW info = new intW(0);
    if (n > 0) {
      Backend.lapack()
          .dgeev(
              "N",
              "N",
              n,
              a.toArray(),
              n,
              real,
              imaginary,
              new double[n],
              1,
              new double[n],
              1,
              work,
              work.length,
              info);
    }
    check("an eigenvalue problem", info);
    return new Eigen(real, imaginary, Matrix.zeros(n, 0));
  }

  /**
   * Reads the upper triangle. Breeze's solver is LAPACK's QR iteration, and this divide and conquer
   * is four to seven times faster on the thousand or so columns of a Krylov basis.
   */
  public static SymmetricEigen symmetricEigen(Matrix a) {
    return divideAndConquer(a, true);
  }

  /**
   * The eigenvalues of a symmetric matrix, ascending, in half the time. Reads the upper triangle.
   */
  public static double[] symmetricEigenvalues(Matrix a) {
    return divideAndConquer(a, false).values;
  }

  private static SymmetricEigen divideAndConquer(Matrix a, boolean vectors) {
    requireFinite(a);
    int n = a.rows();
    Matrix found = a.copy();
    double[] values = new double[n];
    double[] work = new double[Math.toIntExact(1 + 70L * n + (vectors ? 2L * n * n : 0))];
    int[] indices = new int[3 + 5 * n];
    intW info = new intW(0);
    if (n > 0) {
      Backend.lapack()
          .dsyevd(
              vectors ? "V" : "N",
              "U",
              n,
              found.data(),
              n,
              values,
              work,
              work.length,
              indices,
              indices.length,
              info);
    }
    check("a symmetric eigenvalue problem", info);
    return new SymmetricEigen(values, found);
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

  /** Loads BLAS and Breeze, which takes long enough to be worth doing while data is read. */
  public static void warmUp() {
    svd(Matrix.identity(2));
    eigen(Matrix.identity(2));
  }

  private static DenseMatrix<Object> toBreeze(Matrix a) {
    requireFinite(a);
    // Breeze takes whichever LAPACK netlib has bound, so ours must be bound first.
    Backend.lapack();
    return new DenseMatrix$mcD$sp(a.rows(), a.columns(), a.toArray());
  }

  private static Matrix matrix(DenseMatrix<Object> whole) {
    return Matrix.wrap(whole.rows(), whole.cols(), whole.data$mcD$sp());
  }

  private static double[] values(DenseVector<Object> whole) {
    return whole.data$mcD$sp();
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
