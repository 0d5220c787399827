package hokalman.internal.realize;

import hokalman.internal.hankel.HankelShape;
import hokalman.internal.hankel.SparkHankel;
import hokalman.internal.linalg.Gaussian;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.lowrank.Projection;
import hokalman.internal.lowrank.RangeFinder;
import hokalman.internal.lowrank.SparkTall;
import java.util.OptionalDouble;

/**
 * The Krylov method, for comparison: MLlib's {@code computeSVD}, which runs ARPACK on HᵀH with one
 * pass over the rows for each vector (or LAPACK, if H is narrow). It cannot see singular values
 * below 1e-8 of the largest.
 */
final class LanczosSvd {
  private LanczosSvd() {}

  static Decomposition run(
      SparkHankel hankel,
      HankelShape shape,
      OrderChoice choice,
      RealizeOptions options,
      String kernel) {
    hankel.announce("Lanczos iteration");
    org.apache.spark.mllib.linalg.Matrix found =
        hankel.rowMatrix(shape.columns()).computeSVD(choice.order(), false, 1e-9).V();
    // MLlib drops the directions that it cannot see. Random ones take their place.
    Matrix right = new Gaussian(options.seed(), 0).matrix(shape.columns(), choice.order());
    right
        .columnRange(0, found.numCols())
        .assign(Matrix.wrap(found.numRows(), found.numCols(), found.toArray()));
    Projection<SparkTall> projection =
        new Projection<>(hankel, hankel.times(hankel.place(right)).qr().q());
    OptionalDouble residual =
        options.measureResidual()
            ? OptionalDouble.of(
                new RangeFinder<>(hankel, options.sketch().draw(shape.columns(), options.seed()))
                    .residual(projection))
            : OptionalDouble.empty();
    return new Decomposition(
        shape, HankelSvd.of(projection, shape), choice, kernel, 0, true, residual);
  }
}
