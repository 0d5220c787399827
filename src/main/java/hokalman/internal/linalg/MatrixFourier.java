package hokalman.internal.linalg;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A Fourier transform of length N = N₀·N₁·… as a few matrix products. It takes several times the
 * operations of an FFT, but does them in BLAS on many series at once, in either precision.
 *
 * <p>The frequencies are k₀ + ½ + N₀·k₁ + N₀·N₁·k₂, for k₀ below N₀/2. Offset by a half, they hold
 * one of each conjugate pair. Stage i sums over the i-th digit of time, the slowest first, and
 * gives kᵢ. The inverse is the transpose, times 2/N.
 */
final class MatrixFourier implements Fourier {
  /** Up to this length two stages are faster than three, whose products are smaller. */
  private static final int TWO_STAGES = 8192;

  /** Beyond this length the last stage's matrices no longer fit the processor's cache. */
  static final int LONGEST = 1 << 17;

  /** With fewer series, BLAS runs far below its rate. */
  static final int FEWEST_SERIES = 16;

  /**
   * Each band packs the stages' matrices for BLAS again, so it is as wide as the last cache allows.
   */
  private static final int BAND_BYTES = 6 << 20;

  private static final int NARROWEST_BAND = 64;
  private static final int WIDEST_BAND = 1024;

  private final Precision precision;
  private final int length;

  /** The product of the factors after N₀. */
  private final int rest;

  /** Sums over every {@code rest}-th sample, for each k₀. */
  private final Packed first;

  /** For each later stage, a square matrix for each of the frequencies so far, side by side. */
  private final List<Packed> later = new ArrayList<>();

  private final int[] twiceFrequencies;

  MatrixFourier(int atLeast, Precision precision) {
    this.precision = precision == Precision.SINGLE ? precision : Precision.DOUBLE;
    int stages = atLeast > TWO_STAGES ? 3 : 2;
    // The first stage is real and mostly reads half the length, so it costs a quarter as much.
    int factor = Math.max(1, (int) Math.round(Math.pow(atLeast / 4.0, 1.0 / stages)));
    rest = stages == 2 ? factor : factor * factor;
    int coarse = 2 * ((atLeast + 2 * rest - 1) / (2 * rest));
    length = coarse * rest;
    double[] cos = new double[4 * length];
    for (int i = 0; i <= length; i++) {
      double value = Math.cos(Math.PI / 2 * i / length);
      cos[i] = value;
      cos[2 * length - i] = -value;
      cos[2 * length + i] = -value;
      cos[(4 * length - i) % cos.length] = value;
    }
    // A quarter turn more gives minus the sine.
    first =
        Packed.of(
            this.precision,
            Matrix.of(
                coarse,
                coarse,
                (a, column) ->
                    cos[(2 * (column | 1) * a * rest + column % 2 * length) % cos.length]));
    int[] twice = IntStream.range(0, coarse / 2).map(k -> 2 * k + 1).toArray();
    for (int stage = 1, step = rest / factor; stage < stages; stage++, step /= factor) {
      int period = 4 * twice.length;
      twice =
          Arrays.stream(twice)
              .flatMap(k -> IntStream.range(0, factor).map(j -> k + period * j))
              .toArray();
      later.add(Packed.of(this.precision, stage(cos, twice, factor, step)));
    }
    twiceFrequencies = twice;
  }

  /** Takes real, then imaginary parts, {@code step} samples apart, to each of these frequencies. */
  private static Matrix stage(double[] cos, int[] twiceFrequencies, int factor, int step) {
    int quarter = cos.length / 4;
    Matrix stage = Matrix.zeros(2 * factor, 2 * twiceFrequencies.length);
    for (int f = 0; f < twiceFrequencies.length; f++) {
      int turn = (int) (2L * twiceFrequencies[f] * step % cos.length);
      for (int b = 0, angle = 0; b < factor; b++, angle = (angle + turn) % cos.length) {
        double minusSine = cos[(angle + quarter) % cos.length];
        stage.set(b, 2 * f, cos[angle]);
        stage.set(b, 2 * f + 1, minusSine);
        stage.set(factor + b, 2 * f, -minusSine);
        stage.set(factor + b, 2 * f + 1, cos[angle]);
      }
    }
    return stage;
  }

  @Override
  public Precision precision() {
    return precision;
  }

  @Override
  public int frequencies() {
    return length / 2;
  }

  @Override
  public double frequency(int line) {
    return Math.min(twiceFrequencies[line], 2 * length - twiceFrequencies[line]) / (2.0 * length);
  }

  @Override
  public int band() {
    return band(length, precision);
  }

  static int band(int length, Precision precision) {
    return Math.max(NARROWEST_BAND, Math.min(WIDEST_BAND, BAND_BYTES / precision.bytes() / length));
  }

  @Override
  public void forward(Packed series, Packed spectrum) {
    int height = series.rows();
    int steps = (series.columns() + rest - 1) / rest;
    try (WorkArray one = new WorkArray(precision, height, length);
        WorkArray other = new WorkArray(precision, height, length)) {
      Packed padded = other.matrix().columnRange(0, steps * rest);
      padded.columnRange(0, series.columns()).assign(series);
      padded.columnRange(series.columns(), padded.columns()).clear();
      Packed sums = one.matrix().reshape(height * rest, first.rows());
      sums.gemm(1, padded.reshape(height * rest, steps), false, first.rowRange(0, steps), false, 0);
      for (int i = 0; i < later.size(); i++) {
        Packed next = i == later.size() - 1 ? spectrum : other.matrix();
        multiply(later.get(i), false, sums, next);
        sums = next;
      }
    }
  }

  @Override
  public void inverse(Packed spectrum, Packed series) {
    int height = series.rows();
    int steps = (series.columns() + rest - 1) / rest;
    try (WorkArray one = new WorkArray(precision, height, length);
        WorkArray other = new WorkArray(precision, height, length)) {
      Packed sums = spectrum;
      for (int i = later.size() - 1; i >= 0; i--) {
        Packed next = i == 0 ? one.matrix() : other.matrix();
        multiply(later.get(i), true, sums, next);
        sums = next;
      }
      Packed padded = other.matrix().columnRange(0, steps * rest);
      padded
          .reshape(height * rest, steps)
          .gemm(
              2.0 / length,
              sums.reshape(height * rest, first.rows()),
              false,
              first.rowRange(0, steps),
              true,
              0);
      series.assign(padded.columnRange(0, series.columns()));
    }
  }

  private static void multiply(Packed stage, boolean transposed, Packed from, Packed to) {
    Packed source = withColumns(from, stage.columns());
    Packed target = withColumns(to, stage.columns());
    for (int at = 0, size = stage.rows(); at < stage.columns(); at += size) {
      target
          .columnRange(at, at + size)
          .gemm(
              1,
              source.columnRange(at, at + size),
              false,
              stage.columnRange(at, at + size),
              transposed,
              0);
    }
  }

  private static Packed withColumns(Packed matrix, int columns) {
    return matrix.columns() == columns
        ? matrix
        : matrix.reshape(matrix.rows() * matrix.columns() / columns, columns);
  }
}
