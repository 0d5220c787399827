package hokalman.internal.realize;

import hokalman.internal.hankel.HankelBlocks;
import hokalman.internal.lowrank.RangeFinder;
import hokalman.internal.model.Markov;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import java.util.Objects;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * The one place that decides the order of a realization. While a basis grows, it is shown the
 * singular values until it has seen enough. Then it gives the {@link #choice} for the finished SVD.
 */
final class OrderRule {
  /**
   * Beyond this size, a tolerance under the noise floor is refused and not met by fitting noise.
   */
  private static final int SMALL_MATRIX = 512;

  private final Order asked;
  private final Markov markov;
  private final HankelBlocks blocks;
  private @Nullable NoiseFloor floor;

  /** What the values showed, where that does not follow from the finished ones. */
  private @Nullable OrderChoice seen;

  OrderRule(Order asked, Markov markov, HankelBlocks blocks) {
    this.asked = asked;
    this.markov = markov;
    this.blocks = blocks;
  }

  /**
   * The states that the basis must hold well, or nothing if it must grow first.
   *
   * @param values the leading singular values
   * @param residual ‖H − PPᵀH‖ for the basis P, from above
   * @param widest whether the basis can grow no more
   */
  OptionalInt states(double[] values, double residual, boolean widest) {
    if (asked instanceof Order.Tolerance tolerance) {
      return within(tolerance.relative(), values, residual, widest);
    }
    if (asked instanceof Order.AboveNoise) {
      seen = floor().judge(values).orElse(widest ? floor().withoutFloor(values) : null);
      return seen == null ? OptionalInt.empty() : OptionalInt.of(seen.order());
    }
    return asked.count();
  }

  /** {@code unit} takes the singular values to the data's own scale. */
  OrderChoice choice(HankelSvd svd, double unit) {
    OrderChoice choice;
    if (asked instanceof Order.Given given) {
      choice = new OrderChoice(given.states(), given.reason(), 0, false);
    } else if (asked instanceof Order.Tolerance tolerance) {
      choice = seen != null ? seen : meeting(tolerance.relative(), svd.values());
    } else {
      choice =
          LateNoise.cut(
                  svd,
                  blocks.shape(),
                  Math.min(svd.values().length, Objects.requireNonNull(seen).order()))
              .orElse(seen);
    }
    return new OrderChoice(
        choice.order(), choice.reason(), unit * choice.noiseFloor(), choice.doubtful());
  }

  private OptionalInt within(double tolerance, double[] values, double residual, boolean widest) {
    if (residual <= tolerance * values[0] || residual == 0) {
      return OptionalInt.of(meeting(tolerance, values).order());
    }
    boolean beyondReach =
        values[values.length - 1] > tolerance * values[0]
            && blocks.shape().maxOrder() > SMALL_MATRIX
            && values.length > SMALL_MATRIX / 4;
    int aboveNoise =
        beyondReach
            ? floor().atFloor(values).map(OrderChoice::order).orElse(values.length)
            : values.length;
    boolean noisy = aboveNoise < values.length / 2;
    if (!noisy && !widest) {
      return OptionalInt.empty();
    }
    int order = noisy ? aboveNoise : values.length;
    Phrase reason =
        Phrase.of(
            "%s cannot be met, and this order reaches about %.2g: %s",
            Setting.TOLERANCE.to(tolerance),
            values[Math.min(order, values.length - 1)] / values[0],
            noisy
                ? "it lies below the noise, and more states would only fit that. Give a larger"
                    + " tolerance"
                : "memory allows no wider basis. Give a larger tolerance or more memory");
    seen = new OrderChoice(order, reason, 0, true);
    return OptionalInt.of(order);
  }

  /** The smallest order whose first dropped singular value is within the tolerance. */
  private static OrderChoice meeting(double tolerance, double[] values) {
    int order =
        NoiseFloor.countAbove(values, Math.max(tolerance, RangeFinder.ROUNDING) * values[0]);
    boolean unmet = tolerance < RangeFinder.ROUNDING;
    Phrase reason =
        unmet
            ? Phrase.of(
                "%s cannot be met, since rounding error is about %s. Give a larger one",
                Setting.TOLERANCE.to(tolerance), RangeFinder.ROUNDING)
            : Phrase.of("the smallest that meets %s", Setting.TOLERANCE.to(tolerance));
    return new OrderChoice(order, reason, 0, unmet);
  }

  private NoiseFloor floor() {
    if (floor == null) {
      floor = new NoiseFloor(markov, blocks);
    }
    return floor;
  }
}
