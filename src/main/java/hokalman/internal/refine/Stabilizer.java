package hokalman.internal.refine;

import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Schur;
import hokalman.internal.model.Modal;
import hokalman.internal.model.StateSpace;

/** Mirrors the poles outside the unit circle into it, at the same angles, and leaves the others. */
public final class Stabilizer {
  /** A mirrored pole lies at least this far inside. */
  private static final double MARGIN = 1e-6;

  private Stabilizer() {}

  /** Only A changes, so B and C need a refit afterwards. */
  public static StateSpace of(StateSpace system) {
    Matrix a = system.a();
    // Rounding can push a repeated pole back out, by far more than it moves a single one.
    for (double margin = MARGIN; Decompositions.spectralRadius(a) >= 1; margin *= 10) {
      a = mirror(a, 1 - margin);
    }
    return new StateSpace(a, system.b(), system.c(), system.d());
  }

  static Modal.Mode mirrored(Modal.Mode mode) {
    double radius = mode.pole().abs();
    return radius < 1
        ? mode
        : new Modal.Mode(
            mode.pole().multiply(Math.min(1 / radius, 1 - MARGIN) / radius),
            mode.first(),
            mode.b(),
            mode.c());
  }

  private static Matrix mirror(Matrix a, double largest) {
    Schur schur = Schur.of(a);
    for (int i = 0; i < a.rows(); i += schur.blockSize(i)) {
      Matrix block = schur.t().block(i, i, schur.blockSize(i), schur.blockSize(i));
      double radius = schur.magnitude(i);
      if (radius > largest) {
        block.assign(block.times(Math.min(1 / radius, largest) / radius));
      }
    }
    return schur.z().times(schur.t()).timesTranspose(schur.z());
  }
}
