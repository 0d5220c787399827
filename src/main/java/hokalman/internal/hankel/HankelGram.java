package hokalman.internal.hankel;

import hokalman.internal.linalg.Blas;
import hokalman.internal.linalg.Matrix;
import java.util.List;

/**
 * The Gram matrix of the narrow side of M, the {@link HankelShape#upright} matrix, by diagonal
 * sums.
 *
 * <p>With M's blocks Mᵢ₊ⱼ and T₁ block rows, block (j, k) of MᵀM is Σᵢ Mᵢ₊ⱼᵀ·Mᵢ₊ₖ. The next one
 * down its diagonal has the same terms but the first, and one more at the end. So one product with
 * an inner dimension of two blocks gives all the differences, and their running sums the matrix.
 */
final class HankelGram {
  private HankelGram() {}

  /** The operations of dgemm that it takes as long as. Writing the entries counts as 60 each. */
  static double operations(HankelShape shape) {
    HankelShape m = shape.upright();
    return (4.0 * m.outputs() + 60) * m.columns() * m.columns();
  }

  static long bytes(HankelShape shape) {
    HankelShape m = shape.upright();
    return (long) Double.BYTES * (m.allColumns() + m.outputs()) * m.columns();
  }

  /**
   * The matrix by which {@link RowGroup#square} multiplies.
   *
   * @param first its first block column
   */
  static Matrix of(HankelBlocks blocks, Matrix first) {
    HankelShape m = blocks.shape().upright();
    int block = m.inputs();
    int size = m.columns();
    Matrix early = blocks.uprightRows(0, m.outputs()).rowRange(0, size);
    Matrix late = blocks.uprightRows(m.rows(), m.allRows()).rowRange(0, size);
    Matrix gram = Matrix.zeros(first.rows(), size);
    gram.columnRange(0, block).assign(first);
    first.rowRange(block, size).transposeInto(gram.block(0, block, block, size - block));
    early.transposeInto(gram.rowRange(m.allColumns(), gram.rows()));
    Matrix signed = Matrix.join(List.of(late, early.times(-1)));
    Matrix both = Matrix.join(List.of(late, early));
    Blas.gemm(
        1,
        signed,
        false,
        both.rowRange(0, size - block),
        true,
        0,
        gram.block(block, block, size, size - block));
    for (int k = block; k < size; k++) {
      Blas.axpy(size, 1, gram.data(), gram.start(k - block), gram.data(), gram.start(k) + block);
    }
    return gram;
  }
}
