package hokalman.internal.fleet;

import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ObjectUtils;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.StatUtils;

/**
 * A linear regression of a mode's log frequency, or its log damping, on the covariates. It is
 * stored with a fleet, under these names.
 *
 * @param centre the covariates' means
 * @param coefficients the value at the centre, and its slope in each covariate
 * @param covariance of the coefficients, were the residuals independent
 * @param noise the mean variance that the members gave their own estimates
 * @param scatter the variance of what those errors and the covariates leave unexplained
 * @param memory how many successive members count as one, since their residuals are alike
 */
@SuppressWarnings("ArrayRecordComponent")
public record Regression(
    double[] centre,
    double[] coefficients,
    double[][] covariance,
    double noise,
    double scatter,
    double memory)
    implements Serializable {
  /**
   * A sample more than this many robust standard deviations from the regression is taken for
   * another mode, and left out.
   */
  private static final double STRAY = 5;

  /** The median of the absolute value of a standard normal number. */
  private static final double MEDIAN_DEVIATION = 0.6745;

  /** Nothing is known better than this, in relative variance, whatever its errors. */
  private static final double ROUNDING = 1e-16;

  /** One member's logarithm, with its variance; 0 if that is unknown. */
  record Sample(double value, double variance, double[] covariates) {}

  static Regression of(List<Sample> samples) {
    Regression rough = fit(samples, 0);
    double[] sizes =
        samples.stream()
            .mapToDouble(each -> Math.abs(rough.residual(each)) / Math.sqrt(rough.variance(each)))
            .toArray();
    double limit = STRAY * Math.max(StatUtils.percentile(sizes, 50) / MEDIAN_DEVIATION, 1e-3);
    List<Sample> kept =
        IntStream.range(0, sizes.length)
            .filter(k -> sizes[k] <= limit)
            .mapToObj(samples::get)
            .toList();
    return fit(kept, fit(kept, 0).scatter);
  }

  /** Weighted least squares, with weights that take the scatter to be {@code assumed}. */
  private static Regression fit(List<Sample> samples, double assumed) {
    int n = samples.size();
    double[] centre = new double[samples.get(0).covariates.length];
    Arrays.setAll(centre, j -> samples.stream().mapToDouble(each -> each.covariates[j]).sum() / n);
    double noise = samples.stream().mapToDouble(Sample::variance).sum() / n;
    double[] weights =
        samples.stream().mapToDouble(each -> 1 / variance(each, noise, assumed)).toArray();
    Matrix x =
        Matrix.of(n, centre.length + 1, (k, j) -> regressor(samples.get(k).covariates, centre, j));
    Matrix y = Matrix.of(n, 1, (k, one) -> samples.get(k).value);
    Matrix weighted = x.scaleRows(weights);
    Matrix covariance =
        Decompositions.solveSemidefinite(weighted.transposeTimes(x), Matrix.identity(x.columns()));
    Matrix coefficients = covariance.times(weighted.transposeTimes(y));
    Matrix left = y.minus(x.times(coefficients));
    double square = left.dot(left);
    double alike =
        square > 0 ? Math.max(0, left.rowRange(1, n).dot(left.rowRange(0, n - 1)) / square) : 0;
    return new Regression(
        centre,
        coefficients.toArray(),
        covariance.toRows(),
        noise,
        Math.max(0, square / Math.max(1, n - x.columns()) - noise),
        Math.min(n, (1 + alike) / (1 - alike)));
  }

  /** A member's own standard error is rough, so its variance is averaged with the mean of all. */
  private static double variance(Sample sample, double noise, double scatter) {
    return (sample.variance + noise) / 2 + scatter + ROUNDING;
  }

  /** A covariate that differs from its mean by rounding alone is constant, and explains nothing. */
  private static double regressor(double[] covariates, double[] centre, int j) {
    if (j == 0) {
      return 1;
    }
    double offset = covariates[j - 1] - centre[j - 1];
    return Math.abs(offset) <= 1e-9 * Math.abs(centre[j - 1]) ? 0 : offset;
  }

  boolean isWhole(int covariates) {
    return ObjectUtils.allNotNull(centre, coefficients, covariance)
        && centre.length == covariates
        && coefficients.length == covariates + 1
        && covariance.length == covariates + 1;
  }

  Matrix regressors(double[] covariates) {
    return Matrix.of(coefficients.length, 1, (j, one) -> regressor(covariates, centre, j));
  }

  /** The frequency, or the damping, that is expected in these conditions. */
  public double expected(double[] covariates) {
    return Math.exp(logarithm(covariates));
  }

  private double logarithm(double[] covariates) {
    double sum = 0;
    for (int j = 0; j < coefficients.length; j++) {
      sum += coefficients[j] * regressor(covariates, centre, j);
    }
    return sum;
  }

  double residual(Sample sample) {
    return sample.value - logarithm(sample.covariates);
  }

  double variance(Sample sample) {
    return variance(sample, noise, scatter);
  }

  /** The two-sided critical value of Student's t at a level, if so many members were regressed. */
  double critical(double level, int members) {
    double freedom = Math.max(Alarm.FEWEST, (members - coefficients.length) / memory);
    return -new TDistribution(null, freedom).inverseCumulativeProbability(level / 2);
  }
}
