package hokalman.internal.io.signals;

import hokalman.internal.model.Channels;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Settles on one sample time from what the files and the user say. */
public final class SampleTimes {
  private static final double AGREEMENT = 1e-3;

  private final List<Witness> stated = new ArrayList<>();
  private final List<Witness> measured = new ArrayList<>();

  private record Witness(String source, double dt, double uncertainty) {
    boolean agrees(double other, double slack) {
      return Math.abs(dt - other) <= AGREEMENT * dt + uncertainty + slack;
    }
  }

  /** A sample time that a file states; NaN for none. */
  public void state(String source, double dt) {
    if (!Double.isNaN(dt)) {
      stated.add(new Witness(source, dt, 0));
    }
  }

  /** Refuses times that are not evenly spaced, and notes the step of those that are. */
  public void measure(String source, Clock clock) {
    Clock.Step step = clock.fault().orElse(null);
    if (step != null) {
      // Rows without numbers are those of a table that only its times put in order.
      boolean numbered = step.row() > 0;
      Phrase ignore =
          Phrase.of(" To ignore the times, give %s and %s.", Setting.TIME.to("none"), Setting.DT);
      throw new BadInput(
          "%s, %s: the time %s. Samples must be evenly spaced: mend or resample them, split the"
              + " file there or name a %s column.%s",
          source,
          numbered ? "row " + step.row() : "after " + Clock.brief(step.from()) + " s",
          clock.describe(step, " s"),
          Setting.ROLLOUT,
          numbered ? ignore : "");
    }
    if (clock.count() > 1) {
      measured.add(new Witness(source, clock.mean(), clock.uncertainty()));
    }
  }

  public Channels channels(
      List<String> inputs, List<String> outputs, @Nullable Double given, Warnings warnings) {
    List<Witness> all = Stream.concat(measured.stream(), stated.stream()).toList();
    if (given != null) {
      if (!(given > 0 && Double.isFinite(given))) {
        throw new BadInput("%s is %s. Give a positive number of seconds.", Setting.DT, given);
      }
      Witness other = all.stream().filter(file -> !file.agrees(given, 0)).findFirst().orElse(null);
      if (other != null) {
        warnings.add(
            Concern.READING,
            "%s gives a sample time of %s s, but the %s s of %s or %s is used. Leave the option out"
                + " to use the file's.",
            other.source,
            Clock.brief(other.dt),
            Clock.brief(given),
            Setting.DT,
            Setting.SAMPLE_RATE);
      }
      return new Channels(inputs, outputs, given, true);
    }
    if (all.isEmpty()) {
      return new Channels(inputs, outputs, 1, false);
    }
    Witness best = Collections.min(all, Comparator.comparingDouble(Witness::uncertainty));
    for (Witness other : all) {
      if (!other.agrees(best.dt, best.uncertainty)) {
        throw new BadInput(
            "%s gives a sample time of %s s, but %s gives %s s. Resample the data to one rate, or"
                + " give the true one as %s.",
            best.source, Clock.brief(best.dt), other.source, Clock.brief(other.dt), Setting.DT);
      }
    }
    double dt = best.uncertainty == 0 ? best.dt : Clock.simplest(best.dt, best.uncertainty);
    return new Channels(inputs, outputs, dt, true);
  }
}
