package hokalman.internal.fleet;

import hokalman.internal.gate.Drift;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * When a member was recorded, and in what conditions. A structure may follow those with a lag, as a
 * deck follows the air, so the regressions take the covariates through a first-order filter.
 */
public final class Conditions {
  /** The lags that are tried grow by this factor, from one step to a tenth of the members. */
  private static final double FINER = Math.sqrt(2);

  /** The latest members, and the tracks, that choose the lag. */
  private static final int MOST_MEMBERS = 2000;

  private static final int MOST_TRACKS = 4;

  private final int member;
  private final double time;
  private final double[] measured;
  private final double rpm;
  private double[] covariates;
  private double unsettled;

  /**
   * @param member its place in the fleet
   * @param time of its start, in seconds from 1970; NaN without dates
   * @param rpm a rotor's mean speed; NaN if unknown
   */
  Conditions(int member, double time, double[] measured, double rpm) {
    this.member = member;
    this.time = time;
    this.measured = measured;
    this.covariates = measured;
    this.rpm = rpm;
  }

  int member() {
    return member;
  }

  double time() {
    return time;
  }

  double rpm() {
    return rpm;
  }

  /** The covariates' means in the member. */
  double[] measured() {
    return measured;
  }

  /** The same after the lag. */
  double[] covariates() {
    return covariates;
  }

  /** The weight that the filter still gives to the unknown conditions before the records. */
  double unsettled() {
    return unsettled;
  }

  /** Where it lies on an axis of dates, or else of the members' numbers. */
  double position(boolean dated) {
    return dated ? time : member + 1;
  }

  /**
   * Filters the covariates of members in order. The time constant is in their usual steps; 0 for
   * none.
   */
  static void lag(List<Conditions> members, double constant) {
    boolean dated = members.stream().noneMatch(each -> Double.isNaN(each.time));
    double[] steps =
        IntStream.range(1, members.size())
            .mapToDouble(k -> members.get(k).position(dated) - members.get(k - 1).position(dated))
            .toArray();
    double usual = StatUtils.percentile(steps, 50);
    for (int k = 0; k < members.size(); k++) {
      Conditions now = members.get(k);
      // After a long gap, the filter starts again.
      if (k == 0 || !(steps[k - 1] > 0 && steps[k - 1] / usual < 2 * constant)) {
        now.covariates = now.measured;
        now.unsettled = constant > 0 ? 1 : 0;
      } else {
        Conditions before = members.get(k - 1);
        double kept = Math.exp(-steps[k - 1] / usual / constant);
        now.covariates =
            IntStream.range(0, now.measured.length)
                .mapToDouble(j -> kept * before.covariates[j] + (1 - kept) * now.measured[j])
                .toArray();
        now.unsettled = kept * before.unsettled;
      }
    }
  }

  /**
   * Applies and returns the lag that explains the usual tracks best, if a likelihood-ratio test
   * prefers it to none.
   */
  static double fitLag(List<Conditions> members, List<Track> tracks) {
    if (members.isEmpty() || members.get(0).measured.length == 0) {
      return 0;
    }
    List<Conditions> latest =
        members.subList(Math.max(0, members.size() - MOST_MEMBERS), members.size());
    List<List<Track.Observation>> series =
        tracks.stream()
            .map(
                track ->
                    track.points().stream()
                        .filter(point -> point.member() >= latest.get(0).member)
                        .toList())
            .filter(points -> 2 * points.size() > latest.size())
            .limit(MOST_TRACKS)
            .toList();
    double best = 0;
    double least = deviance(series) + 2 * Math.log(Drift.FALSE_ALARMS) / latest.size();
    for (double constant = 1; constant <= latest.size() / 10.0; constant *= FINER) {
      lag(latest, constant);
      double deviance = deviance(series);
      if (deviance < least) {
        best = constant;
        least = deviance;
      }
    }
    lag(members, best);
    return best;
  }

  /** The mean logarithm of the tracks' residual variances. */
  private static double deviance(List<List<Track.Observation>> series) {
    return series.stream()
        .mapToDouble(
            points -> {
              List<Regression.Sample> samples =
                  points.stream().map(Track.Observation::frequency).toList();
              Regression fit = Regression.of(samples);
              return Math.log(
                  samples.stream().mapToDouble(each -> Math.pow(fit.residual(each), 2)).sum());
            })
        .average()
        .orElse(0);
  }
}
