package hokalman.internal.realize;

import com.google.errorprone.annotations.FormatMethod;
import hokalman.internal.hankel.HankelBlocks;
import hokalman.internal.hankel.HankelShape;
import hokalman.internal.model.Markov;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Reads the order off the leading singular values of a Hankel matrix.
 *
 * <p>The order is the last gap above 2, provided that what follows it is a floor: rounding error,
 * or noise. The largest gap is a poor guide, since one dominant pole often makes it. A tail counts
 * as noise when it starts no higher than white noise of the same energy would.
 */
public final class NoiseFloor {
  private static final double GAP = 2;
  private static final double ROUNDING_FLOOR = 1e-12;

  /** With no floor in sight, the states kept are those above this fraction of the strongest. */
  private static final double SMALLEST_KEPT = 0.01;

  /** A spectrum that has shown no sign of an end after this many values is taken to have none. */
  private static final int PATIENCE = 500;

  private final HankelShape shape;
  private final double norm;
  private final Resolution resolution;
  private final double lateFloor;

  NoiseFloor(Markov markov, HankelBlocks blocks) {
    // Channels that are all zeros add rows or columns but no rank, and no noise.
    HankelShape whole = blocks.shape();
    int outputs =
        (int) IntStream.range(0, whole.outputs()).filter(i -> isLive(markov, i, true)).count();
    int inputs =
        (int) IntStream.range(0, whole.inputs()).filter(j -> isLive(markov, j, false)).count();
    this.shape = new HankelShape(outputs, inputs, whole.blockRows(), whole.blockColumns());
    this.norm = blocks.norm();
    this.lateFloor = LateNoise.floor(markov, whole);
    this.resolution = Resolution.of(markov.range(1, markov.horizon()));
  }

  /** The order, or nothing if more singular values are needed to tell. */
  Optional<OrderChoice> judge(double[] leading) {
    double[] values = Arrays.copyOf(leading, Math.min(leading.length, shape.maxOrder()));
    Optional<OrderChoice> choice = atFloor(values);
    int order = choice.map(OrderChoice::order).orElse(values.length);
    boolean gap = order < values.length && values[order - 1] > GAP * values[order];
    int clear = countAbove(values, lateFloor);
    if (!gap && clear > 0 && clear < order) {
      return Optional.of(LateNoise.choice(clear, lateFloor));
    }
    boolean settled = values.length == shape.maxOrder() || hasNoEnd(values);
    return choice.isEmpty() && settled ? Optional.of(withoutFloor(values)) : choice;
  }

  /** The order that a floor of rounding error or noise gives, if the values reach one. */
  Optional<OrderChoice> atFloor(double[] values) {
    double rounding =
        Math.max(
            ROUNDING_FLOOR * values[0],
            Math.max(
                resolution.relative() * norm, resolution.step() / 2 * shape.whiteNoiseNorm(0)));
    int resolved = Math.max(1, countAbove(values, rounding));
    if (resolved < values.length && values[resolved - 1] > GAP * values[resolved]) {
      return Optional.of(
          sure(
              resolved,
              rounding,
              "singular value %d is at the level of the data's rounding",
              resolved + 1));
    }
    double noise = noiseFloor(values);
    if (noise == 0 && resolved == values.length) {
      return Optional.empty();
    }
    double floor = Math.max(noise, rounding);
    int gap = lastGap(values, resolved);
    if (gap > 0 && values[gap] <= GAP * floor) {
      return Optional.of(
          sure(
              gap,
              Math.min(floor, Math.max(rounding, values[gap])),
              "the singular values drop %.3g times, to the noise floor",
              values[gap - 1] / values[gap]));
    }
    int above = countAbove(values, floor);
    if (above > 0) {
      return Optional.of(
          sure(
              above,
              floor,
              "the singular values sink into the noise with no gap, and %d stand above it",
              above));
    }
    return Optional.of(
        new OrderChoice(
            1,
            Phrase.of(
                "no singular value stands out from what noise alone would give. Check the data, or"
                    + " give %s",
                Setting.ORDER),
            floor,
            true));
  }

  /** The rule for a spectrum that decays smoothly as far as it was followed, as a room's does. */
  OrderChoice withoutFloor(double[] values) {
    int above = countAbove(values, SMALLEST_KEPT * values[0]);
    int order = Math.max(above, lastGap(values, values.length));
    String rule =
        order == values.length
            ? "all %d that were computed".formatted(order)
            : order > above ? "those before the last gap" : "those above 1% of the largest";
    return new OrderChoice(
        order,
        Phrase.of(
            "the singular values reach no gap with a noise floor after it, so the model keeps %s."
                + " Give %s or %s to trade size against accuracy",
            rule, Setting.ORDER, Setting.TOLERANCE),
        0,
        true);
  }

  /** Whether many more values like the last must follow, and they are falling slowly. */
  private boolean hasNoEnd(double[] values) {
    int k = values.length;
    double last = values[k - 1];
    return k >= PATIENCE
        && last > 0.1 * values[k / 2]
        && tailEnergy(values, k) > 0.25 * k * last * last;
  }

  /** The norm of white noise with the energy of the first tail that looks like it, or 0. */
  private double noiseFloor(double[] values) {
    int last = Math.min(values.length - 4, shape.maxOrder() - Math.max(4, shape.maxOrder() / 4));
    for (int kept = 0; kept <= last; kept++) {
      if (values[kept] <= whiteFloor(values, kept)) {
        // Weak states that hid in the tail would inflate the estimate; a later gap shows them.
        return whiteFloor(values, Math.max(kept, lastGap(values, last + 1)));
      }
    }
    return 0;
  }

  private double whiteFloor(double[] values, int kept) {
    double entries = (double) (shape.rows() - kept) * (shape.columns() - kept);
    return Math.sqrt(tailEnergy(values, kept) / entries) * shape.whiteNoiseNorm(kept);
  }

  private double tailEnergy(double[] values, int kept) {
    double seen = Arrays.stream(values, kept, values.length).map(s -> s * s).sum();
    double unseen = norm * norm - Arrays.stream(values).map(s -> s * s).sum();
    if (unseen > 1e-13 * norm * norm) {
      return seen + unseen;
    }
    // The difference has cancelled. Values that are level so far are taken to go on as noise's do.
    int k = values.length;
    boolean level = k - kept >= 16 && values[k - 1] > 0.2 * values[kept];
    return seen + (level ? 0.3 * (shape.maxOrder() - k) * values[k - 1] * values[k - 1] : 0);
  }

  /** The last gap before {@code end}. Noise has gaps of its own among its very last values. */
  private int lastGap(double[] values, int end) {
    int spurious = Math.min(shape.maxOrder() / 2, Math.max(6, shape.maxOrder() / 8));
    for (int i = Math.min(Math.min(end, values.length - 1), shape.maxOrder() - spurious);
        i > 0;
        i--) {
      if (values[i - 1] > GAP * values[i]) {
        return i;
      }
    }
    return 0;
  }

  public static int countAbove(double[] values, double level) {
    return (int) Arrays.stream(values).filter(s -> s > level).count();
  }

  @FormatMethod
  private static OrderChoice sure(int order, double floor, String format, Object... arguments) {
    return new OrderChoice(order, Phrase.of(format, arguments), floor, false);
  }

  private static boolean isLive(Markov markov, int channel, boolean output) {
    for (int t = 1; t < markov.horizon(); t++) {
      if ((output
                  ? markov.at(t).rowRange(channel, channel + 1)
                  : markov.at(t).columnRange(channel, channel + 1))
              .maxAbs()
          > 0) {
        return true;
      }
    }
    return false;
  }
}
