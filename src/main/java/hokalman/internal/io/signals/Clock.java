package hokalman.internal.io.signals;

import java.io.Serializable;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;

/**
 * A summary of consecutive times, from which the sample time follows and by which gaps are found.
 * Summaries of neighbouring pieces join, so a record need never be in one place.
 *
 * @param typical some steps in rising order, each of which stands for as many of all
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
    List<Double> typical,
    double quantum,
    double wander)
    implements Serializable {
  /** Steps that differ by less than this fraction are even, whatever the cause. */
  private static final double JITTER = 0.02;

  private static final double HOUR = 3600;
  private static final int QUANTUM_SAMPLES = 16;
  private static final int TYPICAL = 101;

  /** The golden ratio's fraction, in 32 bits. */
  private static final long GOLDEN = 0x9e3779b9L;

  /** The step from one time to the next, and the row where it ends. */
  public record Step(long row, double from, double size) implements Serializable {
    public Step after(long rows) {
      return new Step(row + rows, from, size);
    }
  }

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
    boolean even = longest.size - shortest.size <= 1e-6 * mean;
    List<Double> typical =
        even
            ? List.of(mean)
            : DoubleStream.of(sortedSample(k -> times[k + 1] - times[k], count - 1, TYPICAL))
                .boxed()
                .toList();
    return new Clock(
        count, rows[0], times[0], times[count - 1], shortest, longest, typical, quantum, wander);
  }

  /** At most so many of some values, picked by the golden ratio so that no rhythm is met. */
  static double[] sortedSample(IntToDoubleFunction values, int count, int most) {
    double[] some = new double[Math.min(count, most)];
    Arrays.setAll(
        some,
        i ->
            values.applyAsDouble(
                count <= most ? i : (int) ((((i * GOLDEN) & 0xffffffffL) * count) >> 32)));
    Arrays.sort(some);
    return some;
  }

  /** The same times, with so many rows before them. */
  public Clock after(long rows) {
    return new Clock(
        count,
        firstRow + rows,
        first,
        last,
        shortest.after(rows),
        longest.after(rows),
        typical,
        quantum,
        wander);
  }

  /** The times of consecutive pieces, of which there is at least one. */
  public static Clock join(List<Clock> pieces) {
    Clock start = pieces.get(0);
    List<Step> extremes = new ArrayList<>(List.of(start.shortest, start.longest));
    NavigableMap<Double, Double> weights = new TreeMap<>();
    double quantum = start.quantum;
    for (int i = 0; i < pieces.size(); i++) {
      Clock next = pieces.get(i);
      if (i > 0) {
        Step between = pieces.get(i - 1).stepTo(next);
        extremes.addAll(List.of(between, next.shortest, next.longest));
        weights.merge(between.size, 1.0, Double::sum);
      }
      next.typical.forEach(
          step -> weights.merge(step, (next.count - 1.0) / next.typical.size(), Double::sum));
      quantum = next.count >= QUANTUM_SAMPLES ? next.quantum : Math.min(quantum, next.quantum);
    }
    long count = pieces.stream().mapToLong(Clock::count).sum();
    // A piece of one time has no step, and infinities in the place of its extremes.
    extremes.removeIf(step -> count > 1 && Double.isInfinite(step.size) && step.row == 0);
    return new Clock(
        count,
        start.firstRow,
        start.first,
        pieces.get(pieces.size() - 1).last,
        Collections.min(extremes, Comparator.comparingDouble(Step::size)),
        Collections.max(extremes, Comparator.comparingDouble(Step::size)),
        quantiles(weights, (double) count - 1),
        quantum,
        pieces.stream().mapToDouble(Clock::wander).max().orElse(0));
  }

  private static List<Double> quantiles(NavigableMap<Double, Double> weights, double total) {
    List<Double> found = new ArrayList<>();
    double passed = 0;
    for (Map.Entry<Double, Double> step : weights.entrySet()) {
      passed += step.getValue();
      while (found.size() < TYPICAL && passed >= (found.size() + 0.5) / TYPICAL * total) {
        found.add(step.getKey());
      }
    }
    return found;
  }

  public Step stepTo(Clock next) {
    return new Step(next.firstRow, last, next.first - last);
  }

  /** The median step. */
  public double usual() {
    return typical.get((typical.size() - 1) / 2);
  }

  /** The step of the busiest tenth, which is the scan of a logger that records only changes. */
  public double brisk() {
    List<Double> forward = typical.stream().filter(step -> step > 0).toList();
    return forward.isEmpty() ? usual() : forward.get(forward.size() / 10);
  }

  /** Whether a twentieth of the steps are gaps, which is too many for faults. */
  public boolean isOftenLong() {
    return typical.get(19 * typical.size() / 20) >= 1.5 * usual();
  }

  /** How far a step may be from the usual one by jitter, or by fine rounding. */
  public double slack() {
    double rounding = 1.2 * resolution(usual());
    return Math.max(JITTER * usual(), rounding <= 0.25 * usual() ? rounding : 0);
  }

  /** Whether all but the shortest and the longest quarter of the steps are the usual one. */
  public boolean isMostlyEven() {
    double low = typical.get(typical.size() / 4);
    double high = typical.get(3 * typical.size() / 4);
    return low > 0 && Math.max(usual() - low, high - usual()) <= slack();
  }

  private double resolution(double step) {
    double single = 2.0 * Math.ulp((float) largest());
    return 1.001 * Math.max(quantum, single < step / 2 ? single : 0);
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
    double resolution = resolution(dt);
    // Coarse rounding alternates between two steps, regularly. A few long steps are lost samples.
    double rarer = Math.min(dt - shortest.size, longest.size - dt) / spread * (double) (count - 1);
    boolean rounded =
        spread <= 1.2 * resolution && (spread <= 0.2 * dt || (rarer > 2.5 && wander <= resolution));
    if (spread <= JITTER * dt || rounded) {
      return Optional.empty();
    }
    return Optional.of(longest.size - usual() >= usual() - shortest.size ? longest : shortest);
  }

  /** Says what is wrong with a step, and goes on from the name of its place. */
  public String describe(Step step, String unit) {
    if (usual() > 0
        && usual() < HOUR
        && Math.abs(Math.abs(step.size - usual()) - HOUR) <= JITTER * usual()) {
      return "jumps %s an hour, as when summer time %s"
          .formatted(step.size > usual() ? "on" : "back", step.size > usual() ? "begins" : "ends");
    }
    if (step.size <= 0) {
      return step.size == 0 ? "repeats" : "goes backwards, by " + brief(-step.size) + unit;
    }
    String what = step.size >= 1.5 * usual() ? "has a gap" : "is uneven";
    return "%s: it steps by %s%s, and usually by %s%s"
        .formatted(what, brief(step.size), unit, brief(usual()), unit);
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
    return Double.isFinite(value)
            && Math.abs(value) < 1e20
            && (Math.abs(value) > 1e-12 || value == 0)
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
