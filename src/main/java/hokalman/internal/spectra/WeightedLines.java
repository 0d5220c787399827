package hokalman.internal.spectra;

import hokalman.internal.linalg.Matrix;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.descriptive.rank.Median;

/**
 * Lines to fit, each with the weight of its errors.
 *
 * @param values in rows as {@link FrequencyLines} has them, and in units near 1
 * @param weights one for each row
 */
@SuppressWarnings("ArrayRecordComponent")
record WeightedLines(
    double[] angles, double[] circle, Matrix values, double[] weights, Measurement measurement) {
  /** The relative weight of a line that replaces a removed one. */
  private static final double STAND_IN = 0.01;

  /**
   * The relative noise of a good measurement. A line loses weight only as far as its own exceeds
   * this. Computed lines have no noise, so any misfit among them would otherwise be an outlier.
   */
  private static final double CLEAN = 0.01;

  static WeightedLines evenly(double[] angles, Matrix values) {
    return of(angles, values, Measurement.none(angles.length));
  }

  static WeightedLines of(double[] angles, Matrix values, Measurement measurement) {
    return new WeightedLines(
        angles,
        PartialFraction.circle(angles),
        values,
        weights(angles, k -> 1 / Math.sqrt(measurement.noise()[k])),
        measurement);
  }

  /**
   * The columns of some fractions and of a constant beyond the lines, where a fit is drawn towards
   * 0. The weights make a relative error of a simulation cost as much as that error on the lines.
   */
  Matrix columnsBeyond(List<PartialFraction> fractions) {
    double[] shares = measurement.shares();
    int count = shares.length;

    double energy = Math.pow(values.scaleRows(weights).norm(), 2) / values.columns();
    return Matrix.join(
            List.of(
                PartialFraction.columns(
                    fractions, PartialFraction.circle(measurement.beyond()), false),
                Matrix.of(
                    2 * count,
                    1 + measurement.precursors(),
                    (k, tap) -> k < count && tap == 0 ? 1 : 0)))
        .scaleRows(
            IntStream.range(0, 2 * count)
                .mapToDouble(k -> Math.sqrt(energy * shares[k % count]))
                .toArray());
  }

  int count() {
    return angles.length;
  }

  WeightedLines with(Matrix other) {
    return new WeightedLines(angles, circle, other, weights, measurement);
  }

  /**
   * Removes the three lines around each pole, over which a window spreads a tone. A neighbouring
   * line replaces them with a small weight, so that the model is not unconstrained there.
   */
  WeightedLines without(List<PartialFraction> tones) {
    Matrix rest = values.copy();
    double[] less = weights.clone();
    for (PartialFraction tone : tones) {
      double reach = 1.5 * tone.spacing(angles);
      int[] spread =
          IntStream.range(0, count())
              .filter(k -> Math.abs(angles[k] - tone.angle()) < reach)
              .toArray();
      for (int k : spread) {
        int source = spread[0] > 0 ? spread[0] - 1 : spread[spread.length - 1] + 1;
        for (int part = 0; part < less.length; part += count()) {
          rest.rowRange(part + k, part + k + 1)
              .assign(rest.rowRange(part + source, part + source + 1));
          less[part + k] = STAND_IN * weights[part + k];
        }
      }
    }
    return new WeightedLines(angles, circle, rest, less, measurement);
  }

  /** The weighted columns of some fractions. */
  Matrix columns(List<PartialFraction> fractions, boolean squared) {
    return PartialFraction.columns(fractions, circle, squared).scaleRows(weights);
  }

  /**
   * The weighted columns of a constant, of the precursors, and then of delays by up to so many
   * samples.
   */
  Matrix taps(int delays) {
    return Matrix.join(
        IntStream.concat(
                IntStream.rangeClosed(0, measurement.precursors()).map(lead -> -lead),
                IntStream.rangeClosed(1, delays))
            .mapToObj(this::delay)
            .toList());
  }

  /** The weighted column of a delay by so many samples. */
  Matrix delay(int samples) {
    return Matrix.of(
        2 * count(),
        1,
        (k, one) ->
            weights[k]
                * (k < count()
                    ? Math.cos(samples * angles[k])
                    : -Math.sin(samples * angles[k - count()])));
  }

  /** The sum of the squares at each line. */
  static double[] power(Matrix rows) {
    double[] sums = new double[rows.rows() / 2];
    for (int j = 0; j < rows.columns(); j++) {
      for (int k = 0; k < rows.rows(); k++) {
        sums[k % sums.length] += rows.get(k, j) * rows.get(k, j);
      }
    }
    return sums;
  }

  /**
   * New weights from the weighted errors of a fit. The noise variance at a line is modelled as
   * σ²·(c·noise + |H|²), an absolute part plus a relative one, and c is found by maximum likelihood
   * on a grid. Lines that are far noisier than that are weighted by their own noise.
   */
  WeightedLines reweighted(Matrix errors) {
    double[] sizes = power(values);
    double[] misses = power(errors);
    double[] noise = measurement.noise();
    double mean = StatUtils.mean(sizes);
    double constant =
        DoubleStream.iterate(1e-6 * mean, each -> each < 1e4 * mean, each -> 3 * each)
            .boxed()
            .min(
                Comparator.comparingDouble(
                    each -> {
                      double squares = 0;
                      double logarithms = 0;
                      for (int k = 0; k < count(); k++) {
                        squares +=
                            misses[k] / (weights[k] * weights[k]) / (each * noise[k] + sizes[k]);
                        logarithms += Math.log(each * noise[k] + sizes[k]);
                      }
                      return count() * Math.log(squares) + logarithms;
                    }))
            .orElseThrow();
    double[] rough =
        LineNoise.roughness(
            errors.scaleRows(
                IntStream.range(0, weights.length)
                    .mapToDouble(k -> 1 / weights[k % count()])
                    .toArray()));
    double[] level =
        LineNoise.runningMedian(k -> rough[k] / (constant * noise[k] + sizes[k]), count());
    double usual = new Median().evaluate(level);
    // The errors are rough around a sharp peak too, but are no larger there relative to the
    // response.
    double[] share = LineNoise.runningMedian(k -> rough[k] / sizes[k], count());
    double usualShare = new Median().evaluate(share);
    IntToDoubleFunction excess =
        k ->
            usual > 0 && level[k] > LineNoise.FAR * usual && share[k] > LineNoise.FAR * usualShare
                ? Math.max(1, Math.min(level[k] / usual, share[k] / (CLEAN * CLEAN)))
                : 1;
    return new WeightedLines(
        angles,
        circle,
        values,
        weights(
            angles,
            k ->
                Math.sqrt(
                    (constant + mean)
                        / (constant * noise[k] + sizes[k])
                        / excess.applyAsDouble(k))),
        measurement);
  }

  /**
   * A weight for each row. It is 0 for the imaginary parts at 0 and at half the sample rate, which
   * no real system has.
   */
  private static double[] weights(double[] angles, IntToDoubleFunction ofLine) {
    int count = angles.length;
    return IntStream.range(0, 2 * count)
        .mapToDouble(
            k ->
                k >= count && Math.sin(angles[k - count]) < 1e-12
                    ? 0
                    : ofLine.applyAsDouble(k % count))
        .toArray();
  }
}
