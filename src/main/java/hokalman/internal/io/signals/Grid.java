package hokalman.internal.io.signals;

import java.io.Serializable;
import java.util.Arrays;
import org.apache.commons.math3.analysis.function.Sinc;
import org.apache.commons.math3.util.MathArrays;

/**
 * An even grid of times, and how samples are put on it. Outputs are joined by lines, and inputs are
 * held. Both are first taken on a finer grid, at about their own rate. From there the outputs are
 * filtered, and an input becomes its mean over each step.
 *
 * @param start the time of the first point, in the samples' own unit
 * @param ratio the steps of the finer grid in one of this
 * @param reach the longest step between samples
 * @param held whether outputs too keep each value until the next
 */
public record Grid(double start, double step, long count, int ratio, double reach, boolean held)
    implements Serializable {
  /**
   * Half the filter's length, in steps. It passes up to 0.37 of the new rate, and stops from 0.54.
   */
  public static final int TAPS = 16;

  private static final double CUTOFF = 0.45;

  /** Covers samples from one time to another, which are mostly {@code usual} apart. */
  public static Grid over(double first, double last, double step, double usual, double reach) {
    int ratio = (int) Math.max(1, Math.ceil(step / usual - 0.05));
    return new Grid(
        first, step, (long) ((last - first) / step + 0.05 / ratio) + 1, ratio, reach, false);
  }

  /** The same for values that were logged when they changed. */
  public static Grid holding(double first, double last, double step, double reach) {
    return new Grid(first, step, over(first, last, step, step, reach).count, 1, reach, true);
  }

  /** How far from a point in time the samples lie that it needs. */
  public double margin() {
    return (ratio == 1 ? 1 : TAPS + 1) * step + 1.01 * reach;
  }

  /** An output at the points from {@code from}, given its samples within the margin of those. */
  public double[] output(double[] times, double[] values, long from, int points) {
    double[] fine = new double[fineCount(points)];
    for (int i = 0, k = 0; i < fine.length; i++) {
      double time = fineTime(from, i);
      while (k + 1 < times.length && times[k + 1] <= time + (held ? 1e-6 * step : 0)) {
        k++;
      }
      boolean inside = !held && time > times[k] && k + 1 < times.length;
      fine[i] =
          values[k]
              + (inside
                  ? (values[k + 1] - values[k]) * (time - times[k]) / (times[k + 1] - times[k])
                  : 0);
    }
    return ratio == 1 ? fine : thinned(fine, points, lowPass(0));
  }

  /**
   * An input likewise. One that moves faster than the grid can hold must be {@code filtered} as the
   * outputs are, or the model would miss what the two no longer share.
   */
  public double[] input(double[] times, double[] values, long from, int points, boolean filtered) {
    double[] fine = new double[fineCount(points)];
    double width = step / ratio;
    for (int i = 0, k = 0; i < fine.length; i++) {
      double time = fineTime(from, i);
      // A sample that is within rounding of a point is at it.
      while (k + 1 < times.length && times[k + 1] <= time + 1e-6 * width) {
        k++;
      }
      fine[i] = values[k];
      for (int j = k + 1; j < times.length && times[j] < time + (1 - 1e-6) * width; j++) {
        fine[i] += (values[j] - values[j - 1]) * (1 - (times[j] - time) / width);
      }
    }
    if (ratio == 1) {
      return fine;
    }
    double[] mean = new double[fineCount(1)];
    Arrays.fill(mean, TAPS * ratio, (TAPS + 1) * ratio, 1.0 / ratio);
    return thinned(fine, points, filtered ? lowPass((ratio - 1) / 2.0) : mean);
  }

  private int fineCount(int points) {
    return ratio == 1 ? points : (points + 2 * TAPS) * ratio;
  }

  private double fineTime(long from, int i) {
    return start
        + step * (ratio == 1 ? (double) (from + i) : (double) (from - TAPS) + (double) i / ratio);
  }

  /** A sinc under Blackman's window, centred so many fine steps after its point. */
  private double[] lowPass(double shift) {
    double[] weights = new double[fineCount(1)];
    for (int i = 0; i < weights.length; i++) {
      double at = (i - shift) / ratio - TAPS;
      double angle = Math.PI * Math.min(1, Math.abs(at) / TAPS);
      weights[i] =
          new Sinc(true).value(2 * CUTOFF * at)
              * (0.42 + 0.5 * Math.cos(angle) + 0.08 * Math.cos(2 * angle));
    }
    return MathArrays.normalizeArray(weights, 1);
  }

  /** Sums about the middle value, so that a constant stays exactly that. */
  private double[] thinned(double[] fine, int points, double[] weights) {
    double[] coarse = new double[points];
    for (int point = 0; point < points; point++) {
      double middle = fine[(point + TAPS) * ratio];
      double sum = 0;
      for (int i = 0; i < weights.length; i++) {
        sum += weights[i] * (fine[point * ratio + i] - middle);
      }
      coarse[point] = middle + sum;
    }
    return coarse;
  }
}
