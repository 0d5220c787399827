package hokalman.internal.fleet;

import hokalman.internal.gate.Drift;
import hokalman.internal.linalg.Matrix;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * A change-point test for a shift of the mean residual from a baseline's regression. It divides its
 * level among the starts that it tries (Bonferroni).
 *
 * @param kind a damping follows the forces, which may stay unusual for a whole night. So the part
 *     of its scatter that successive members share is taken not to average out.
 * @param members how many were regressed
 * @param level the chance of a false alarm that this test may have
 * @param leastShift a smaller relative change raises no alarm, however sure
 */
record ChangeDetector(
    Track track,
    Alarm.Kind kind,
    Regression regression,
    int members,
    double level,
    double leastShift) {
  /** Residuals are winsorized at this many standard deviations from their median. */
  private static final double REACH = 3;

  /**
   * A mode more than this many standard deviations from its expected frequency is out of place. The
   * search for a change's start clips residuals there.
   */
  private static final double CUT = 5;

  /** The standard errors beyond its threshold at which a shift is found nine times in ten. */
  private static final double POWER = 1.28;

  /**
   * One member's departure from the regression.
   *
   * @param shared the deviation of an error that it has in common with the others, and is part of
   *     its variance
   */
  record Residual(Conditions when, double value, double variance, double shared) {}

  /** Some consecutive residuals, and the sum of squares that a shift through them explains. */
  private record Stretch(int from, int to, double explained) {}

  /**
   * Tests the mean residual from the most likely change point, {@code fewest} or more before the
   * end.
   */
  Optional<Alarm> lasting(List<Residual> points, int fewest) {
    int n = points.size();
    if (n < fewest) {
      return Optional.empty();
    }
    Sums sums = new Sums(points);
    Stretch best =
        IntStream.rangeClosed(0, n - fewest)
            .mapToObj(k -> sums.of(k, n))
            .max(Comparator.comparingDouble(Stretch::explained))
            .orElseThrow();
    Alarm found = through(points.subList(best.from, n), Alarm.LASTS);
    if (!isSignificant(found, n - fewest + 1)) {
      return Optional.empty();
    }
    // The shift has ended if a stretch with an end explains the points significantly better. One
    // outlier at the end does not count.
    double margin = -2 * Math.log(Drift.FALSE_ALARMS) * regression.memory();
    return IntStream.rangeClosed(best.from + Alarm.FEWEST, n - 2)
        .mapToObj(end -> sums.of(best.from, end))
        .max(Comparator.comparingDouble(Stretch::explained))
        .filter(part -> part.explained > best.explained + margin)
        .map(
            part ->
                lasting(points.subList(part.to, n), fewest)
                    .orElseGet(
                        () ->
                            through(
                                points.subList(part.from, part.to),
                                points.get(part.to - 1).when.member())))
        .or(() -> Optional.of(found));
  }

  /** The least shift through all these points that {@link #lasting} finds nine times in ten. */
  double detectable(List<Residual> points, int fewest) {
    Alarm all = through(points, Alarm.LASTS);
    double error = all.error() / (1 + all.shift());
    return Math.max(
            leastShift, regression.critical(level / (points.size() - fewest + 1), members) * error)
        + POWER * error;
  }

  /** Whether a member has the mode where it is expected, or within the shift that is allowed. */
  boolean isInPlace(Residual point) {
    return Math.abs(excess(point)) <= CUT * Math.sqrt(point.variance);
  }

  boolean isSignificant(Alarm alarm, double tries) {
    double score = Math.abs(Math.log1p(alarm.shift())) * (1 + alarm.shift()) / alarm.error();
    return score > regression.critical(level / tries, members)
        && Math.abs(alarm.shift()) > leastShift;
  }

  /**
   * The shift through some points: their weighted and winsorized mean residual. Its standard error
   * includes the regression's own.
   */
  Alarm through(List<Residual> points, int to) {
    double median =
        StatUtils.percentile(points.stream().mapToDouble(Residual::value).toArray(), 50);
    double weight = points.stream().mapToDouble(each -> 1 / each.variance).sum();
    double shift = 0;
    double shared = 0;
    Matrix conditions = Matrix.zeros(regression.coefficients().length, 1);
    for (Residual point : points) {
      shift +=
          within(point.value, median, REACH * Math.sqrt(point.variance)) / point.variance / weight;
      shared += point.shared / point.variance / weight;
      conditions.accumulate(
          1 / point.variance / weight, regression.regressors(point.when.covariates()));
    }
    double memory = regression.memory();
    double alike =
        kind == Alarm.Kind.DAMPING
            ? 1 + (points.size() - 1) * (memory - 1) / (memory + 1)
            : Math.min(points.size(), memory);
    double variance =
        alike / weight
            + shared * shared
            + memory * conditions.dot(Matrix.ofRows(regression.covariance()).times(conditions));
    return new Alarm(
        track,
        kind,
        points.get(0).when.member(),
        to,
        Math.expm1(shift),
        Math.exp(shift) * Math.sqrt(variance));
  }

  /** The part of a residual beyond the shift that is allowed. */
  private double excess(Residual point) {
    return point.value - within(point.value, 0, Math.log1p(leastShift));
  }

  /** The running sums of some points' weights, and of their weighted and clipped residuals. */
  private final class Sums {
    private final double[] residuals;
    private final double[] weights;

    Sums(List<Residual> points) {
      residuals = new double[points.size() + 1];
      weights = new double[points.size() + 1];
      for (int k = 0; k < points.size(); k++) {
        double variance = points.get(k).variance;
        residuals[k + 1] =
            residuals[k] + within(excess(points.get(k)), 0, CUT * Math.sqrt(variance)) / variance;
        weights[k + 1] = weights[k] + 1 / variance;
      }
    }

    Stretch of(int from, int to) {
      double sum = residuals[to] - residuals[from];
      return new Stretch(from, to, sum * sum / (weights[to] - weights[from]));
    }
  }

  private static double within(double value, double centre, double reach) {
    return Math.max(centre - reach, Math.min(centre + reach, value));
  }
}
