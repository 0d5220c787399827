package hokalman;

import hokalman.internal.model.ModeRow;
import hokalman.internal.model.Pole;
import java.util.Locale;

/** A real pole of a {@link Model}, or a complex pair. It is immutable. */
public final class Mode {
  private final ModeRow row;
  private final Pole pole;

  Mode(ModeRow row) {
    this.row = row;
    this.pole = row.mode();
  }

  /** {@code physical}, {@code tone}, {@code unexcited}, {@code delay} or {@code spurious}. */
  public String kind() {
    return row.kind().word();
  }

  /** The undamped natural frequency in Hz, or in cycles per sample without a sample time. */
  public double frequency() {
    return pole.frequency();
  }

  /** The damping ratio: negative for an unstable mode, and 1 for a stable positive pole. */
  public double damping() {
    return pole.damping();
  }

  /** The standard error of the frequency; NaN if unknown. */
  public double frequencyError() {
    return row.frequencyError();
  }

  /** The standard error of the damping ratio; NaN if unknown. */
  public double dampingError() {
    return row.dampingError();
  }

  /** The time in which it decays by a factor of e. */
  public double timeConstant() {
    return pole.timeConstant();
  }

  /** For each output, the real and the imaginary part. The largest entry is 1. */
  public double[][] shape() {
    return pole.shape().toRows();
  }

  @Override
  public String toString() {
    return String.format(Locale.ROOT, "Mode at %.5g with damping %.3g", frequency(), damping());
  }
}
