package hokalman.internal.fleet;

import hokalman.internal.problem.Numbers;
import java.util.List;

/**
 * A change of one mode.
 *
 * @param from the index in the fleet of the first member that has the change
 * @param to that of the last, or {@link #LASTS}
 * @param shift of the frequency or the damping, relative; NaN if the mode is lost
 * @param error the shift's standard error
 */
public record Alarm(Track track, Kind kind, int from, int to, double shift, double error) {
  /** The value of {@code to} for a change that lasts to the end. */
  public static final int LASTS = Integer.MAX_VALUE;

  /**
   * The fewest members that a change must last for. One outlier cannot move the median of three.
   */
  static final int FEWEST = 3;

  /** What changed. summary.json has these words in lower case. */
  public enum Kind {
    MOVED,
    LOST,
    DAMPING
  }

  boolean covers(int member) {
    return member >= from && member <= to;
  }

  /** A sentence that names the mode and the first member. */
  public String describe(List<MemberRow> members, String unit) {
    return "The %s %s from '%s' %s."
        .formatted(
            (kind == Kind.DAMPING ? "damping of the " : "") + track.describe(unit),
            kind != Kind.LOST ? change(shift, error) : to == LASTS ? "is lost" : "was lost",
            members.get(from).name(),
            to == LASTS ? "on" : "to '%s', and came back".formatted(members.get(to).name()));
  }

  static String change(double shift, double error) {
    return "%s by %s%%"
        .formatted(
            shift < 0 ? "fell" : "rose", Numbers.withError(100 * Math.abs(shift), 100 * error));
  }
}
