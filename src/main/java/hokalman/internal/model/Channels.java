package hokalman.internal.model;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What the numbers stand for: the channels' names and the sample time.
 *
 * @param dt seconds per sample, or 1 if not {@code timed}
 * @param timed whether a file or the user gave the sample time
 */
public record Channels(List<String> inputs, List<String> outputs, double dt, boolean timed)
    implements Serializable {
  public Channels {
    inputs = List.copyOf(inputs);
    outputs = List.copyOf(outputs);
  }

  /** Channels named u1, u2, … and y1, y2, …, with no sample time. */
  public static Channels numbered(int inputs, int outputs) {
    return new Channels(names("u", inputs), names("y", outputs), 1, false);
  }

  public Channels withSampleTime(double seconds) {
    return new Channels(inputs, outputs, seconds, true);
  }

  public String frequencyUnit() {
    return timed ? "Hz" : "cycles/sample";
  }

  private static List<String> names(String prefix, int count) {
    return IntStream.rangeClosed(1, count).mapToObj(i -> prefix + i).toList();
  }
}
