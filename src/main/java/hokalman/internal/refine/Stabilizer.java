package hokalman.internal.refine;

import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Schur;
import hokalman.internal.model.StateSpace;

/**
 * Mirrors the poles outside the unit circle into it, at the same angles, and leaves the others.
 * Padding the response with zeros would also give stability, but distorts light damping.
 */
public final class Stabilizer {
  private Stabilizer() {}

  /** Only A changes, so B and C need a refit afterwards. */
  public static StateSpace of(StateSpace system) {
    return system.spectralRadius() >= 1 ? ofUnstable(system) : system;
  }

  static StateSpace ofUnstable(StateSpace system) {
    Matrix a = system.a();
    double margin = 1e-6;
    // Rounding can push a repeated pole back out, by far more than it moves a single one.
    do {
      a = mirror(a, 1 - margin);
      margin *= 10;
    } while (Decompositions.spectralRadius(a) >= 1);
    return new StateSpace(a, system.b(), system.c(), system.d());
  }

  private static Matrix mirror(Matrix a, double largest) {
    Schur schur = Schur.of(a);
    for (int i = 0; i < a.rows(); i += schur.blockSize(i)) {
      Matrix block = schur.t().block(i, i, schur.blockSize(i), schur.blockSize(i));
      double radius =
          block.rows() == 1
              ? Math.abs(block.get(0, 0))
              : Math.sqrt(block.get(0, 0) * block.get(1, 1) - block.get(0, 1) * block.get(1, 0));
      if (radius > largest) {
        block.assign(block.times(Math.min(1 / radius, largest) / radius));
      }
    }
    return schur.z().times(schur.t()).timesTranspose(schur.z());
  }
}
