package hokalman.internal.hankel;

import hokalman.internal.linalg.Fourier;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Precision;
import hokalman.internal.linalg.Spectrum;
import hokalman.internal.model.Markov;
import java.io.Serial;
import java.io.Serializable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A block Hankel matrix without its repetition: only the Markov parameters that it is made of, or
 * one shard of them.
 */
public final class HankelBlocks implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  private final HankelShape shape;
  private final Markov markov;
  private transient @Nullable Precision asked;
  private transient @Nullable Fourier fourier;
  private transient @Nullable Spectrum spectrum;
  private transient @Nullable Matrix gram;

  /** {@code shape} is that of all the channels. */
  public HankelBlocks(Markov markov, HankelShape shape) {
    this.shape = shape;
    this.markov = markov;
  }

  public HankelShape shape() {
    return shape;
  }

  /**
   * How many of the channels in the rows of M, the {@link HankelShape#upright} matrix, are here.
   */
  int channels() {
    return shape.isWide() ? markov.inputs() : markov.outputs();
  }

  /** Some rows of H, as the columns of the result. Blocks past the horizon are zero. */
  public Matrix transposedRows(int from, int to) {
    int p = markov.outputs();
    int m = markov.inputs();
    Matrix result = Matrix.zeros(m * (shape.blockColumns() + 1), to - from);
    for (int row = from; row < to; ) {
      int count = Math.min(to - row, p - row % p);
      int first = 1 + row / p;
      Matrix band =
          markov.range(first, Math.min(shape.horizon(), first + shape.blockColumns() + 1));
      band.rowRange(row % p, row % p + count)
          .transposeInto(result.block(0, row - from, band.columns(), count));
      row += count;
    }
    return result;
  }

  /** Some rows of M and its next block column, as the columns of the result. */
  Matrix uprightRows(int from, int to) {
    if (!shape.isWide()) {
      return transposedRows(from, to);
    }
    int p = markov.outputs();
    Matrix result = Matrix.zeros(shape.allRows(), to - from);
    for (int column = from; column < to; column++) {
      for (int i = 0, t = 1 + column / markov.inputs();
          i <= shape.blockRows() && t < shape.horizon();
          i++, t++) {
        int input = column % markov.inputs();
        result.block(i * p, column - from, p, 1).assign(markov.at(t).columnRange(input, input + 1));
      }
    }
    return result;
  }

  /** The spectrum, in storage that is lent for it. */
  Spectrum spectrum(Fourier transform, Spectrum.Loans loans) {
    return loans
        .of(transform, markov.outputs(), markov.inputs())
        .setBlocks(transform, markov.range(1, shape.horizon()));
  }

  /** A transform for all the products in this precision, until another is asked for. */
  synchronized Fourier fourier(int series, Precision precision) {
    if (fourier == null || asked != precision) {
      asked = precision;
      spectrum = null;
      fourier = Fourier.atLeast(shape.horizon() - 1, series, precision);
    }
    return fourier;
  }

  /** The spectrum by that transform, which each JVM makes once. */
  synchronized Spectrum spectrum(Fourier transform) {
    if (spectrum == null || spectrum.precision() != transform.precision()) {
      spectrum = Spectrum.ofBlocks(transform, markov.range(1, shape.horizon()), markov.inputs());
    }
    return spectrum;
  }

  /** The {@link HankelGram}, which each JVM makes once, from its first block column. */
  synchronized Matrix gram(Supplier<Matrix> first) {
    if (gram == null) {
      gram = HankelGram.of(this, first.get());
    }
    return gram;
  }
}
