package hokalman.internal.linalg;

import java.io.Serializable;

/** A = Q·R, where Q has min(rows, columns) orthonormal columns whatever the rank of A. */
public sealed interface Qr extends Serializable permits Householder, GramQr {

  /** The quickest factorization that is accurate for this matrix, which must not change later. */
  static Qr of(Matrix a) {
    return GramQr.of(a).orElseGet(() -> Householder.of(a));
  }

  int rows();

  Matrix r();

  /** The first {@code rows} rows of Q·X. */
  Matrix timesQ(Matrix x, int rows);

  default Matrix timesQ(Matrix x) {
    return timesQ(x, rows());
  }
}
