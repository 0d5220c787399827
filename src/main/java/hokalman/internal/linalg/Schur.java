package hokalman.internal.linalg;

import org.netlib.util.intW;

/**
 * The real Schur form A = Z·T·Zᵀ. Z is orthogonal. T is upper triangular but for a 2 × 2 block on
 * its diagonal for each complex pair of eigenvalues.
 */
public record Schur(Matrix z, Matrix t) {
  public static Schur of(Matrix a) {
    int n = a.rows();
    Matrix t = a.copy();
    if (n < 2) {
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
}
