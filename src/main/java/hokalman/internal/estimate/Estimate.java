package hokalman.internal.estimate;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Markov;

/**
 * Markov parameters estimated from records.
 *
 * @param outputOffset the outputs' level when the inputs are zero, as a column
 * @param iterations of conjugate gradients, or 0 for a direct solution
 * @param residual what is left of the normal equations, relative to their right side
 */
public record Estimate(
    Markov markov, Matrix outputOffset, int iterations, double residual, boolean converged) {
  /** A direct solution. */
  public Estimate(Markov markov, Matrix outputOffset) {
    this(markov, outputOffset, 0, 0, true);
  }
}
