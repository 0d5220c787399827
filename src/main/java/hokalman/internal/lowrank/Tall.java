package hokalman.internal.lowrank;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Precision;

/**
 * An immutable matrix with many rows and few columns, on the driver or on the executors.
 *
 * <p>Most are mere formulas: they hold nothing, are computed whenever they are read, and are good
 * while what they are made of is open. Those from {@link #qr}, {@link #hold} and {@link #keep} own
 * storage, and the caller closes them.
 *
 * @param <T> the implementing type; two operands must have their rows in the same places
 */
public interface Tall<T extends Tall<T>> extends AutoCloseable {

  /** Q·R, with orthonormal columns in Q whatever the rank. */
  record Factors<T>(T q, Matrix r) {}

  int rows();

  int columns();

  /** Needs at least as many rows as columns. Q outlives what this matrix is made of. */
  Factors<T> qr();

  /**
   * This matrix, stored when it is first read whole. From then on it outlives what it is made of.
   */
  T keep();

  /** This matrix, such that reading it again repeats no product with an operator. */
  T hold();

  /** This matrix rounded to a precision, in which products with it on the left are then taken. */
  T rounded(Precision precision);

  T times(Matrix small);

  /** This matrix less another times a small one. */
  T minus(T other, Matrix small);

  /** This matrix with {@code right} beside it. */
  T join(T right);

  /** The first rows, left where they are. */
  T top(int rows);

  /** The first rows, on the driver. */
  Matrix head(int rows);

  /** The length of each column. */
  double[] norms();

  /** This matrix's transpose times another, on the driver. */
  Matrix transposeTimes(T right);

  /**
   * SᵀQ on the driver, where S is this matrix from row {@code shift} on. Q has the rows of {@code
   * top(rows() - shift)}.
   */
  Matrix shiftedTransposeTimes(int shift, T q);

  @Override
  void close();
}
