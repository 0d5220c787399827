package hokalman.internal.lowrank;

/**
 * A matrix H, known only by its products.
 *
 * @param <T> holds the tall operands and results
 */
public interface Operator<T extends Tall<T>> {
  int height();

  int width();

  /** H·Ω for the columns of a sketch from {@code from} up to but excluding {@code to}. */
  T sample(Sketch sketch, int from, int to);

  T times(T x);

  /**
   * HᵀY. Where H is the leading columns of a wider matrix, this may be the wider matrix's product:
   * its first {@link #width} rows are HᵀY.
   */
  T transposeTimes(T y);

  /** Names the work that follows, for whoever watches a long run. */
  void announce(String step);
}
