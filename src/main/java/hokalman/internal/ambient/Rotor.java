package hokalman.internal.ambient;

import hokalman.internal.model.Pole;
import hokalman.internal.records.Records;
import java.io.Serializable;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;

/**
 * A rotor, which forces a structure at the multiples of its speed.
 *
 * @param speeds in turns a second, its mean in each stretch of the records; none if unknown
 */
public record Rotor(List<Double> speeds) implements Serializable {
  public static final Rotor NONE = new Rotor(List.of());

  /** The multiples that count, up to the fourth harmonic of three blades. */
  public static final int MULTIPLES = 12;

  /** The relative width of a line at a speed that a controller holds. */
  private static final double LINE_WIDTH = 0.005;

  /** From one input of records on the driver, which is in turns a minute. */
  static Rotor of(Records excerpt, int input) {
    return new Rotor(
        excerpt.segments().collect().stream()
            .map(each -> Math.abs(StatUtils.mean(each.u().row(input))) / 60)
            .toList());
  }

  /** The mean speed in turns a minute; NaN if unknown. */
  public double rpm() {
    return 60 * speeds.stream().mapToDouble(speed -> speed).average().orElse(Double.NaN);
  }

  /** Of the first multiples of a speed in turns a minute, the nearest to a frequency in hertz. */
  public static double nearest(double rpm, double frequency, int most) {
    return rpm / 60 * Math.max(1, Math.min(most, Math.rint(60 * frequency / rpm)));
  }

  /** Whether a pole lies on a multiple, and is no wider than the rotor's line there. */
  boolean explains(Pole pole) {
    return pole.damping() < LINE_WIDTH
        && speeds.stream()
            .anyMatch(
                speed ->
                    Math.abs(
                            nearest(60 * speed, pole.frequency(), MULTIPLES) / pole.frequency() - 1)
                        < LINE_WIDTH);
  }
}
