package hokalman.internal.realize;

import hokalman.internal.hankel.HankelShape;
import hokalman.internal.hankel.SparkHankel;
import hokalman.internal.linalg.Gaussian;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.lowrank.Algorithm2;
import hokalman.internal.lowrank.SparkTall;

/**
 * The Krylov method, for comparison: MLlib's {@code computeSVD}, which runs ARPACK on HᵀH with one
 * pass over the rows for each vector (or LAPACK, if H is narrow). It cannot see singular values
 * below 1e-8 of the largest.
 */
final class LanczosSvd {
  private LanczosSvd() {}

  static HankelSvd of(SparkHankel hankel, HankelShape shape, int order, long seed) {
    hankel.announce("Lanczos iteration");
    int size = hankel.size();
    var found = hankel.computeSVD(order, false, 1e-9).V();
    // MLlib drops the directions that it cannot see. Random ones take their place.
    Matrix narrow = new Gaussian(seed, 0).matrix(size, order);
    narrow
        .columnRange(0, found.numCols())
        .assign(Matrix.wrap(found.numRows(), found.numCols(), found.toArray()));
    SparkTall vectors = hankel.placeNarrow(narrow);
    return Algorithm1.of(
        Algorithm2.project(hankel, (shape.isWide() ? vectors : hankel.times(vectors)).qr().q()),
        shape);
  }
}
