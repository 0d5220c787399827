package hokalman.internal.linalg;

import java.io.Serializable;

/**
 * A column-major matrix in either precision, on its way through BLAS. It can be cut into views,
 * copied and multiplied, so that a kernel is written once for both. The operands of arithmetic
 * share one precision.
 */
public sealed interface Packed extends Serializable permits PackedDoubles, PackedSingles {

  /** Up to this many entries, a loop is done before a call to BLAS has begun. */
  int SHORT = 512;

  static Packed zeros(Precision precision, int rows, int columns) {
    return precision == Precision.SINGLE
        ? PackedSingles.zeros(rows, columns)
        : new PackedDoubles(Matrix.zeros(rows, columns));
  }

  /** The matrix itself in double precision, and a rounded copy in single. */
  static Packed of(Precision precision, Matrix matrix) {
    if (precision != Precision.SINGLE) {
      return new PackedDoubles(matrix);
    }
    Packed rounded = zeros(precision, matrix.rows(), matrix.columns());
    rounded.assign(matrix);
    return rounded;
  }

  Precision precision();

  int rows();

  int columns();

  Packed block(int row, int column, int height, int width);

  default Packed rowRange(int from, int to) {
    return block(from, 0, to - from, columns());
  }

  default Packed columnRange(int from, int to) {
    return block(0, from, rows(), to - from);
  }

  /** A view in another shape. The columns must follow each other without a gap. */
  Packed reshape(int height, int width);

  void assign(Matrix source);

  void assign(Packed source);

  void copyTo(Matrix target);

  /** The matrix itself in double precision, and a copy of one in single. */
  Matrix toMatrix();

  void clear();

  /**
   * Adds {@code factor} times another. The columns of both must follow each other without a gap.
   */
  void accumulate(double factor, Packed other);

  /**
   * Sets this matrix to alpha·op(A)·op(B) + beta·itself. If A is empty, beta must leave it as it
   * is.
   */
  void gemm(double alpha, Packed a, boolean transposeA, Packed b, boolean transposeB, double beta);

  /**
   * Adds products of complex numbers, where they are too few to be worth a call to BLAS. Columns 2f
   * and 2f + 1 of all three matrices are real and imaginary parts.
   *
   * @param terms triples of rows: one of this matrix, and those of A and B whose product it gains
   * @param signA −1 to conjugate A, or 1
   */
  void addComplexProducts(int[] terms, Packed a, int signA, Packed b, int signB);
}
