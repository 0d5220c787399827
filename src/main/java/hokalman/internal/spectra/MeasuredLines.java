package hokalman.internal.spectra;

import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Dynamics;
import hokalman.internal.records.Frames;
import hokalman.internal.records.Segment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.apache.commons.math3.util.MathArrays;
import org.jtransforms.fft.DoubleFFT_1D;

/**
 * The H1 estimate of a frequency response: at each line, the least-squares solution of Y = H·U over
 * the frames. The line at 0 Hz is left out, since it holds the sensors' offsets.
 */
public final class MeasuredLines {
  /**
   * A line needs this share of an input's highest power. Below −50 dB, what a force sensor misses
   * of a blow outweighs the rest.
   */
  private static final double FAINTEST = 1e-5;

  /**
   * It also needs so many times the power of the input's noise, which then biases H1 by at most 1%.
   */
  private static final double ABOVE_NOISE = 100;

  /**
   * 0 Hz is not measured. It gets this share of the first line's power, which only restrains a gain
   * far above that line's.
   */
  private static final double AT_REST = 1e-4;

  /**
   * Precursors can be told from a causal response only on lines that reach this share of half the
   * sample rate.
   */
  private static final double WHOLE = 0.9;

  /**
   * The noise at a line is averaged with that of so many on either side, since the repeats are few.
   */
  private static final int REACH = 10;

  /**
   * @param index of the line in the transform
   * @param response the real parts of Hᵀ above its imaginary parts
   * @param power for each input, the power that no other input shares: 1 / (U·Uᴴ)⁻¹ on the diagonal
   * @param left for each output, the squared residuals
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Line(int index, Matrix response, double[] power, double[] left) {}

  private MeasuredLines() {}

  /**
   * The lines at which the inputs have power, with their variances. Empty if the frames cannot tell
   * the inputs apart. {@code ratio} is that of an exponential window, or 1.
   */
  public static Optional<FrequencyLines> of(
      Frames frames, List<Segment> rollouts, double dt, double ratio) {
    return of(frames, rollouts, dt, ratio, UnaryOperator.identity());
  }

  /** The same for rollouts whose outputs are what {@code model} leaves of the measured ones. */
  public static Optional<FrequencyLines> around(
      Dynamics model, Frames frames, List<Segment> residuals, double dt) {
    return of(
        frames, residuals, dt, 1, lines -> lines.with(lines.values().plus(lines.response(model))));
  }

  private static Optional<FrequencyLines> of(
      Frames frames,
      List<Segment> rollouts,
      double dt,
      double ratio,
      UnaryOperator<FrequencyLines> completed) {
    int m = frames.levels().rows();
    int p = rollouts.get(0).y().rows();
    int repeats = frames.starts().size() - m;
    if (repeats < 0) {
      return Optional.empty();
    }
    List<Line> all = solved(frames, rollouts, ratio);
    List<Line> lines = excited(all, spectra(frames.inputNoise(rollouts)));
    int count = lines.size();
    if (count < 2 * FrequencyLines.FEWEST) {
      return Optional.empty();
    }
    Matrix solved =
        Matrix.of(
            2 * count,
            p * m,
            (k, pair) -> lines.get(k % count).response.get(k / count * m + pair / p, pair % p));
    Matrix noise = repeats > 0 ? fromRepeats(lines, repeats) : fromNeighbours(lines, solved);
    double[] frequencies =
        lines.stream().mapToDouble(line -> line.index / (frames.length() * dt)).toArray();
    Matrix values =
        completed
            .apply(new FrequencyLines(frequencies, solved, p, dt, FrequencyLines.Origin.TIMED))
            .values();
    Matrix variances =
        Matrix.of(count, p * m, (k, pair) -> noise.get(k, pair % p) / lines.get(k).power[pair / p]);
    return Optional.of(
        new FrequencyLines(
            frequencies,
            values,
            p,
            dt,
            FrequencyLines.Origin.TIMED,
            measurement(all, lines, values, variances, 2 * Math.PI / frames.length())));
  }

  /**
   * Each pair counts in units of its root mean square, and each input in units of its whole power.
   */
  private static Measurement measurement(
      List<Line> all, List<Line> lines, Matrix values, Matrix variances, double spacing) {
    int count = lines.size();
    double[] units =
        IntStream.range(0, values.columns())
            .mapToDouble(
                pair ->
                    count
                        / (StatUtils.sumSq(values.column(pair)) + Double.MIN_NORMAL * count)
                        / values.columns())
            .toArray();
    // An error that the fit counts as none is the floor.
    double[] noise =
        Arrays.stream(variances.times(Matrix.wrap(units.length, 1, units)).toArray())
            .map(each -> each + Math.pow(FractionSearch.EXACT, 2))
            .toArray();
    double[] totals =
        IntStream.range(0, all.get(0).power.length)
            .mapToDouble(j -> all.stream().mapToDouble(line -> line.power[j]).sum())
            .toArray();
    ToDoubleFunction<Line> drive = line -> StatUtils.sum(MathArrays.ebeDivide(line.power, totals));
    double[] sizes =
        WeightedLines.power(values.scaleColumns(Arrays.stream(units).map(Math::sqrt).toArray()));
    double response =
        MathArrays.linearCombination(sizes, lines.stream().mapToDouble(drive).toArray());
    // Poles are wider the further they lie beyond the lines, so the groups of lines widen too.
    NavigableMap<Double, Double> shares =
        new TreeMap<>(Map.of(0.0, AT_REST * drive.applyAsDouble(all.get(0)) / response));
    int top = lines.get(count - 1).index;
    List<Line> below = new ArrayList<>(all.subList(0, lines.get(0).index - 1));
    Collections.reverse(below);
    for (List<Line> side : List.of(below, all.subList(top, all.size()))) {
      for (int from = 0, to; from < side.size(); from = to) {
        to = Math.min(side.size(), from + 1 + from / 25);
        shares.put(
            spacing * side.get((from + to) / 2).index,
            side.subList(from, to).stream().mapToDouble(drive).sum() / response);
      }
    }
    return new Measurement(
        variances,
        MathArrays.scale(1 / StatUtils.geometricMean(noise), noise),
        shares.keySet().stream().mapToDouble(angle -> angle).toArray(),
        shares.values().stream().mapToDouble(share -> share).toArray(),
        top > WHOLE * all.size() && count > 8 * Frames.PRECURSOR ? Frames.PRECURSOR : 0);
  }

