package hokalman.internal.lowrank;

import hokalman.internal.linalg.Matrix;

/**
 * An immutable matrix with many rows and few columns, on the driver or on the executors.
 *
 * @param <T> the implementing type; two operands must have their rows in the same places
 */
public interface Tall<T extends Tall<T>> {

  /** Q·R, with orthonormal columns in Q whatever the rank. */
  record Factors<T>(T q, Matrix r) {}

  int rows();

  int columns();

  /** Needs at least as many rows as columns. The caller releases Q. */
  Factors<T> qr();

  T times(Matrix small);

  T minus(T other);

  /** This matrix with {@code right} beside it. */
  T join(T right);

  /** The first rows, left where they are. */
  T top(int rows);

  /** The first rows, on the driver. */
  Matrix head(int rows);

  /**
   * SᵀQ on the driver, where S is this matrix from row {@code shift} on. Q has the rows of {@code
   * top(rows() - shift)}.
   */
  Matrix shiftedTransposeTimes(int shift, T q);

  /** Frees what is cached for this matrix. Using it afterwards is slow, but right. */
  void release();
}
