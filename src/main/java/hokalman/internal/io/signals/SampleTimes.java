package hokalman.internal.io.signals;

import hokalman.internal.model.Channels;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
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
      return agree(dt, other, uncertainty + slack);
    }
  }

  public static boolean agree(double dt, double other, double uncertainty) {
    return Math.abs(dt - other) <= AGREEMENT * dt + uncertainty;
  }

  /** A sample time that a file states; NaN for none. */
  public void state(String source, double dt) {
    if (!Double.isNaN(dt)) {
      stated.add(new Witness(source, dt, 0));
    }
  }

  /** The step of a column of times. */
  public void measure(String source, double dt, double uncertainty) {
    measured.add(new Witness(source, dt, uncertainty));
  }

  /** Whether a sample time leaves room for the squares of its times and of its frequencies. */
  public static boolean isUsable(double dt) {
    return dt >= 1e-100 && dt <= 1e100;
  }

  /** Refuses a sample time that is not usable. {@code source} names what gives it. */
  public static double require(Object source, double dt) {
    if (!isUsable(dt)) {
      throw new BadInput(
          "%s gives a sample time of %s s. It must be above 0, from 1e-100 to 1e100.", source, dt);
    }
    return dt;
  }

  public Channels channels(
      List<String> inputs, List<String> outputs, @Nullable Double given, Warnings warnings) {
    List<Witness> all = Stream.concat(measured.stream(), stated.stream()).toList();
    if (given != null) {
      require(Setting.DT, given);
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
            "%s gives a sample time of %s s, but %s gives %s s. Give the true one as %s, or put"
                + " records on one grid with %s.",
            best.source,
            Clock.brief(best.dt),
            other.source,
            Clock.brief(other.dt),
            Setting.DT,
            Setting.RESAMPLE);
      }
    }
    require(best.source, best.dt);
    double dt = best.uncertainty == 0 ? best.dt : Clock.simplest(best.dt, best.uncertainty);
    return new Channels(inputs, outputs, dt, true);
  }
}
