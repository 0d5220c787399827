package hokalman.internal.hankel;

import hokalman.internal.linalg.Fourier;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Spectrum;
import hokalman.internal.linalg.Spectrum.Operand;
import hokalman.internal.model.Markov;
import hokalman.internal.spark.Split;
import java.io.Serial;
import java.io.Serializable;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * A block Hankel matrix without its repetition: only the Markov parameters that it is made of.
 *
 * <p>A product is a correlation along time, Yᵢ = Σⱼ G₁₊ᵢ₊ⱼ·Xⱼ: a transform, one small complex
 * product for each frequency, and an inverse transform. Each JVM transforms the parameters once.
 */
public final class HankelBlocks implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  /** The most columns that are transformed and multiplied together. */
  private static final int MAX_GROUP = 64;

  private final HankelShape shape;
  private final Matrix blocks;
  private transient @Nullable Transformed transformed;

  /** {@code spare} holds work arrays between products: fresh memory costs more than a transform. */
  private record Transformed(Fourier fourier, Spectrum spectrum, Queue<double[][]> spare) {}

  public HankelBlocks(Markov markov, HankelShape shape) {
    this.shape = shape;
    this.blocks = markov.range(1, shape.horizon());
  }

  public HankelShape shape() {
    return shape;
  }

  /** Some rows of H, as the columns of the result. */
  public Matrix transposedRows(int from, int to) {
    int p = shape.outputs();
    Matrix result = Matrix.zeros(shape.allColumns(), to - from);
    for (int row = from; row < to; ) {
      int count = Math.min(to - row, p - row % p);
      Matrix band = blocks.block(row % p, row / p * shape.inputs(), count, shape.allColumns());
      band.transposeInto(result.columnRange(row - from, row - from + count));
      row += count;
    }
    return result;
  }

  /** H⁻·X. */
  public Matrix times(Matrix x) {
    return correlate(Operand.PLAIN, x, shape.inputs(), shape.outputs(), shape.blockRows());
  }

  /** HᵀY, over all the columns of H. */
  public Matrix transposeTimes(Matrix y) {
    return correlate(
        Operand.TRANSPOSE, y, shape.outputs(), shape.inputs(), shape.blockColumns() + 1);
  }

  /** The Frobenius norm of H⁻. */
  public double norm() {
    int last = shape.blockRows() + shape.blockColumns() - 1;
    int most = Math.min(shape.blockRows(), shape.blockColumns());
    double sum = 0;
    for (int t = 0; t < last; t++) {
      double size = blocks.columnRange(t * shape.inputs(), (t + 1) * shape.inputs()).norm();
      sum += size * size * Math.min(most, Math.min(t + 1, last - t));
    }
    return Math.sqrt(sum);
  }

  private Matrix correlate(Operand form, Matrix x, int heightIn, int heightOut, int length) {
    Transformed own = transformed();
    // Narrow groups stay in the cache, but each one reads the parameters' whole spectrum again.
    int most = Spectrum.multipliesByLoop(shape.outputs(), shape.inputs()) ? 1 : MAX_GROUP;
    Split groups = Split.even(x.columns(), (x.columns() + most - 1) / most);
    int size =
        Spectrum.storageSize(
            own.fourier,
            Math.max(heightIn, heightOut),
            (x.columns() + groups.parts() - 1) / groups.parts());
    double[][] work = own.spare.poll();
    if (work == null || work[0].length < size) {
      work = new double[2][size];
    }
    Matrix result = Matrix.zeros(heightOut * length, x.columns());
    for (int i = 0; i < groups.parts(); i++) {
      Spectrum operand = Spectrum.inStorage(own.fourier, heightIn, groups.length(i), work[0]);
      Spectrum product = Spectrum.inStorage(own.fourier, heightOut, groups.length(i), work[1]);
      operand.transform(own.fourier, x.columnRange(groups.from(i), groups.to(i)));
      product.setProduct(own.spectrum, form, operand, Operand.CONJUGATE);
      product.invertInto(own.fourier, result.columnRange(groups.from(i), groups.to(i)));
    }
    own.spare.add(work);
    return result;
  }

  private synchronized Transformed transformed() {
    if (transformed == null) {
      Fourier fourier =
          Fourier.atLeast(shape.horizon() - 1, Math.max(shape.inputs(), shape.outputs()));
      transformed =
          new Transformed(
              fourier,
              Spectrum.ofBlocks(fourier, blocks, shape.inputs()),
              new ConcurrentLinkedQueue<>());
    }
    return transformed;
  }
}