  /** A complex matrix X + iY is held as [X −Y; Y X]. */
  private static List<Line> solved(Frames frames, List<Segment> rollouts, double ratio) {
    int m = frames.levels().rows();
    List<double[][]> spectra = spectra(frames.cut(rollouts, ratio));
    int count = spectra.size();
    int p = spectra.get(0).length - m;
    // The ridge gives a line at which inputs move together a power far below FAINTEST.
    double[] ridge =
        IntStream.range(0, 2 * m)
            .mapToDouble(
                j ->
                    1e-14
                        * spectra.stream().mapToDouble(each -> StatUtils.sumSq(each[j % m])).sum())
            .toArray();
    List<Line> lines = new ArrayList<>();
    for (int line = 1; line < frames.length() / 2; line++) {
      int at = 2 * line;
      Matrix u =
          Matrix.of(
              2 * count,
              2 * m,
              (f, j) ->
                  (f < count && j >= m ? -1 : 1)
                      * spectra.get(f % count)[j % m][at + (f / count + j / m) % 2]);
      Matrix y = Matrix.of(2 * count, p, (f, i) -> spectra.get(f % count)[m + i][at + f / count]);
      Matrix inverse =
          Decompositions.solveSemidefinite(
              u.transposeTimes(u).plus(Matrix.identity(2 * m).scaleRows(ridge)),
              Matrix.identity(2 * m));
      Matrix response = inverse.times(u.transposeTimes(y));
      Matrix missed = y.minus(u.times(response));
      lines.add(
          new Line(
              line,
              response,
              IntStream.range(0, m).mapToDouble(j -> 1 / inverse.get(j, j)).toArray(),
              IntStream.range(0, p).mapToDouble(i -> StatUtils.sumSq(missed.column(i))).toArray()));
    }
    return lines;
  }

  /**
   * Each row's transform, with line k's real and imaginary part at 2k and 2k + 1, and no offset.
   */
  private static List<double[][]> spectra(List<Matrix> frames) {
    DoubleFFT_1D fft = new DoubleFFT_1D(frames.get(0).columns());
    List<double[][]> spectra = frames.stream().map(Matrix::toRows).toList();
    spectra.stream()
        .flatMap(Stream::of)
        .forEach(
            series -> {
              fft.realForward(series);
              series[0] = 0;
            });
    return spectra;
  }

  private static List<Line> excited(List<Line> lines, List<double[][]> noise) {
    List<Line> kept = new ArrayList<>(lines);
    for (int input = 0; input < noise.get(0).length; input++) {
      int j = input;
      double faintest =
          FAINTEST * lines.stream().mapToDouble(line -> line.power[j]).max().orElseThrow();
      // The noise is averaged over five lines.
      kept.removeIf(
          line -> {
            int from = Math.max(0, Math.min(line.index - 2, lines.size() - 4));
            double power =
                noise.stream()
                    .mapToDouble(each -> StatUtils.sumSq(each[j], 2 * from, 10) / 5)
                    .sum();
            return !(line.power[j] > Math.max(faintest, ABOVE_NOISE * power));
          });
    }
    return kept;
  }

  /** The noise's power in one frame, lines × outputs. */
  private static Matrix fromRepeats(List<Line> lines, int repeats) {
    return Matrix.of(
        lines.size(),
        lines.get(0).left.length,
        (k, i) ->
            lines.subList(Math.max(0, k - REACH), Math.min(lines.size(), k + REACH + 1)).stream()
                .mapToDouble(line -> line.left[i] / repeats)
                .average()
                .orElseThrow());
  }

  /**
   * The same with no repeats, for noise that is white. A line's distance from the mean of its
   * neighbours has 1.5 times the noise's power, and the median of that power is ln 2 times its
   * mean.
   */
  private static Matrix fromNeighbours(List<Line> lines, Matrix values) {
    int p = lines.get(0).left.length;
    double[] powers = new double[p];
    for (int pair = 0; pair < values.columns(); pair++) {
      double[] rough = LineNoise.roughness(values.columnRange(pair, pair + 1));
      int input = pair / p;
      Arrays.setAll(rough, k -> rough[k] * lines.get(k).power[input]);
      powers[pair % p] += new Median().evaluate(rough) / 1.5 / Math.log(2) * p / values.columns();
    }
    return Matrix.of(lines.size(), p, (k, i) -> powers[i]);
  }
}
