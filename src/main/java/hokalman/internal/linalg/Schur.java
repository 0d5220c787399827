package hokalman.internal.linalg;

import java.util.Arrays;
import org.netlib.util.doubleW;
import org.netlib.util.intW;

/**
 * The real Schur form A = Z·T·Zᵀ. Z is orthogonal. T is upper triangular but for a 2 × 2 block on
 * its diagonal for each complex pair of eigenvalues.
 */
public record Schur(Matrix z, Matrix t) {
  public static Schur of(Matrix a) {
    int n = a.rows();
    Matrix t = a.copy();
    if (isQuasiTriangular(a)) {
      return new Schur(Matrix.identity(n), t);
    }
    double[] tau = new double[n];
    double[] work = new double[128 * (n + 64)];
    intW info = new intW(0);
    Backend.lapack().dgehrd(n, 1, n, t.data(), n, tau, work, work.length, info);
    Matrix z = t.copy();
    Backend.lapack().dorghr(n, 1, n, z.data(), n, tau, work, work.length, info);
    Matrix hessenberg = Matrix.of(n, n, (i, j) -> i <= j + 1 ? t.get(i, j) : 0);
    Backend.lapack()
        .dhseqr(
            "S",
            "V",
            n,
            1,
            n,
            hessenberg.data(),
            n,
            new double[n],
            new double[n],
            z.data(),
            n,
            work,
            work.length,
            info);
    Decompositions.check("the Schur form", info);
    return new Schur(z, hessenberg);
  }

  /** The size, 1 or 2, of the diagonal block that starts at {@code index}. */
  public int blockSize(int index) {
    return index + 1 < t.rows() && t.get(index + 1, index) != 0 ? 2 : 1;
  }

  /**
   * A = V·diag(outer, inner)·V⁻¹.
   *
   * @param outer has the eigenvalues of at least some size, and {@code inner} the others
   */
  public record Separated(Matrix outer, Matrix inner, Matrix basis, Matrix inverse) {}

  /** Orders the eigenvalues, and removes the corner between the two kinds (Bartels and Stewart). */
  public Separated separated(double radius) {
    int n = t.rows();
    boolean[] outside = new boolean[n];
    for (int i = 0; i < n; i += blockSize(i)) {
      Arrays.fill(outside, i, i + blockSize(i), magnitude(i) >= radius);
    }
    Matrix ordered = t.copy();
    Matrix basis = z.copy();
    intW count = new intW(0);
    intW info = new intW(0);
    Backend.lapack()
        .dtrsen(
            "N",
            "V",
            outside,
            n,
            ordered.data(),
            n,
            basis.data(),
            n,
            new double[n],
            new double[n],
            count,
            new doubleW(0),
            new doubleW(0),
            new double[n],
            n,
            new int[1],
            1,
            info);
    Decompositions.check("the order of a Schur form", info);
    int k = count.val;
    Matrix outer = ordered.block(0, 0, k, k).copy();
    Matrix inner = ordered.block(k, k, n - k, n - k).copy();
    Matrix inverse = basis.transpose();
    if (k > 0 && k < n) {
      // outer·X − X·inner = corner, so that [I −X; 0 I] takes the corner out.
      Matrix x = ordered.block(0, k, k, n - k).copy();
      doubleW scale = new doubleW(1);
      Backend.lapack()
          .dtrsyl(
              "N",
              "N",
              -1,
              k,
              n - k,
              outer.data(),
              k,
              inner.data(),
              n - k,
              x.data(),
              k,
              scale,
              info);
      inverse.rowRange(0, k).accumulate(1 / scale.val, x.times(inverse.rowRange(k, n)));
      basis.columnRange(k, n).accumulate(-1 / scale.val, basis.columnRange(0, k).times(x));
    }
    return new Separated(outer, inner, basis, inverse);
  }

  /** The magnitude of the eigenvalues of the diagonal block that starts at {@code index}. */
  public double magnitude(int index) {
    int next = index + 1;
    return blockSize(index) == 1
        ? Math.abs(t.get(index, index))
        : Math.sqrt(
            t.get(index, index) * t.get(next, next) - t.get(index, next) * t.get(next, index));
  }

  /** Whether a matrix is its own Schur form, as one in real modal form is. */
  private static boolean isQuasiTriangular(Matrix a) {
    int n = a.rows();
    for (int j = 0; j + 1 < n; j++) {
      double below = a.get(j + 1, j);
      boolean pair =
          a.get(j, j) == a.get(j + 1, j + 1)
              && below * a.get(j, j + 1) < 0
              && (j == 0 || a.get(j, j - 1) == 0);
      if ((below != 0 && !pair) || a.block(j + 2, j, n - j - 2, 1).maxAbs() != 0) {
        return false;
      }
    }
    return true;
  }
}
