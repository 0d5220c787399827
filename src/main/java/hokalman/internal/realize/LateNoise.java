package hokalman.internal.realize;

import hokalman.internal.hankel.HankelBlocks;
import hokalman.internal.hankel.HankelShape;
import hokalman.internal.hankel.LocalHankel;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.lowrank.RangeFinder;
import hokalman.internal.lowrank.Sketch;
import hokalman.internal.model.Markov;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import hokalman.internal.spark.Split;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The floor of noise that grows towards the end of a response, far above that of even noise. Least
 * squares on rollouts from rest gives such noise, since the last lags have the fewest equations.
 */
final class LateNoise {
  private static final int WINDOWS = 12;

  /** This many states in a row must have less than this much of an even share. */
  private static final int RUN = 4;

  private static final double SHARE = 0.3;

  private LateNoise() {}

  /** Zero unless the response fades to a tenth, and then rises to its very end, but not far. */
  static double floor(Markov g, HankelShape shape) {
    Split windows = Split.even(g.horizon() - 1, WINDOWS);
    if (windows.length(0) < 2) {
      return 0;
    }
    double[] levels = new double[WINDOWS];
    Arrays.setAll(
        levels,
        i ->
            g.range(1 + windows.from(i), 1 + windows.to(i)).norm()
                / Math.sqrt((double) windows.length(i) * g.inputs() * g.outputs()));
    int quiet =
        IntStream.range(0, WINDOWS)
            .boxed()
            .min(Comparator.comparingDouble(i -> levels[i]))
            .orElseThrow();
    double loudest = Arrays.stream(levels, 0, quiet + 1).max().orElseThrow();
    double last = levels[WINDOWS - 1];
    // By chance, the levels of even noise differ by about this much.
    double chance = 1 + 5 / Math.sqrt((double) windows.length(0) * g.inputs() * g.outputs());
    boolean rises =
        last > 1.3 * chance * levels[quiet]
            && last >= Arrays.stream(levels, quiet, WINDOWS).max().orElseThrow();
    if (!rises || levels[quiet] == 0 || levels[quiet] > 0.1 * loudest || last > 0.5 * loudest) {
      return 0;
    }
    Markov late = Markov.zeros(g.horizon(), g.outputs(), g.inputs());
    late.range(1 + windows.from(quiet), g.horizon())
        .assign(g.range(1 + windows.from(quiet), g.horizon()));
    double norm =
        RangeFinder.iterated(
                new LocalHankel(new HankelBlocks(late, shape)),
                Sketch.Distribution.GAUSSIAN.draw(shape.columns(), 0),
                Math.min(8, shape.maxOrder()),
                4)
            .values()[0];
    return Math.hypot(1.1 * norm, levels[quiet] * shape.whiteNoiseNorm(0));
  }

  /**
   * Finds such noise under a response that has not faded, by its singular vectors. Those of a
   * stable state or of even noise have at least their share in the first block. These have far
   * less.
   */
  static Optional<OrderChoice> cut(HankelSvd svd, HankelShape shape, int order) {
    double[] values = svd.values();
    int channels = shape.inputs() + shape.outputs();
    // The few entries of a few channels are too often small by chance.
    if (channels < 6 || (order < values.length && values[order - 1] > 2 * values[order])) {
      return Optional.empty();
    }
    int run = Math.max(RUN, 40 / channels);
    for (int first = 1; first + run <= order; first++) {
      double left =
          Math.pow(svd.firstLeft().columnRange(first, first + run).norm(), 2) * shape.blockRows();
      double right =
          Math.pow(svd.firstRight().columnRange(first, first + run).norm(), 2)
              * shape.blockColumns();
      if (Math.max(left, right) < SHARE * run) {
        // The states just above the noise are mixed with it, and may be unstable for that.
        Matrix d = Matrix.zeros(shape.outputs(), shape.inputs());
        int kept =
            IntStream.iterate(first, n -> n > 0, n -> n - 1)
                .limit(RUN)
                .filter(n -> Algorithm1.model(svd, n, d).spectralRadius() < 1)
                .findFirst()
                .orElse(first);
        return Optional.of(choice(kept, values[first]));
      }
    }
    return Optional.empty();
  }

  static OrderChoice choice(int order, double floor) {
    return new OrderChoice(
        order,
        Phrase.of(
            "further states would only fit the end of the response, which is taken for noise. A"
                + " shorter %s would leave that out, and may show more states",
            Setting.HORIZON),
        floor,
        true);
  }
}
