package hokalman.internal.model;

import hokalman.internal.linalg.Matrix;
import java.io.Serializable;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;

/**
 * The constants A in a structure's receptance, Σ A / (ωᵣ² − ω² + 2i·ζᵣ·ωᵣ·ω). Each is the product
 * of the mode's mass-normalized shape at an output and at an input.
 *
 * <p>Near a pole p = e^(λ·dt), a model's term R / (z − p) is the continuous term r / (s − λ) with r
 * = R / (p·dt). That holds for signals that are sampled behind a filter, as a measured force is,
 * and not held. Then A = 2i·Im λ·r / λᵏ for the k-th derivative of a displacement.
 *
 * @param factors for each mode, inputs × 2, such that A is its {@link Pole#shape} times this,
 *     transposed. Zeros unless it is a physical resonance.
 */
public record ModalConstants(List<Matrix> factors) implements Serializable {
  /** The most constants that a model file holds. */
  public static final int MOST = 10_000_000;

  /** {@code core} has no dead times, which would turn the constants' phases. */
  public static ModalConstants of(StateSpace core, List<ModeRow> rows, double dt, Motion measured) {
    List<Modal.Mode> modes = Modal.of(core).modes();
    return new ModalConstants(
        rows.stream()
            .map(
                row ->
                    row.isResonance()
                        ? factor(row.mode(), modes, dt, measured)
                        : Matrix.zeros(core.inputs(), 2))
            .toList());
  }

  /** One mode's constant. */
  public Complex at(List<ModeRow> rows, int row, int output, int input) {
    return entry(rows.get(row).mode().shape(), output).multiply(entry(factors.get(row), input));
  }

  /** An entry of a complex vector that is given as two columns. */
  public static Complex entry(Matrix vector, int index) {
    return new Complex(vector.get(index, 0), vector.get(index, 1));
  }

  /** A complex vector times a number. */
  public static Matrix times(Matrix vector, Complex factor) {
    return vector.timesTranspose(Modal.multiplier(factor, 2));
  }

  private static Matrix factor(Pole pole, List<Modal.Mode> modes, double dt, Motion measured) {
    // A repeated pole has a separate shape for each repetition.
    Modal.Mode mode =
        Collections.min(
            modes,
            Comparator.comparingDouble(
                each ->
                    each.pole().subtract(pole.value()).abs()
                        - 1e-9 * Pole.mac(each.shape(), pole.shape())));
    int largest =
        IntStream.range(0, pole.shape().rows())
            .boxed()
            .max(Comparator.comparingDouble(i -> entry(pole.shape(), i).abs()))
            .orElseThrow();
    Complex rate = mode.pole().log().divide(dt);
    // The mode's response is the real part of shape·pᵗ·participationᴴ, so R is half of that.
    Complex scale =
        entry(mode.shape(), largest)
            .divide(entry(pole.shape(), largest))
            .multiply(new Complex(0, rate.getImaginary()))
            .divide(mode.pole().multiply(dt))
            .divide(rate.pow(measured.derivatives));
    return times(mode.participation().scaleColumns(new double[] {1, -1}), scale);
  }
}
