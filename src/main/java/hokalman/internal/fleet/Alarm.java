package hokalman.internal.fleet;

import hokalman.internal.assess.Findings;
import hokalman.internal.linalg.Matrix;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.StatUtils;

/**
 * A change of one mode.
 *
 * @param from the place in the fleet of the first member that has it
 * @param to that of the last, or {@link #LASTS}
 * @param shift relative; NaN if the mode is lost
 * @param error the shift's standard error
 */
public record Alarm(Track track, int from, int to, double shift, double error) {
  /** The end of a change that has none. */
  public static final int LASTS = Integer.MAX_VALUE;

  /** The chance that a healthy run raises any, however many modes and members it has. */
  static final double FALSE_ALARMS = 0.005;

  /** One stray estimate cannot move the median of so many. */
  private static final int FEWEST = 3;

  /** In standard deviations: a residual counts as no farther than this from the others. */
  private static final double REACH = 3;

  /** Where a change starts is judged by residuals that are cut off at so many deviations. */
  private static final double CUT = 5;

  /** A mode that fewer of the baseline's members had comes and goes with the forces. */
  private static final double DEPENDABLE = 0.9;

  /** Absences come in runs, as calm weather does, so a short one says nothing. */
  private static final int SHORTEST_ABSENCE = 6;

  /**
   * Tests the mean residual from the likeliest start to the last member. The level is shared among
   * all starts of {@code tracks} modes, and the error of the baseline's own regression counts.
   */
  static Optional<Alarm> ofShift(
      Track track, Habit habit, List<Track.Observation> points, int tracks, int members) {
    int n = points.size();
    int fewest = Math.min(FEWEST, members);
    if (n < Math.max(1, fewest)) {
      return Optional.empty();
    }
    int start = 0;
    double best = -1;
    double sum = 0;
    double weight = 0;
    for (int k = n - 1; k >= 0; k--) {

      sum += pull(habit, points.get(k));
      weight += 1 / habit.variance(points.get(k));
      if (n - k >= fewest && sum * sum / weight >= best) {
        best = sum * sum / weight;
        start = k;
      }
    }
    Alarm found = since(track, habit, points.subList(start, n), LASTS);
    double freedom =
        Math.max(FEWEST, (habit.members() - habit.coefficients().length) / habit.memory());
    double chance =
        2
            * new TDistribution(null, freedom)
                .cumulativeProbability(-Math.abs(found.shift) / found.error);
    if (!(chance * tracks * (n - fewest + 1) < FALSE_ALARMS)) {
      return Optional.empty();
    }
    int end = start + lasting(habit, points.subList(start, n), best);
    if (end == n) {
      return Optional.of(found);
    }
    Alarm passed = since(track, habit, points.subList(start, end), points.get(end - 1).member());
    return ofShift(track, habit, points.subList(end, n), tracks, members)
        .or(() -> Optional.of(passed));
  }

  /**
   * For how many points a shift lasts: all, unless one that ends explains them far better than
   * {@code whole}, the sum of squares that one through them all explains.
   */
  private static int lasting(Habit habit, List<Track.Observation> points, double whole) {
    int count = points.size();
    double best = whole - 2 * Math.log(FALSE_ALARMS) * habit.memory();
    double sum = 0;
    double weight = 0;
    for (int k = 0; k < points.size() - FEWEST; k++) {
      sum += pull(habit, points.get(k));
      weight += 1 / habit.variance(points.get(k));
      if (k + 1 >= FEWEST && sum * sum / weight > best) {
        best = sum * sum / weight;
        count = k + 1;
      }
    }
    return count;
  }

  /** A point's residual, cut off and weighted. */
  private static double pull(Habit habit, Track.Observation point) {
    double variance = habit.variance(point);
    return within(habit.residual(point), 0, CUT * Math.sqrt(variance)) / variance;
  }

  private static Alarm since(Track track, Habit habit, List<Track.Observation> points, int to) {
    double median =
        StatUtils.percentile(points.stream().mapToDouble(habit::residual).toArray(), 50);
    double weight = points.stream().mapToDouble(each -> 1 / habit.variance(each)).sum();
    double shift = 0;
    Matrix conditions = Matrix.zeros(habit.coefficients().length, 1);
    for (Track.Observation point : points) {
      double variance = habit.variance(point);
      shift +=
          within(habit.residual(point), median, REACH * Math.sqrt(variance)) / variance / weight;
      conditions.accumulate(1 / variance / weight, habit.regressors(point.covariates()));
    }
    double variance =
        Math.min(points.size(), habit.memory()) / weight
            + habit.memory() * conditions.dot(Matrix.ofRows(habit.covariance()).times(conditions));
    return new Alarm(
        track,
        points.get(0).member(),
        to,
        Math.expm1(shift),
        Math.exp(shift) * Math.sqrt(variance));
  }

  /**
   * A dependable mode that the last members lack, for longer than chance or the baseline explain.
   *
   * @param absent the last members that could have shown it and did not
   */
  static Optional<Alarm> ofLoss(
      Track track, Habit habit, List<Integer> absent, int tracks, int baselineMembers) {
    double missed = (baselineMembers - habit.members() + 1.0) / (baselineMembers + 2);
    boolean lost =
        habit.members() >= DEPENDABLE * baselineMembers
            && absent.size() >= Math.max(SHORTEST_ABSENCE, 2 * habit.longestAbsence() + 1)
            && Math.pow(missed, absent.size()) * tracks < FALSE_ALARMS;
    return lost
        ? Optional.of(new Alarm(track, absent.get(0), LASTS, Double.NaN, Double.NaN))
        : Optional.empty();
  }

  /** A sentence that names the mode and the first member. */
  public String describe(List<MemberRow> members, String unit) {
    return String.format(
        Locale.ROOT,
        "The mode at %s %s (track %d) %s from '%s' %s.",
        new BigDecimal(track.frequency(), new MathContext(3)).stripTrailingZeros().toPlainString(),
        unit,
        track.number(),
        Double.isNaN(shift)
            ? "is lost"
            : "%s by %s%%"
                .formatted(
                    shift < 0 ? "fell" : "rose",
                    Findings.withError(100 * Math.abs(shift), 100 * error)),
        members.get(from).name(),
        to == LASTS ? "on" : "to '%s', and came back".formatted(members.get(to).name()));
  }

  private static double within(double value, double centre, double reach) {
    return Math.max(centre - reach, Math.min(centre + reach, value));
  }
}
