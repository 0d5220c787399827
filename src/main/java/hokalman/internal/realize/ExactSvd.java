package hokalman.internal.realize;

import hokalman.internal.hankel.HankelBlocks;
import hokalman.internal.hankel.HankelShape;
import hokalman.internal.linalg.Lapack;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Markov;
import java.util.Arrays;
import java.util.OptionalDouble;

/** The deterministic algorithm: the whole Hankel matrix on the driver, and LAPACK's SVD. */
final class ExactSvd {
  private ExactSvd() {}

  static Decomposition run(Markov markov, HankelBlocks blocks, RealizeOptions options) {
    HankelShape shape = blocks.shape();
    Matrix transposed = blocks.transposedRows(0, shape.rows());
    Lapack.Svd svd = Lapack.svd(transposed.rowRange(0, shape.columns()));
    double[] values = svd.values();
    OrderChoice choice = choose(values, markov, blocks, options);
    int width = (int) Math.min(values.length, (long) choice.order() + options.oversampling());
    Matrix left = svd.v().columnRange(0, width);
    Matrix right = svd.u().columnRange(0, width);
    Matrix shifted =
        transposed.rowRange(shape.inputs(), shape.allColumns()).times(left).transposeTimes(right);
    HankelSvd kept =
        new HankelSvd(
            Arrays.copyOf(values, width),
            left.rowRange(0, shape.outputs()),
            right.rowRange(0, shape.inputs()),
            shifted);
    double residual = choice.order() < values.length ? values[choice.order()] : 0;
    return new Decomposition(
        shape, kept.withFixedSigns(), choice, "dense", 0, true, OptionalDouble.of(residual));
  }

  private static OrderChoice choose(
      double[] values, Markov markov, HankelBlocks blocks, RealizeOptions options) {
    Integer order = options.order();
    Double tolerance = options.tolerance();
    if (order != null) {
      return OrderChoice.given(order);
    }
    if (tolerance != null) {
      return RandomizedSvd.forTolerance(values, tolerance);
    }
    return new OrderRule(markov, blocks).judge(values).orElseThrow();
  }
}
