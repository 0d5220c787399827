package hokalman.internal.model;

import hokalman.internal.linalg.Matrix;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.commons.math3.complex.Complex;

/**
 * A real pole, or a complex pair, of a system.
 *
 * @param frequency the undamped natural frequency in cycles per unit of time; infinite for a pole
 *     at 0, which is a pure delay
 * @param damping the damping ratio: negative for an unstable mode, 1 for a stable positive pole
 * @param poleImaginary never negative
 * @param strength the size of this mode's impulse response over the horizon, as a fraction of the
 *     strongest mode's
 * @param shape outputs × 2, the real and the imaginary part, scaled so that its largest entry is 1
 */
public record Pole(
    double frequency,
    double damping,
    double poleReal,
    double poleImaginary,
    double strength,
    Matrix shape)
    implements Serializable {
  private static final double RINGING = 0.2;

  /** From this strength on, a mode shapes the response. */
  public static final double STRONG = 0.1;

  /** Below this strength a mode is weak. */
  public static final double WEAK = 0.05;

  /** The damping ratio up to which a pole makes a sharp peak: 14 dB above its surroundings. */
  public static final double SHARP = 0.1;

  /** The modes of a system, by rising frequency. */
  public static List<Pole> of(StateSpace system, double dt, int horizon) {
    return of(Modal.of(system), dt, horizon);
  }

  public static List<Pole> of(Modal modal, double dt, int horizon) {
    List<Pole> modes = new ArrayList<>();
    for (Modal.Mode mode : modal.modes()) {
      Complex pole = mode.pole();
      double size = mode.norm(horizon);
      modes.add(at(pole.getReal(), pole.getImaginary(), dt, size, normalized(mode.shape())));
    }
    double strongest = modes.stream().mapToDouble(Pole::strength).max().orElse(0);
    return modes.stream()
        .map(mode -> mode.withStrength(strongest > 0 ? mode.strength / strongest : 0))
        .sorted(Comparator.comparingDouble(Pole::frequency))
        .toList();
  }

  public double mac(Pole other) {
    return mac(shape, other.shape);
  }

  /**
   * The modal assurance criterion |aᴴb|² / (‖a‖²·‖b‖²) of two complex vectors, each given as two
   * columns: 1 if they differ by a factor, and 0 if they are orthogonal.
   */
  public static double mac(Matrix a, Matrix b) {
    Matrix products = a.transposeTimes(b);
    double inner =
        Math.hypot(
            products.get(0, 0) + products.get(1, 1), products.get(0, 1) - products.get(1, 0));
    double lengths = a.norm() * b.norm();
    return lengths > 0 ? Math.pow(inner / lengths, 2) : 0;
  }

  /** A pole at 0 that only delays. */
  public static Pole delay(int outputs) {
    return at(0, 0, 1, 0, Matrix.zeros(outputs, 2));
  }

  public Complex value() {
    return new Complex(poleReal, poleImaginary);
  }

  /** Whether it has a peak in the frequency response, which takes a damping ratio below 1/√2. */
  public boolean resonates() {
    return poleImaginary > 0 && Math.abs(damping) < Math.sqrt(0.5);
  }

  /** Whether its step response overshoots by more than half, and so swings several times. */
  public boolean rings() {
    return resonates() && damping < RINGING;
  }

  /** Whether its peak is sharp, as a structure's are. */
  public boolean isSharp() {
    return resonates() && damping <= SHARP;
  }

  /** The time in which it decays by a factor of e: negative if it grows, and 0 for a pure delay. */
  public double timeConstant() {
    return 1 / (2 * Math.PI * frequency * damping);
  }

  public static Pole at(double real, double imaginary, double dt, double strength, Matrix shape) {
    double decay = -Math.log(Math.hypot(real, imaginary));
    double rate = Math.hypot(decay, Math.atan2(imaginary, real));
    double damping = Double.isInfinite(decay) ? 1 : rate == 0 ? 0 : decay / rate;
    return new Pole(rate / (2 * Math.PI * dt), damping, real, imaginary, strength, shape);
  }

  public Pole withStrength(double value) {
    return new Pole(frequency, damping, poleReal, poleImaginary, value, shape);
  }

  /** A shape scaled so that its largest entry is 1. */
  public static Matrix normalized(Matrix shape) {
    int largest = 0;
    for (int i = 1; i < shape.rows(); i++) {
      if (shape.rowRange(i, i + 1).norm() > shape.rowRange(largest, largest + 1).norm()) {
        largest = i;
      }
    }
    double size = shape.rowRange(largest, largest + 1).norm();
    if (size == 0) {
      return shape;
    }
    double cos = shape.get(largest, 0) / size;
    double sin = shape.get(largest, 1) / size;
    return shape
        .times(Matrix.ofRows(new double[] {cos, -sin}, new double[] {sin, cos}))
        .times(1 / size);
  }
}
