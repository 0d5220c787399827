package hokalman.internal.linalg;

/**
 * A Fourier transform of many real series at once, for convolutions and correlations.
 *
 * <p>A series is a row of a matrix, padded with zeros to the transform's length. Its spectrum is
 * the same row of another matrix, with the real and the imaginary part of frequency f in columns 2f
 * and 2f + 1. Products of spectra are products of sequences wherever the indices stay inside the
 * length. Thread-safe.
 */
public interface Fourier {
  /** The usual discrete transform, at least this long, in double precision. */
  static Fourier atLeast(int length) {
    return new FastFourier(length);
  }

  /**
   * The fastest such transform for about this many series at once, with frequencies of its own. It
   * is in single precision only if that is asked for, and is faster.
   */
  static Fourier atLeast(int length, int series, Precision precision) {
    return isMatrixProduct(length, series) ? byProducts(length, precision) : atLeast(length);
  }

  /** The transform that BLAS does. */
  static Fourier byProducts(int length, Precision precision) {
    return new MatrixFourier(length, precision);
  }

  /** Whether that transform is done by BLAS, and so can be in single precision. */
  static boolean isMatrixProduct(int length, int series) {
    return series >= MatrixFourier.FEWEST_SERIES
        && length <= MatrixFourier.LONGEST
        && !Backend.isJava(Backend.name());
  }

  /** The most work space that a call of such a transform takes. */
  static long workBytes(int length) {
    int band =
        length <= MatrixFourier.LONGEST
            ? MatrixFourier.band(length, Precision.DOUBLE)
            : FastFourier.GROUP;
    return 3L * Double.BYTES * band * length;
  }

  /** That of the series and the spectra that it takes. */
  Precision precision();

  /** The number of complex frequencies kept: about half the length. */
  int frequencies();

  /** In cycles per sample, from 0 to ½. A line above ½ is given as its conjugate. */
  double frequency(int line);

  /** How many series to transform in one call, so that they stay in the processor's cache. */
  int band();

  void forward(Packed series, Packed spectrum);

  /** For a transform in double precision. */
  default void forward(Matrix series, Matrix spectrum) {
    forward(new PackedDoubles(series), new PackedDoubles(spectrum));
  }

  /** Fills {@code series} with the first samples of the inverse. */
  void inverse(Packed spectrum, Packed series);

  /** For a transform in double precision. */
  default void inverse(Matrix spectrum, Matrix series) {
    inverse(new PackedDoubles(spectrum), new PackedDoubles(series));
  }
}
