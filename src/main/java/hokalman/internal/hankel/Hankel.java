package hokalman.internal.hankel;

import hokalman.internal.linalg.Blas;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Precision;
import hokalman.internal.lowrank.Operator;
import hokalman.internal.lowrank.Symmetric;
import hokalman.internal.lowrank.Tall;

/**
 * The block Hankel matrix, as the operator H⁻ and as the square MᵀM on its narrow side. M is the
 * {@link HankelShape#upright} one of H⁻ and its transpose.
 *
 * @param <T> holds the tall operands and results
 */
public interface Hankel<T extends Tall<T>> extends Operator<T>, Symmetric<T> {

  /**
   * All that Ho-Kalman needs of M·V, for an orthonormal V.
   *
   * @param square (M·V)ᵀ·M·V
   * @param shifted (M⁺·V)ᵀ·M·V, where M⁺ is M a block later
   * @param narrowHead the first block of V
   * @param tallHead the first block of M·V
   */
  record Compressed(Matrix square, Matrix shifted, Matrix narrowHead, Matrix tallHead) {
    /**
     * What some rows of V add to those four, one below the other.
     *
     * @param image the same rows of {@link RowGroup#square}'s result and a block more; all that are
     *     left of it for V's last rows
     */
    static Matrix term(HankelShape m, int first, Matrix v, Matrix image) {
      int width = v.columns();
      Matrix term = Matrix.zeros(2 * width + m.inputs() + m.outputs(), width);
      Compressed parts = of(m, term);
      if (v.rows() > 0) {
        Blas.gemm(1, v, true, image.rowRange(0, v.rows()), false, 0, parts.square);
        Blas.gemm(
            1, v, true, image.rowRange(m.inputs(), m.inputs() + v.rows()), false, 0, parts.shifted);
        int count = Math.min(v.rows(), m.inputs() - first);
        if (count > 0) {
          parts.narrowHead.rowRange(first, first + count).assign(v.rowRange(0, count));
        }
        if (first + v.rows() == m.columns()) {
          parts.tallHead.assign(image.rowRange(image.rows() - m.outputs(), image.rows()));
        }
      }
      return term;
    }

    static Compressed of(HankelShape m, Matrix sum) {
      int width = sum.columns();
      int heads = 2 * width + m.inputs();
      return new Compressed(
          sum.rowRange(0, width),
          sum.rowRange(width, 2 * width),
          sum.rowRange(2 * width, heads),
          sum.rowRange(heads, sum.rows()));
    }
  }

  HankelShape shape();

  /** Places a matrix with a row for each column of M. */
  T placeNarrow(Matrix x);

  /** One product with MᵀM. M·V, which may be far larger than V, is never whole. */
  Compressed compress(T v, Precision precision);

  @Override
  default int height() {
    return shape().rows();
  }

  @Override
  default int width() {
    return shape().columns();
  }

  @Override
  default int size() {
    return shape().upright().columns();
  }
}
