package hokalman.internal.lowrank;

import hokalman.internal.linalg.Matrix;
import java.io.Serializable;
import java.util.function.UnaryOperator;

/**
 * A random test matrix Ω, kept as its seed. A column depends only on the seed and its position, so
 * tasks draw what they need, and the partitioning changes nothing.
 */
public interface Sketch extends Serializable {

  /** The families of test matrices. */
  enum Distribution {
    GAUSSIAN,
    SRFT;

    public Sketch draw(int rows, long seed) {
      return this == GAUSSIAN ? new GaussianSketch(rows, seed) : new HartleySketch(rows, seed);
    }
  }

  /** The columns from {@code from} up to but excluding {@code to}. */
  Matrix columns(int from, int to);

  /** The map from A to AᵀΩ, for those columns of Ω. */
  default UnaryOperator<Matrix> sampler(int from, int to) {
    Matrix omega = columns(from, to);
    return transposed -> transposed.transposeTimes(omega);
  }
}
