package hokalman.internal.io;

import hokalman.internal.model.Channels;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Warnings;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Settles on one sample time from what the files and the user say. */
final class SampleTimes {
  private static final double AGREEMENT = 1e-3;

  private final List<Reading> stated = new ArrayList<>();
  private final List<Reading> measured = new ArrayList<>();

  private record Reading(String source, double dt, double uncertainty) {
    boolean agrees(double other, double slack) {
      return Math.abs(dt - other) <= AGREEMENT * dt + uncertainty + slack;
    }
  }

  /** A sample time that a file states; NaN for none. */
  void state(String source, double dt) {
    if (!Double.isNaN(dt)) {
      stated.add(new Reading(source, dt, 0));
    }
  }

  /** Refuses times that are not evenly spaced, and notes the step of those that are. */
  void measure(String source, Clock clock) {
    clock
        .fault()
        .ifPresent(
            step -> {
              throw new BadInput(
                  "%s, %s: the time %s. Samples must be evenly spaced: mend or resample them, split"
                      + " the file there or name a --rollout column.%s",
                  source,
                  step.row() > 0 ? "row " + step.row() : "after " + Clock.brief(step.from()) + " s",
                  clock.describe(step, " s"),
                  // Rows without numbers are those of a table that only its times put in order.
                  step.row() > 0 ? " To ignore the times, give --time none and --dt." : "");
            });
    if (clock.count() > 1) {
      measured.add(new Reading(source, clock.mean(), clock.uncertainty()));
    }
  }

  Channels channels(
      List<String> inputs, List<String> outputs, @Nullable Double given, Warnings warnings) {
    List<Reading> all = Stream.concat(measured.stream(), stated.stream()).toList();
    if (given != null) {
      if (!(given > 0 && Double.isFinite(given))) {
        throw new BadInput("--dt is %s. Give a positive number of seconds.", given);
      }
      all.stream()
          .filter(reading -> !reading.agrees(given, 0))
          .findFirst()
          .ifPresent(
              reading ->
                  warnings.add(
                      Concern.READING,
                      "%s gives a sample time of %s s, but the %s s of --dt or --sample-rate is"
                          + " used. Leave the option out to use the file's.",
                      reading.source,
                      Clock.brief(reading.dt),
                      Clock.brief(given)));
      return new Channels(inputs, outputs, given, true);
    }
    if (all.isEmpty()) {
      return new Channels(inputs, outputs, 1, false);
    }
    Reading best = Collections.min(all, Comparator.comparingDouble(Reading::uncertainty));
    for (Reading other : all) {
      if (!other.agrees(best.dt, best.uncertainty)) {
        throw new BadInput(
            "%s gives a sample time of %s s, but %s gives %s s. Resample the data to one rate, or"
                + " give the true one as --dt.",
            best.source, Clock.brief(best.dt), other.source, Clock.brief(other.dt));
      }
    }
    double dt = best.uncertainty == 0 ? best.dt : Clock.simplest(best.dt, best.uncertainty);
    return new Channels(inputs, outputs, dt, true);
  }
}
