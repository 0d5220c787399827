package hokalman.internal.fleet;

import hokalman.internal.assess.Gate;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Warnings;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** The gate on a baseline's tracks. It fails too where they cannot vouch for the members. */
record BaselineGate(String path, Reference baseline, Warnings warnings) {
  private static final int MOST_NAMED = 5;

  /** A regression is trusted this far beyond its data, as a part of their range. */
  private static final double BEYOND = 0.25;

  /** Empty if there is nothing to check. */
  Optional<Gate> judge(List<MemberRow> members, Tracking tracking, List<Alarm> alarms) {
    List<MemberRow> held =
        members.stream().filter(each -> !each.hasFailed() && !each.sighted().paired()).toList();
    if (held.isEmpty()) {
      return Optional.empty();
    }
    Optional<MemberRow> misfit = held.stream().filter(each -> !tracking.fits(each)).findFirst();
    if (misfit.isPresent()) {
      return gate(
          false,
          "'%s' cannot be held against %s, which has %s and frequencies in %s."
              .formatted(
                  misfit.get().name(),
                  path,
                  Phrase.count(baseline.outputs().size(), "output"),
                  baseline.unit()),
          alarms);
    }
    if (baseline.tracks().isEmpty()) {
      warnings.add(
          Concern.FIT,
          "Nothing was checked for %s with no namesake in %s: no mode there is in more than %d"
              + " members.",
          Phrase.count(held.size(), "member"),
          path,
          Habit.FEWEST + baseline.covariates().size());
      return Optional.empty();
    }
    boolean guessed = warnOfConditions(held);
    if (!alarms.isEmpty()) {
      String more =
          alarms.size() > MOST_NAMED
              ? " So did %d more.".formatted(alarms.size() - MOST_NAMED)
              : "";
      return gate(
          false,
          alarms.stream()
                  .limit(MOST_NAMED)
                  .map(alarm -> alarm.describe(members, baseline.unit()))
                  .collect(Collectors.joining(" "))
              + more
              + (guessed
                  ? " The covariates were far outside the baseline's, so check their sensors first."
                  : ""),
          alarms);
    }
    long found =
        tracking.tracks().stream()
            .filter(each -> each.habit().isPresent() && !each.points().isEmpty())
            .count();
    return gate(
        found > 0,
        found > 0
            ? "%d of the %s of %s were found, and none has changed."
                .formatted(found, Phrase.count(baseline.tracks().size(), "mode"), path)
            : "No member has any mode of "
                + path
                + ". Check the sensors, and that it is the same system.",
        alarms);
  }

  private static Optional<Gate> gate(boolean passed, String message, List<Alarm> alarms) {
    return Optional.of(new Gate("baseline", 0, alarms.size(), passed, message));
  }

  /** Whether any are far outside the baseline's. */
  private boolean warnOfConditions(List<MemberRow> held) {
    boolean outside = false;
    for (int j = 0; j < baseline.covariates().size(); j++) {
      double low = baseline.lowest()[j];
      double high = baseline.highest()[j];
      double slack = BEYOND * (high - low) + 1e-9 * Math.abs(high);
      for (MemberRow member : held) {
        double value = member.sighted().covariates()[j];
        if (value < low - slack || value > high + slack) {
          warnings.add(
              Concern.EXCITATION,
              "'%s' is %.4g in '%s', and only from %.4g to %.4g in %s. What is expected there is a"
                  + " guess. Give a baseline that has such conditions.",
              baseline.covariates().get(j),
              value,
              member.name(),
              low,
              high,
              path);
          outside = true;
          break;
        }
      }
    }
    return outside;
  }
}
