package hokalman.internal.io.signals;

import java.io.Serializable;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * A summary of consecutive times, from which the sample time follows and by which gaps are found.
 * Summaries of neighbouring pieces join, so a record need never be in one place.
 *
 * @param quantum the power of ten to which the latest times were rounded
 * @param wander the furthest that a time strays from even steps, within one piece
 */
public record Clock(
    long count,
    long firstRow,
    double first,
    double last,
    Step shortest,
    Step longest,
    double quantum,
    double wander)
    implements Serializable {
  /** Steps that differ by less than this fraction are even, whatever the cause. */
  private static final double JITTER = 0.02;

  private static final int QUANTUM_SAMPLES = 16;

  /** The step from one time to the next, and the row where it ends. */
  public record Step(long row, double from, double size) implements Serializable {}

  public static Clock of(double[] times, long[] rows, int count) {
    Step shortest = new Step(0, 0, Double.POSITIVE_INFINITY);
    Step longest = new Step(0, 0, Double.NEGATIVE_INFINITY);
    double mean = (times[count - 1] - times[0]) / Math.max(1, count - 1);
    double wander = 0;
    for (int k = 1; k < count; k++) {
      double size = times[k] - times[k - 1];
      shortest = size < shortest.size ? new Step(rows[k], times[k - 1], size) : shortest;
      longest = size > longest.size ? new Step(rows[k], times[k - 1], size) : longest;
      wander = Math.max(wander, Math.abs(times[k] - times[0] - k * mean));
    }
    double quantum =
        quantum(Arrays.copyOfRange(times, Math.max(0, count - QUANTUM_SAMPLES), count));
    return new Clock(
        count, rows[0], times[0], times[count - 1], shortest, longest, quantum, wander);
  }

  /** The same times, with so many rows before them. */
  public Clock after(long rows) {
    Step low = new Step(shortest.row + rows, shortest.from, shortest.size);
    Step high = new Step(longest.row + rows, longest.from, longest.size);
    return new Clock(count, firstRow + rows, first, last, low, high, quantum, wander);
  }

  public Clock then(Clock next) {
    Step between = new Step(next.firstRow, last, next.first - last);
    List<Step> low = List.of(shortest, between, next.shortest);
    List<Step> high = List.of(longest, between, next.longest);
    return new Clock(
        count + next.count,
        firstRow,
        first,
        next.last,
        Collections.min(low, Comparator.comparingDouble(Step::size)),
        Collections.max(high, Comparator.comparingDouble(Step::size)),
        next.count >= QUANTUM_SAMPLES ? next.quantum : Math.min(quantum, next.quantum),
        Math.max(wander, next.wander));
  }

  public double mean() {
    return (last - first) / (double) (count - 1);
  }

  /** How far {@link #mean} may be from the true step. */
  public double uncertainty() {
    return (longest.size - shortest.size + 4 * Math.ulp(largest())) / (double) (count - 1);
  }

  /** The step that is most out of line, unless rounding explains them all. */
  public Optional<Step> fault() {
    if (count < 2) {
      return Optional.empty();
    }
    if (shortest.size <= 0) {
      return Optional.of(shortest);
    }
    double dt = mean();
    double spread = longest.size - shortest.size;
    double single = 2.0 * Math.ulp((float) largest());
    double resolution = 1.001 * Math.max(quantum, single < dt / 2 ? single : 0);
    // Coarse rounding alternates between two steps, regularly. A few long steps are lost samples.
    double rarer = Math.min(dt - shortest.size, longest.size - dt) / spread * (double) (count - 1);
    boolean rounded =
        spread <= 1.2 * resolution && (spread <= 0.2 * dt || (rarer > 2.5 && wander <= resolution));
    if (spread <= JITTER * dt || rounded) {
      return Optional.empty();
    }
    return Optional.of(longest.size - dt >= dt - shortest.size ? longest : shortest);
  }

  /** Says what is wrong with a step, and goes on from the name of its place. */
  public String describe(Step step, String unit) {
    if (step.size <= 0) {
      return step.size == 0 ? "repeats" : "goes backwards, by " + brief(-step.size) + unit;
    }
    double usual = step.size == longest.size ? shortest.size : longest.size;
    String what = step.size > 1.5 * usual ? "has a gap" : "is uneven";
    return "%s: it steps by %s%s, and elsewhere by %s%s"
        .formatted(what, brief(step.size), unit, brief(usual), unit);
  }

  /**
   * The simplest step within the uncertainty: the one with the fewest digits, as a period or as a
   * rate. Times rounded for print then give the same dt as exact ones.
   */
  public static double simplest(double step, double uncertainty) {
    double slack = Math.max(Math.min(uncertainty, 0.01 * step), 4 * Math.ulp(step));
    for (int digits = 1; digits < 16; digits++) {
      double period = rounded(step, digits);
      double ofRate = 1 / rounded(1 / step, digits);
      double nearer =
          Math.abs(period - step) <= Math.abs(ofRate - step) + slack / 2 ? period : ofRate;
      if (Math.abs(nearer - step) <= slack) {
        return nearer;
      }
    }
    return step;
  }

  public static String brief(double value) {
    return Double.isFinite(value) && Math.abs(value) < 1e20 && Math.abs(value) > 1e-12
        ? BigDecimal.valueOf(rounded(value, 6)).stripTrailingZeros().toPlainString()
        : String.valueOf(value);
  }

  private static double rounded(double value, int digits) {
    return Double.isFinite(value)
        ? new BigDecimal(value).round(new MathContext(digits)).doubleValue()
        : value;
  }

  private double largest() {
    return Math.max(Math.abs(first), Math.abs(last));
  }

  private static double quantum(double[] times) {
    double noise = 8 * Math.ulp(Arrays.stream(times).map(Math::abs).max().orElse(0));
    for (int power = 0; power >= -12; power--) {
      double unit = Math.pow(10, power);
      if (Arrays.stream(times).allMatch(t -> Math.abs(t - unit * Math.rint(t / unit)) <= noise)) {
        return unit;
      }
    }
    return 0;
  }
}
