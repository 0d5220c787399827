package hokalman.internal.realize;

import hokalman.internal.hankel.HankelShape;
import java.util.OptionalDouble;

/**
 * A decomposed Hankel matrix, and how that went.
 *
 * @param kernel "dense" or "fft"
 * @param converged false if automatic power iterations gave up
 * @param residual ‖(I − PPᵀ)H⁻‖, if it was asked for
 */
public record Decomposition(
    HankelShape shape,
    HankelSvd svd,
    OrderChoice choice,
    String kernel,
    int powerIterations,
    boolean converged,
    OptionalDouble residual) {

  Decomposition times(double factor) {
    return new Decomposition(
        shape,
        svd.times(factor),
        choice.times(factor),
        kernel,
        powerIterations,
        converged,
        residual.stream().map(norm -> norm * factor).findFirst());
  }

  public Decomposition with(OrderChoice other) {
    return new Decomposition(shape, svd, other, kernel, powerIterations, converged, residual);
  }
}
