package hokalman.internal.structure;

import hokalman.internal.hankel.HankelShape;
import hokalman.internal.model.Markov;
import hokalman.internal.model.StateSpace;
import hokalman.internal.realize.Algorithm1;
import hokalman.internal.realize.HankelSvd;
import hokalman.internal.realize.Order;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.realize.Realizer;
import java.util.Objects;
import java.util.stream.IntStream;

/** Ho-Kalman's models of one estimate, at rising orders. The SVD is widened as they need it. */
public final class Ladder {
  /** The most numbers in the tall factors of one SVD, which bounds a trial's memory. */
  public static final int MOST_ENTRIES = 2_000_000;

  private static final int FIRST_WIDTH = 20;

  private final Markov markov;
  private final RealizeOptions options;
  private final int top;
  private HankelSvd svd;
  private int width;

  /** {@code most} caps the order, as the size of the Hankel matrix and memory do. */
  public Ladder(Markov markov, RealizeOptions options, int most) {
    this.markov = markov;
    this.options = options;
    HankelShape shape =
        HankelShape.of(markov.horizon(), markov.outputs(), markov.inputs(), options.blockRows());
    int affordable =
        Math.max(
            options.order().count().orElse(FIRST_WIDTH),
            MOST_ENTRIES / (shape.rows() + shape.columns()));
    top = Math.min(Math.min(most, affordable), shape.maxOrder());
    svd = decompose(options.order().count().orElse(FIRST_WIDTH));
  }

  /** The highest order. */
  public int top() {
    return Math.min(top, svd.rank() < width ? svd.rank() : top);
  }

  /**
   * The order to try after this one: a quarter more, or less if the singular values have a gap
   * before that.
   */
  public int after(int order) {
    int next = Math.min(top(), order < 6 ? order + 1 : order + 2 * Math.max(1, order / 8));
    reach(next);
    double[] values = svd.values();
    return IntStream.range(order + 1, Math.min(next, values.length))
        .filter(n -> values[n - 1] > 2 * values[n])
        .findFirst()
        .orElse(Math.max(next, order + 1));
  }

  /**
   * Whether a state is left out that is nearly as strong as the first. A structure has many such.
   */
  public boolean leavesMuch(int order) {
    return order < svd.values().length && svd.values()[order] > 0.2 * svd.values()[0];
  }

  public StateSpace model(int order) {
    reach(order);
    return Algorithm1.model(
        svd,
        Math.min(order, top),
        options.zeroFeedthrough() ? markov.at(0).times(0) : markov.at(0));
  }

  private void reach(int order) {
    if (order > width && width < top) {
      svd = decompose(Math.max(order, 3 * width));
    }
  }

  private HankelSvd decompose(int order) {
    width = Math.min(order, top);
    return Realizer.local()
        .decompose(
            markov,
            options.with(
                next -> {
                  next.order = Order.of(width);
                  next.svd = RealizeOptions.Method.RANDOMIZED;
                  next.powerIterations = Objects.requireNonNullElse(next.powerIterations, 2);
                  next.measureResidual = false;
                }))
        .svd();
  }
}
