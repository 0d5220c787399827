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
  /** The usual discrete transform, at least this long. */
  static Fourier atLeast(int length) {
    return new FastFourier(length);
  }

  /** The fastest such transform for about this many series at once, with frequencies of its own. */
  static Fourier atLeast(int length, int series) {
    boolean products = series >= 16 && length <= 8192 && !Backend.isJava(Backend.name());
    return products ? new MatrixFourier(length) : new FastFourier(length);
  }

  /** The number of complex frequencies kept: about half the length. */
  int frequencies();

  void forward(Matrix series, Matrix spectrum);

  /** Fills {@code series} with the first samples of the inverse. May overwrite the spectrum. */
  void inverse(Matrix spectrum, Matrix series);
}
