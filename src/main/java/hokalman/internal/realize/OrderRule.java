package hokalman.internal.realize;

import hokalman.internal.hankel.HankelShape;
import hokalman.internal.hankel.MarkovShards;
import hokalman.internal.lowrank.RangeFinder;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import hokalman.internal.realize.OrderChoice.Limit;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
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

  /** With no floor in sight, the states kept are those above this fraction of the strongest. */
  private static final double SMALLEST_KEPT = 0.01;

  /** The fewest Ritz values from which the most states are taken. */
  static final int SHOWS_LIMIT = 3 * Order.MAX_AUTOMATIC / 2;

  private final Order asked;
  private final MarkovShards markov;
  private final HankelShape shape;
  private final Energy energy;
  private @Nullable NoiseFloor floor;

  /** The choice that was made while the basis grew, if it does not follow from the final values. */
  private @Nullable OrderChoice seen;

  OrderRule(Order asked, MarkovShards markov, HankelShape shape, Energy energy) {
    this.asked = asked;
    this.markov = markov;
    this.shape = shape;
    this.energy = energy;
  }

  /**
   * The number of states that the basis must resolve, or empty if it must grow first.
   *
   * @param doubles whether the basis grows only by doubling, which is not worth its cost near a
   *     limit
   */
  OptionalInt states(LeadingValues leading, boolean doubles) {
    if (asked instanceof Order.Tolerance tolerance) {
      return within(tolerance.relative(), leading);
    }
    if (asked instanceof Order.AboveNoise) {
      seen = aboveNoise(leading, doubles).orElse(null);
      return seen == null ? OptionalInt.empty() : OptionalInt.of(seen.order());
    }
    return asked.count();
  }

  /**
   * The most states, if lower bounds on the values already show that the order reaches them. That
   * takes a basis a quarter smaller than trusting as many values would.
   *
   * @param leading those of the values that are trusted, in which {@link #states} found no order
   */
  OptionalInt atLimit(LeadingValues leading, double[] lowerBounds) {
    int most = Order.MAX_AUTOMATIC;
    boolean reached =
        asked instanceof Order.AboveNoise
            && lowerBounds.length >= SHOWS_LIMIT
            && floor().maxOrder() > most
            && lowerBounds[most - 1] > SMALLEST_KEPT * lowerBounds[0]
            && floor().lastGap(lowerBounds, most) < leading.values().length
            && floor().hasNoEnd(leading.values(), leading.accuracy());
    if (!reached) {
      return OptionalInt.empty();
    }
    seen = withoutFloor(Arrays.copyOf(lowerBounds, most), Limit.MAX_AUTOMATIC);
    return OptionalInt.of(most);
  }

  /** Whether the last answer was set by a limit, and not by the values. */
  boolean isAtLimit() {
    return seen != null && seen.limit() != Limit.NONE;
  }

  OrderChoice choice(HankelSvd svd) {
    if (asked instanceof Order.Given given) {
      return new OrderChoice(given.states(), Phrase.of("given"), 0, false);
    }
    if (seen == null && asked instanceof Order.Tolerance tolerance) {
      return meeting(tolerance.relative(), svd.values());
    }
    return Objects.requireNonNull(seen);
  }

  private Optional<OrderChoice> aboveNoise(LeadingValues leading, boolean doubles) {
    double[] values =
        Arrays.copyOf(leading.values(), Math.min(leading.values().length, floor().maxOrder()));
    Optional<OrderChoice> atFloor = floor().atFloor(values, leading.accuracy());
    int order = atFloor.map(OrderChoice::order).orElse(values.length);
    // Noise has no gaps, so whatever stands before one is a state.
    boolean gap = order < values.length && values[order - 1] > NoiseFloor.GAP * values[order];
    OptionalInt late =
        gap
            ? OptionalInt.empty()
            : LateStates.end(leading, energy, Math.max(1, floor().lastGap(values, order)), order);
    if (late.isPresent()) {
      return Optional.of(
          new OrderChoice(
              late.getAsInt(),
              Phrase.of(
                  "further states would only fit the end of the response, which is taken for noise."
                      + " A shorter %s would leave that out, and may show more states",
                  Setting.HORIZON),
              values[late.getAsInt()],
              true));
    }
    if (atFloor.isPresent()) {
      return atFloor;
    }
    if (values.length == floor().maxOrder()) {
      return Optional.of(withoutFloor(values, Limit.SIZE));
    }
    boolean wanting =
        !doubles
            && values.length < Order.MAX_AUTOMATIC
            && values[values.length - 1] > SMALLEST_KEPT * values[0];
    // Half of the most states are enough to show that the values have no end.
    if (values.length >= Order.MAX_AUTOMATIC / 2
        && !wanting
        && floor().hasNoEnd(values, leading.accuracy())) {
      return Optional.of(
          withoutFloor(
              doubles
                  ? values
                  : Arrays.copyOf(values, Math.min(values.length, Order.MAX_AUTOMATIC)),
              Limit.MAX_AUTOMATIC));
    }
    return leading.widest() ? Optional.of(withoutFloor(values, Limit.MEMORY)) : Optional.empty();
  }

  /** The rule for a spectrum that decays smoothly as far as {@code limit} let it be followed. */
  private OrderChoice withoutFloor(double[] values, Limit limit) {
    int above = NoiseFloor.countAbove(values, SMALLEST_KEPT * values[0]);
    int order = Math.max(above, floor().lastGap(values, values.length));
    Phrase trade =
        Phrase.of("Give %s or %s to trade size against accuracy", Setting.ORDER, Setting.TOLERANCE);
    boolean stopped = order == values.length || limit == Limit.MEMORY;
    Phrase kept =
        Phrase.of(
            "the model keeps %s",
            order == values.length
                ? "all " + order
                : order > above ? "those before the last gap" : "those above 1% of the largest");
    Phrase end =
        !stopped
            ? Phrase.of(". %s", trade)
            : switch (limit) {
              case SIZE ->
                  Phrase.of(" that the Hankel matrix has. A longer response may show more states");
              case MEMORY ->
                  Phrase.of(
                      ", as far as memory let them be followed. Give more memory, or an %s",
                      Setting.ORDER);
              default ->
                  Phrase.of(
                      " at which the search for one stops. A higher %s fits better, and takes"
                          + " longer",
                      Setting.ORDER);
            };
    return new OrderChoice(
        order,
        Phrase.of(
            "the singular values reach no gap with a noise floor after it, so %s%s", kept, end),
        0,
        true,
        stopped ? limit : Limit.NONE);
  }

  private OptionalInt within(double tolerance, LeadingValues leading) {
    double[] values = leading.values();
    seen = null;
    if (leading.residual() <= tolerance * values[0] || leading.residual() == 0) {
      return OptionalInt.of(meeting(tolerance, values).order());
    }
    boolean beyondReach =
        values[values.length - 1] > tolerance * values[0]
            && shape.maxOrder() > SMALL_MATRIX
            && values.length > SMALL_MATRIX / 4;
    int aboveNoise =
        beyondReach
            ? floor()
                .atFloor(values, leading.accuracy())
                .map(OrderChoice::order)
                .orElse(values.length)
            : values.length;
    boolean noisy = aboveNoise < values.length / 2;
    if (!noisy && !leading.widest()) {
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
    seen = new OrderChoice(order, reason, 0, true, noisy ? Limit.NONE : Limit.MEMORY);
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
      floor = new NoiseFloor(markov, shape, energy);
    }
    return floor;
  }
}
