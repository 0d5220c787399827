package hokalman.internal.model;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Schur;
import java.util.List;

/**
 * A system as the sum of two.
 *
 * @param stable it has the whole D
 * @param lasting the integrators and the unstable poles
 */
public record StableSplit(StateSpace stable, StateSpace lasting) {
  /** Rounding moves a double pole by about 1e-8, so one this near the unit circle lies on it. */
  private static final double MARGINAL = 1e-7;

  /** By the ordered Schur form, whose corner a Sylvester equation then removes. */
  public static StableSplit of(StateSpace system) {
    Schur.Separated parts = Schur.of(system.a()).separated(1 - MARGINAL);
    int k = parts.outer().rows();
    int n = system.order();
    Matrix b = parts.inverse().times(system.b());
    Matrix c = system.c().times(parts.basis());
    // Simple integrators are known by an exact 1.
    boolean simple = parts.outer().minus(Matrix.identity(k)).maxAbs() < Dynamics.INTEGRATOR;
    return new StableSplit(
        k == 0
            ? system
            : new StateSpace(parts.inner(), b.rowRange(k, n), c.columnRange(k, n), system.d()),
        new StateSpace(
            simple ? Matrix.identity(k) : parts.outer(),
            b.rowRange(0, k),
            c.columnRange(0, k),
            system.d().times(0)));
  }

  /** The whole system, with another stable part. */
  public StateSpace with(StateSpace other) {
    return StateSpace.parallel(List.of(other, lasting), other.d());
  }
}
