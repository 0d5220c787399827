package hokalman.internal.spectra;

import hokalman.internal.linalg.Matrix;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.descriptive.rank.Median;

/**
 * Estimates the noise of a frequency response at each line. The response is smooth except at a few
 * peaks, and noise is not, so the running median of the second differences measures the noise
 * alone.
 */
public final class LineNoise {
  /** The lines on either side that a running median takes. */
  private static final int REACH = 10;

  /** A ratio of variances that such a median does not reach by chance. */
  static final double FAR = 4;

  /**
   * A line is mostly noise if its second difference has this fraction of its power. A second
   * difference has 1.5 times the noise's power, so the noise's amplitude is then half the
   * response's.
   */
  private static final double MOSTLY_NOISE = 0.3;

  private LineNoise() {}

  /**
   * Removes the lines at either end that are mostly noise, and far noisier than the others. They
   * come from dividing by something small: by ω² for a receptance, or by a force with no power
   * there.
   */
  public static FrequencyLines withoutNoisyEnds(FrequencyLines lines) {
    int count = lines.count();
    Matrix values =
        lines
            .values()
            .scaleColumns(
                IntStream.range(0, lines.values().columns())
                    .mapToDouble(
                        j ->
                            Math.sqrt(
                                new Median()
                                    .evaluate(
                                        WeightedLines.power(lines.values().columnRange(j, j + 1)))))
                    .map(size -> size > 0 ? 1 / size : 0)
                    .toArray());
    double[] power = WeightedLines.power(values);
    double[] noise = roughness(values);
    // A long delay also makes large second differences, but leaves the magnitude smooth. So the
    // magnitude must be rough too. It carries about a sixth of the noise's power.
    double[] ripple =
        roughness(
            Matrix.of(
                2 * count,
                values.columns(),
                (k, j) -> k < count ? Math.hypot(values.get(k, j), values.get(count + k, j)) : 0));
    double[] share = runningMedian(k -> noise[k] / power[k], count);
    double[] rippleShare = runningMedian(k -> ripple[k] / power[k], count);
    double[] level = runningMedian(k -> noise[k], count);
    IntPredicate isNoise = k -> share[k] > MOSTLY_NOISE && rippleShare[k] > MOSTLY_NOISE / 10;
    double usual =
        new Median()
            .evaluate(
                IntStream.range(0, count)
                    .filter(isNoise.negate())
                    .mapToDouble(k -> level[k])
                    .toArray());
    IntPredicate isExtreme = k -> isNoise.test(k) && level[k] > FAR * FAR * usual;
    int first = (int) IntStream.range(0, count).takeWhile(isExtreme).count();
    int end =
        count
            - (int) IntStream.range(0, count).takeWhile(k -> isExtreme.test(count - 1 - k)).count();

    first = first == 0 && lines.frequencies()[0] == 0 && hasOffset(noise, power) ? 1 : first;
    return end - first < Math.max(FrequencyLines.FEWEST, count / 4)
        ? lines
        : lines.range(first, end);
  }

  /**
   * Whether the line at 0 Hz holds a sensor's offset, and so stands 20 dB apart from the next
   * lines. A slow lag's does too, but then the next lines also differ from each other.
   */
  private static boolean hasOffset(double[] noise, double[] power) {
    return power.length > FrequencyLines.FEWEST
        && noise[0] > 100 * StatUtils.max(noise, 2, FrequencyLines.FEWEST - 2)
        && noise[0] > 100 * Math.abs(power[1] - power[2]);
  }

  /**
   * The relative error that is not noise. It is estimated from the products of the residuals at
   * neighbouring lines, in which noise averages out. Lines from records are weighted by their
   * noise.
   */
  public static double bias(FrequencyLines misses, FrequencyLines lines) {
    int steps = lines.count() - 1;
    Matrix all = whitened(misses);
    Matrix real = all.rowRange(0, steps);
    Matrix imaginary = all.rowRange(steps + 1, 2 * steps + 1);
    Matrix nextReal = all.rowRange(1, steps + 1);
    Matrix nextImaginary = all.rowRange(steps + 2, 2 * steps + 2);
    double products =
        Math.hypot(
            real.dot(nextReal) + imaginary.dot(nextImaginary),
            real.dot(nextImaginary) - imaginary.dot(nextReal));
    // Three standard deviations of that sum for pure noise are taken off.
    double chance = 3 * all.dot(all) / Math.sqrt(steps * (double) all.columns());
    return Math.sqrt(Math.max(0, products - chance)) / whitened(lines).norm();
  }

  /** The values over the relative size of their noise, where records gave that. */
  public static Matrix whitened(FrequencyLines lines) {
    double[] noise = lines.measurementOrNone().noise();
    return lines
        .values()
        .scaleRows(
            IntStream.range(0, 2 * noise.length)
                .mapToDouble(k -> 1 / Math.sqrt(noise[k % noise.length]))
                .toArray());
  }

  /** For each line, the power of its distance from the mean of its neighbours. */
  static double[] roughness(Matrix rows) {
    int count = rows.rows() / 2;
    return WeightedLines.power(
        Matrix.of(
            rows.rows(),
            rows.columns(),
            (k, j) ->
                rows.get(k, j)
                    - (rows.get(k % count == 0 ? k + 1 : k - 1, j)
                            + rows.get(k % count == count - 1 ? k - 1 : k + 1, j))
                        / 2));
  }

  /** A running median. Near the ends, the window keeps its width and is not centred. */
  static double[] runningMedian(IntToDoubleFunction values, int count) {
    double[] all = IntStream.range(0, count).mapToDouble(values).toArray();
    int width = Math.min(count, 2 * REACH + 1);
    return IntStream.range(0, count)
        .mapToDouble(
            k -> new Median().evaluate(all, Math.max(0, Math.min(count - width, k - REACH)), width))
        .toArray();
  }
}
