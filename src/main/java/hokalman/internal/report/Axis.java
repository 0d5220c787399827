package hokalman.internal.report;

/**
 * One axis of a {@link Chart}.
 *
 * @param label with its unit, such as "Frequency (Hz)"
 * @param from the lower end, or NaN to fit the data
 * @param to the upper end, or NaN to fit the data
 */
public record Axis(String label, Kind kind, double from, double to) {
  /** How values are spaced, and where ticks may stand. */
  public enum Kind {
    LINEAR,
    WHOLE,
    LOG,
    /** Seconds from 1970, shown in UTC. */
    TIME
  }

  public static Axis linear(String label) {
    return new Axis(label, Kind.LINEAR, Double.NaN, Double.NaN);
  }

  /** A linear axis with ticks at whole numbers only. */
  public static Axis whole(String label) {
    return new Axis(label, Kind.WHOLE, Double.NaN, Double.NaN);
  }

  /** A logarithmic axis. Values that are not positive leave gaps. */
  public static Axis log(String label) {
    return new Axis(label, Kind.LOG, Double.NaN, Double.NaN);
  }

  /** This axis with fixed ends. NaN leaves an end to the data. */
  public Axis between(double low, double high) {
    return new Axis(label, kind, low, high);
  }

  /** Whether a value has a place on this axis, if perhaps beyond its ends. */
  boolean holds(double value) {
    return kind == Kind.LOG ? value > 1e-305 && value < 1e305 : Math.abs(value) < 1e305;
  }
}
