package hokalman.internal.lowrank;

import hokalman.internal.linalg.Precision;

/**
 * The matrix A·Aᵀ or AᵀA, whichever is smaller, known only by its products.
 *
 * @param <T> holds the tall operands and results
 */
public interface Symmetric<T extends Tall<T>> {
  int size();

  /** The product with the first columns of a sketch that has {@link #size} rows. */
  T squareSample(Sketch sketch, int width, Precision precision);

  T squareTimes(T x, Precision precision);

  /** Names the work that follows, for whoever watches a long run. */
  void announce(String step);
}
