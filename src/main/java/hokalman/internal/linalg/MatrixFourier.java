package hokalman.internal.linalg;

import java.util.Arrays;

/**
 * A Fourier transform of length N₁·N₂ as two matrix products. It takes several times the operations
 * of an FFT, but does them in BLAS on many series at once, with nothing to gather or to compile.
 *
 * <p>The frequencies are k + ½ + N₁·j, for k below N₁/2. Offset by a half, they hold one of each
 * conjugate pair. The inverse is the transpose, times 2/N.
 */
final class MatrixFourier implements Fourier {
  private static final ThreadLocal<double[][]> SCRATCH =
      ThreadLocal.withInitial(() -> new double[2][0]);

  private final int coarse;
  private final int fine;

  /** Sums over every N₂-th sample, for each k. */
  private final Matrix first;

  /** For each k in turn, combines those N₂ sums for each j. */
  private final Matrix second;

  MatrixFourier(int atLeast) {
    fine = Math.max(1, (int) Math.round(Math.sqrt(atLeast / 4.0)));
    coarse = 2 * ((atLeast + 2 * fine - 1) / (2 * fine));
    int turn = 4 * coarse * fine;
    double[] cos = new double[turn];
    Arrays.setAll(cos, i -> Math.cos(2 * Math.PI * i / turn));
    // A quarter turn more gives minus the sine, and a quarter less the sine.
    first =
        Matrix.of(
            coarse,
            coarse,
            (a, column) -> cos[(2 * (column | 1) * a * fine + column % 2 * turn / 4) % turn]);
    second =
        Matrix.of(
            2 * fine,
            coarse * fine,
            (row, column) -> {
              int twiceFrequency = 2 * (column / (2 * fine)) + 1 + 2 * coarse * (column / 2 % fine);
              return cos[
                  (2 * twiceFrequency * (row % fine) + (4 + column % 2 - row / fine) * turn / 4)
                      % turn];
            });
  }

  @Override
  public int frequencies() {
    return coarse * fine / 2;
  }

  @Override
  public void forward(Matrix series, Matrix spectrum) {
    int height = series.rows();
    int steps = (series.columns() + fine - 1) / fine;
    Matrix padded = scratch(0, height, steps * fine);
    padded.columnRange(0, series.columns()).assign(series);
    Arrays.fill(padded.data(), height * series.columns(), height * steps * fine, 0);
    Matrix sums = scratch(1, height, coarse * fine);
    Blas.gemm(
        1,
        padded.reshape(height * fine, steps),
        false,
        first.rowRange(0, steps),
        false,
        0,
        sums.reshape(height * fine, coarse));
    for (int at = 0, size = 2 * fine; at < coarse * fine; at += size) {
      Blas.gemm(
          1,
          sums.columnRange(at, at + size),
          false,
          second.columnRange(at, at + size),
          false,
          0,
          spectrum.columnRange(at, at + size));
    }
  }

  @Override
  public void inverse(Matrix spectrum, Matrix series) {
    int height = series.rows();
    int steps = (series.columns() + fine - 1) / fine;
    Matrix sums = scratch(1, height, coarse * fine);
    for (int at = 0, size = 2 * fine; at < coarse * fine; at += size) {
      Blas.gemm(
          1,
          spectrum.columnRange(at, at + size),
          false,
          second.columnRange(at, at + size),
          true,
          0,
          sums.columnRange(at, at + size));
    }
    Matrix padded = scratch(0, height, steps * fine);
    Blas.gemm(
        1.0 / frequencies(),
        sums.reshape(height * fine, coarse),
        false,
        first.rowRange(0, steps),
        true,
        0,
        padded.reshape(height * fine, steps));
    series.assign(padded.columnRange(0, series.columns()));
  }

  private static Matrix scratch(int which, int rows, int columns) {
    double[][] own = SCRATCH.get();
    if (own[which].length < rows * columns) {
      own[which] = new double[rows * columns];
    }
    return Matrix.wrap(rows, columns, own[which]);
  }
}
