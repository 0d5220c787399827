package hokalman.internal.linalg;

import java.io.Serial;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * The Fourier transform of a sequence of matrices: one complex matrix for each frequency, in the
 * transform's precision.
 *
 * <p>A sequence of r × c matrices comes in one of two layouts. As <em>blocks</em>, they stand side
 * by side in an r × (c·T) matrix. As a <em>stack</em>, they lie below each other in an (r·T) × c
 * matrix.
 */
public final class Spectrum implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  /** Up to this many complex products at each frequency, a loop beats four calls to BLAS. */
  private static final int SMALL = 300;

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

  /** Lends spectra whose entries may be anything, and takes them back when it is closed. */
  public static final class Loans implements AutoCloseable {
    private final List<WorkArray> lent = new ArrayList<>();

    public Spectrum of(Fourier fourier, int rows, int columns) {
      WorkArray scratch =
          new WorkArray(fourier.precision(), rows * columns, 2 * fourier.frequencies());
      lent.add(scratch);
      return new Spectrum(rows, columns, scratch.matrix());
    }

    @Override
    public void close() {
      lent.forEach(WorkArray::close);
    }
  }

  private final int rows;
  private final int columns;

  /** A row for each entry of a matrix. */
  private final Packed storage;

  private Spectrum(int rows, int columns, Packed storage) {
    this.rows = rows;
    this.columns = columns;
    this.storage = storage;
  }

  public static Spectrum zeros(Fourier fourier, int rows, int columns) {
    return new Spectrum(
        rows,
        columns,
        Packed.zeros(fourier.precision(), rows * columns, 2 * fourier.frequencies()));
  }

  /** Transforms blocks that are {@code width} columns wide. */
  public static Spectrum ofBlocks(Fourier fourier, Matrix blocks, int width) {
    return zeros(fourier, blocks.rows(), width).setBlocks(fourier, blocks);
  }

  /** Transforms a stack of matrices that are {@code height} rows high. */
  public static Spectrum ofStack(Fourier fourier, Matrix stack, int height) {
    return zeros(fourier, height, stack.columns()).setStack(fourier, stack);
  }

  /** Overwrites this spectrum with that of some blocks, and returns it. */
  public Spectrum setBlocks(Fourier fourier, Matrix blocks) {
    Matrix all = blocks.reshape(rows * columns, blocks.columns() / columns);
    inBands(
        fourier,
        all.columns(),
        (from, series, own) -> {
          series.assign(all.rowRange(from, from + series.rows()));
          fourier.forward(series, own);
        });
    return this;
  }

  /** Overwrites this spectrum with that of a stack, and returns it. */
  public Spectrum setStack(Fourier fourier, Matrix stack) {
    inBands(
        fourier,
        stack.rows() / rows,
        (from, series, own) -> {
          pairUp(from, series, stack, Packed::assign);
          fourier.forward(series, own);
        });
    return this;
  }

  /** The matrices of the sequence from {@code from} up to but excluding {@code to}, as blocks. */
  public Matrix toBlocks(Fourier fourier, int from, int to) {
    Matrix all = Matrix.zeros(rows * columns, to - from);
    inBands(
        fourier,
        to,
        (first, series, own) -> {
          fourier.inverse(own, series);
          series.columnRange(from, to).copyTo(all.rowRange(first, first + series.rows()));
        });
    return all.reshape(rows, columns * (to - from));
  }

  /** Fills a stack with the first matrices of the sequence. */
  public void toStack(Fourier fourier, Matrix stack) {
    inBands(
        fourier,
        stack.rows() / rows,
        (from, series, own) -> {
          fourier.inverse(own, series);
          pairUp(from, series, stack, Packed::copyTo);
        });
  }

  /**
   * Sets the sequence to zero before {@code from}, and from {@code to} on.
   *
   * @return the first matrix that is left
   */
  public Matrix window(Fourier fourier, int from, int to) {
    Matrix head = Matrix.zeros(rows * columns, 1);
    inBands(
        fourier,
        to,
        (first, series, own) -> {
          fourier.inverse(own, series);
          series.columnRange(0, from).clear();
          series.columnRange(from, from + 1).copyTo(head.rowRange(first, first + series.rows()));
          fourier.forward(series, own);
        });
    return head.reshape(rows, columns);
  }

  public Precision precision() {
    return storage.precision();
  }

  public int columns() {
    return columns;
  }

  public int frequencies() {
    return storage.columns() / 2;
  }

  /** The real part at one frequency. */
  public Matrix real(int frequency) {
    return part(2 * frequency).toMatrix();
  }

  /** The imaginary part at one frequency. */
  public Matrix imaginary(int frequency) {
    return part(2 * frequency + 1).toMatrix();
  }

  /** Adds the product of two spectra, frequency by frequency. */
  public void addProduct(Spectrum a, Operand formA, Spectrum b, Operand formB) {
    multiply(a, formA, b, formB, true);
  }

  /** Overwrites this spectrum with the product of two others, and returns it. */
  public Spectrum setProduct(Spectrum a, Operand formA, Spectrum b, Operand formB) {
    multiply(a, formA, b, formB, false);
    return this;
  }

  /**
   * Adds the product of two spectra if {@code add} is set, and else overwrites this one with it.
   */
  public void multiply(Spectrum a, Operand formA, Spectrum b, Operand formB, boolean add) {
    if ((long) rows * columns * (formA.transposed ? a.rows : a.columns) <= SMALL) {
      if (!add) {
        storage.clear();
      }
      storage.addComplexProducts(
          terms(a, formA, b, formB), a.storage, formA.sign, b.storage, formB.sign);
    } else if (formB.transposed) {
      multiplyByParts(a, formA, b, formB, add);
    } else if (rows >= b.rows) {
      multiplyByTurning(a, formA, b, formB, add);
    } else {
      multiplyAndCombine(a, formA, b, formB, add);
    }
  }

  /**
   * The real and imaginary part lie side by side, and BLAS is far faster on both at once. This
   * takes the product as Re A·B + Im A·(iB), which suits a B that is smaller than the result.
   */
  private void multiplyByTurning(
      Spectrum a, Operand formA, Spectrum b, Operand formB, boolean add) {
    try (WorkArray scratch = new WorkArray(precision(), b.rows, 3 * columns)) {
      Packed three = scratch.matrix();
      Packed minusImaginary = three.columnRange(0, columns);
      Packed real = three.columnRange(columns, 2 * columns);
      Packed imaginary = three.columnRange(2 * columns, 3 * columns);
      Packed turned = three.columnRange(0, 2 * columns);
      Packed plain = three.columnRange(columns, 3 * columns);
      Packed all = three.reshape(3 * b.rows * columns, 1);
      for (int f = 0; f < storage.columns(); f += 2) {
        all.clear();
        minusImaginary.accumulate(-formB.sign, b.part(f + 1));
        real.accumulate(1, b.part(f));
        imaginary.accumulate(formB.sign, b.part(f + 1));
        Packed both = both(f);
        both.gemm(1, a.part(f), formA.transposed, plain, false, add ? 1 : 0);
        both.gemm(formA.sign, a.part(f + 1), formA.transposed, turned, false, 1);
      }
    }
  }

  /** Likewise for a result that is smaller than B: both parts of A times both parts of B. */
  private void multiplyAndCombine(
      Spectrum a, Operand formA, Spectrum b, Operand formB, boolean add) {
    if (!add) {
      storage.clear();
    }
    try (WorkArray scratch = new WorkArray(precision(), rows, 2 * columns)) {
      Packed two = scratch.matrix();
      Packed left = two.columnRange(0, columns);
      Packed right = two.columnRange(columns, 2 * columns);
      for (int f = 0; f < storage.columns(); f += 2) {
        Packed both = b.both(f);
        two.gemm(1, a.part(f), formA.transposed, both, false, 0);
        part(f).accumulate(1, left);
        part(f + 1).accumulate(formB.sign, right);
        two.gemm(formA.sign, a.part(f + 1), formA.transposed, both, false, 0);
        part(f + 1).accumulate(1, left);
        part(f).accumulate(-formB.sign, right);
      }
    }
  }

  private Packed both(int real) {
    return storage.columnRange(real, real + 2).reshape(rows, 2 * columns);
  }

  private void multiplyByParts(Spectrum a, Operand formA, Spectrum b, Operand formB, boolean add) {
    boolean ta = formA.transposed;
    boolean tb = formB.transposed;
    int kept = add ? 1 : 0;
    for (int f = 0; f < storage.columns(); f += 2) {
      Packed realA = a.part(f);
      Packed imaginaryA = a.part(f + 1);
      Packed realB = b.part(f);
      Packed imaginaryB = b.part(f + 1);
      Packed real = part(f);
      Packed imaginary = part(f + 1);
      real.gemm(1, realA, ta, realB, tb, kept);
      imaginary.gemm(formB.sign, realA, ta, imaginaryB, tb, kept);
      imaginary.gemm(formA.sign, imaginaryA, ta, realB, tb, 1);
      real.gemm(-formA.sign * formB.sign, imaginaryA, ta, imaginaryB, tb, 1);
    }
  }

  private int[] terms(Spectrum a, Operand formA, Spectrum b, Operand formB) {
    int inner = formA.transposed ? a.rows : a.columns;
    int[] terms = new int[3 * rows * columns * inner];
    int at = 0;
    for (int k = 0; k < inner; k++) {
      for (int entry = 0; entry < rows * columns; entry++) {
        terms[at++] = entry;
        terms[at++] = a.entry(entry % rows, k, formA);
        terms[at++] = b.entry(k, entry / rows, formB);
      }
    }
    return terms;
  }

  private int entry(int row, int column, Operand form) {
    return form.transposed ? column + row * rows : row + column * rows;
  }

  private Packed part(int index) {
    return storage.columnRange(index, index + 1).reshape(rows, columns);
  }

  /** Pairs the rows of a band with the same series in a stack, a column of the stack at a time. */
  private void pairUp(int from, Packed band, Matrix stack, BiConsumer<Packed, Matrix> copy) {
    for (int at = 0; at < band.rows(); ) {
      int row = (from + at) % rows;
      int column = (from + at) / rows;
      int count = Math.min(rows - row, band.rows() - at);
      copy.accept(
          band.rowRange(at, at + count),
          stack
              .columnRange(column, column + 1)
              .reshape(rows, band.columns())
              .rowRange(row, row + count));
      at += count;
    }
  }

  private interface Band {
    /**
     * {@code series} is room for the series from {@code from} on, and {@code own} their spectra.
     */
    void run(int from, Packed series, Packed own);
  }

  private void inBands(Fourier fourier, int length, Band band) {
    int count = storage.rows();
    int bands = (count + fourier.band() - 1) / fourier.band();
    // BLAS takes rows eight at a time.
    int size = ((count + bands - 1) / bands + 7) / 8 * 8;
    for (int from = 0; from < count; from += size) {
      int height = Math.min(size, count - from);
      try (WorkArray series = new WorkArray(fourier.precision(), height, length)) {
        band.run(from, series.matrix(), storage.rowRange(from, from + height));
      }
    }
  }
}
