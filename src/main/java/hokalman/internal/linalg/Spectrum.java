package hokalman.internal.linalg;

import java.io.Serial;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The Fourier transform of a sequence of matrices: one complex matrix for each frequency.
 *
 * <p>A sequence of r × c matrices comes in one of two layouts. As <em>blocks</em>, they stand side
 * by side in an r × (c·T) matrix. As a <em>stack</em>, they lie below each other in an (r·T) × c
 * matrix.
 */
public final class Spectrum implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  /** Up to this many entries in the left factor, a loop beats four calls to BLAS. */
  private static final int SMALL = 16;

  /** How a factor enters a product. */
  public enum Operand {
    PLAIN(false, 1),
    CONJUGATE(false, -1),
    TRANSPOSE(true, 1),
    ADJOINT(true, -1);

    private final boolean transposed;
    private final int sign;

    Operand(boolean transposed, int sign) {
      this.transposed = transposed;
      this.sign = sign;
    }
  }

  private final int rows;
  private final int columns;
  private final int frequencies;
  private final boolean stacked;
  private final Matrix storage;

  private Spectrum(int frequencies, int rows, int columns, boolean stacked, Matrix storage) {
    this.rows = rows;
    this.columns = columns;
    this.frequencies = frequencies;
    this.stacked = stacked;
    this.storage = storage;
  }

  public static Spectrum emptyBlocks(Fourier fourier, int rows, int columns) {
    return new Spectrum(
        fourier.frequencies(),
        rows,
        columns,
        false,
        Matrix.zeros(rows * columns, 2 * fourier.frequencies()));
  }

  public static Spectrum emptyStack(Fourier fourier, int rows, int columns) {
    return inStorage(fourier, rows, columns, new double[storageSize(fourier, rows, columns)]);
  }

  /** A stack in storage of the caller's, whose entries may be anything. */
  public static Spectrum inStorage(Fourier fourier, int rows, int columns, double[] storage) {
    return new Spectrum(
        fourier.frequencies(),
        rows,
        columns,
        true,
        Matrix.wrap(rows * 2 * fourier.frequencies(), columns, storage));
  }

  /** The entries that {@link #inStorage} needs, with the spare column that BLAS's checks want. */
  public static int storageSize(Fourier fourier, int rows, int columns) {
    return Math.toIntExact(2L * rows * fourier.frequencies() * (columns + 1));
  }

  /** Transforms blocks that are {@code width} columns wide, on all cores. */
  public static Spectrum ofBlocks(Fourier fourier, Matrix blocks, int width) {
    Spectrum result = emptyBlocks(fourier, blocks.rows(), width);
    Matrix series = blocks.reshape(blocks.rows() * width, blocks.columns() / width);
    result.inBands(
        (from, to) ->
            fourier.forward(series.rowRange(from, to), result.storage.rowRange(from, to)));
    return result;
  }

  /** Transforms a stack of matrices that are {@code height} rows high. */
  public static Spectrum ofStack(Fourier fourier, Matrix stack, int height) {
    Spectrum result = emptyStack(fourier, height, stack.columns());
    result.transform(fourier, stack);
    return result;
  }

  /** Overwrites this stack with the transform of another. */
  public void transform(Fourier fourier, Matrix stack) {
    for (int j = 0; j < columns; j++) {
      fourier.forward(series(stack, j, rows), series(storage, j, rows));
    }
  }

  /** The first {@code length} matrices of a sequence of blocks. Spoils this spectrum. */
  public Matrix toBlocks(Fourier fourier, int length) {
    Matrix series = Matrix.zeros(rows * columns, length);
    inBands((from, to) -> fourier.inverse(storage.rowRange(from, to), series.rowRange(from, to)));
    return series.reshape(rows, columns * length);
  }

  /** Fills {@code stack} with the first matrices of this one's inverse. Spoils this spectrum. */
  public void invertInto(Fourier fourier, Matrix stack) {
    for (int j = 0; j < columns; j++) {
      fourier.inverse(series(storage, j, rows), series(stack, j, rows));
    }
  }

  /** Whether a left factor of this size is too small for BLAS, and gains nothing from width. */
  public static boolean multipliesByLoop(int rows, int columns) {
    return rows * columns <= SMALL;
  }

  public int frequencies() {
    return frequencies;
  }

  /** A view of the real part at one frequency. */
  public Matrix real(int frequency) {
    return part(2 * frequency);
  }

  /** A view of the imaginary part at one frequency. */
  public Matrix imaginary(int frequency) {
    return part(2 * frequency + 1);
  }

  /** Adds the product of two spectra, frequency by frequency. */
  public void addProduct(Spectrum a, Operand formA, Spectrum b, Operand formB) {
    multiply(a, formA, b, formB, 1);
  }

  /** Overwrites this spectrum with the product of two others. */
  public void setProduct(Spectrum a, Operand formA, Spectrum b, Operand formB) {
    multiply(a, formA, b, formB, 0);
  }

  private void multiply(Spectrum a, Operand formA, Spectrum b, Operand formB, int kept) {
    if (multipliesByLoop(a.rows, a.columns)) {
      if (kept == 0) {
        Arrays.fill(storage.data(), 0, storage.rows() * storage.columns(), 0);
      }
      addSmallProduct(a, formA, b, formB);
      return;
    }
    boolean ta = formA.transposed;
    boolean tb = formB.transposed;
    for (int f = 0; f < frequencies; f++) {
      Blas.gemm(1, a.real(f), ta, b.real(f), tb, kept, real(f));
      Blas.gemm(formB.sign, a.real(f), ta, b.imaginary(f), tb, kept, imaginary(f));
      Blas.gemm(formA.sign, a.imaginary(f), ta, b.real(f), tb, 1, imaginary(f));
      Blas.gemm(-formA.sign * formB.sign, a.imaginary(f), ta, b.imaginary(f), tb, 1, real(f));
    }
  }

  private void addSmallProduct(Spectrum a, Operand formA, Spectrum b, Operand formB) {
    int inner = formA.transposed ? a.rows : a.columns;
    double[] left = a.storage.data();
    double[] right = b.storage.data();
    double[] sum = storage.data();
    int stepA = a.partStep();
    int stepB = b.partStep();
    int step = partStep();
    for (int j = 0; j < columns; j++) {
      for (int i = 0; i < rows; i++) {
        for (int k = 0; k < inner; k++) {
          int atA = a.index(i, k, formA);
          int atB = b.index(k, j, formB);
          int at = index(i, j, Operand.PLAIN);
          for (int f = 0;
              f < frequencies;
              f++, atA += 2 * stepA, atB += 2 * stepB, at += 2 * step) {
            double imaginaryA = formA.sign * left[atA + stepA];
            double imaginaryB = formB.sign * right[atB + stepB];
            sum[at] += left[atA] * right[atB] - imaginaryA * imaginaryB;
            sum[at + step] += left[atA] * imaginaryB + imaginaryA * right[atB];
          }
        }
      }
    }
  }

  private int partStep() {
    return stacked ? rows : rows * columns;
  }

  private int index(int row, int column, Operand form) {
    int columnStep = stacked ? storage.stride() : rows;
    return form.transposed ? column + row * columnStep : row + column * columnStep;
  }

  private Matrix part(int index) {
    return stacked
        ? storage.rowRange(index * rows, (index + 1) * rows)
        : series(storage, index, rows);
  }

  private static Matrix series(Matrix stack, int column, int height) {
    return stack.columnRange(column, column + 1).reshape(height, stack.rows() / height);
  }

  private interface Band {
    void run(int from, int to);
  }

  private void inBands(Band band) {
    int size = 256;
    int count = rows * columns;
    IntStream.range(0, (count + size - 1) / size)
        .parallel()
        .forEach(i -> band.run(i * size, Math.min(count, (i + 1) * size)));
  }
}
