package hokalman.internal.estimate;

import hokalman.internal.linalg.Matrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Solves the normal equations X·N = Y of a regression. Each row is a problem of its own; they share
 * products.
 *
 * <p>A step takes as much off the squared error of X, in N's norm, as off the regression's sum of
 * squared residuals. Noise alone gives that error σ² for each unknown, and the residuals show σ².
 * So it can stop once the steps are small beside the estimate's own statistical error.
 */
final class ConjugateGradients {
  /** The preconditioned residual at which a row is solved, relative to its right side. */
  static final double TOLERANCE = 1e-9;

  /** This share of the squared statistical error adds half a percent to that error. */
  private static final double NEGLIGIBLE = 0.01;

  /** The last steps, one in so many of all, stand for those that would follow. */
  private static final int RECENT = 8;

  /** The steps' gains add up to this accuracy, even from products in single precision. */
  private static final double ROUNDING = 1e-6;

  private final UnaryOperator<Matrix> preconditioner;
  private final Matrix y;
  private final @Nullable Squares scatter;
  private final Matrix x;
  private final double[] first;
  private double[] energy;
  private int iterations;

  /** What X has taken off each row's squared residuals, after each step of the last run. */
  private final List<double[]> gained = new ArrayList<>();

  /**
   * What tells the statistical error.
   *
   * @param squares each row's sum of squared residuals for X = 0
   * @param unknownsPerSpare the unknowns of a row, over the equations that it has beyond them
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Squares(double[] squares, double unknownsPerSpare) {}

  /** Without a {@code scatter}, it solves to the last digits. */
  ConjugateGradients(UnaryOperator<Matrix> preconditioner, Matrix y, @Nullable Squares scatter) {
    this.preconditioner = preconditioner;
    this.y = y;
    this.scatter = scatter;
    this.x = Matrix.zeros(y.rows(), y.columns());
    this.first = rowProducts(y, preconditioner.apply(y));
    this.energy = first;
  }

  /** Takes the solution for the first unknowns alone as a start. */
  void startFrom(ConjugateGradients shorter) {
    x.columnRange(0, shorter.x.columns()).assign(shorter.x);
    iterations = shorter.iterations;
  }

  /**
   * Iterates from the solution so far, until that is good enough or the residual is {@code reach}.
   */
  void run(UnaryOperator<Matrix> product, double reach, int maxIterations) {
    Matrix residual = iterations == 0 ? y.copy() : y.minus(product.apply(x));
    Matrix direction = preconditioner.apply(residual);
    energy = rowProducts(residual, direction);
    gained.clear();
    gained.add(rowProducts(x, y.plus(residual)));
    while (!isWithin(reach) && iterations < maxIterations) {
      Matrix image = product.apply(direction);
      double[] step = ratios(energy, rowProducts(direction, image));
      addScaledRows(x, 1, step, direction);
      addScaledRows(residual, -1, step, image);
      iterations++;
      double[] before = gained.get(gained.size() - 1);
      gained.add(
          IntStream.range(0, step.length)
              .mapToDouble(i -> before[i] + step[i] * energy[i])
              .toArray());
      Matrix next = preconditioner.apply(residual);
      double[] nextEnergy = rowProducts(residual, next);
      addScaledRows(next, 1, ratios(nextEnergy, energy), direction);
      direction = next;
      energy = nextEnergy;
    }
  }

  Matrix solution() {
    return x;
  }

  int iterations() {
    return iterations;
  }

  /** The worst row's. */
  double residual() {
    return Math.sqrt(Arrays.stream(ratios(energy, first)).map(Math::abs).max().orElse(0));
  }

  /** Whether every row is good enough, or has a residual of at most this. */
  boolean isWithin(double tolerance) {
    double[] left = ratios(energy, first);
    return IntStream.range(0, left.length)
        .allMatch(i -> Math.abs(left[i]) <= tolerance * tolerance || isWithinNoise(i));
  }

  private boolean isWithinNoise(int row) {
    int steps = gained.size() - 1;
    if (scatter == null || steps < 2) {
      return false;
    }
    double all = gained.get(steps)[row];
    double recent = all - gained.get(Math.max(0, steps - 1 - steps / RECENT))[row];
    // Less what rounding in the steps may have left in the difference.
    double residuals = scatter.squares[row] * (1 - ROUNDING) - all;
    return recent <= NEGLIGIBLE * residuals * scatter.unknownsPerSpare;
  }

  private static double[] ratios(double[] above, double[] below) {
    double[] ratios = new double[above.length];
    Arrays.setAll(ratios, i -> below[i] > 0 ? above[i] / below[i] : 0);
    return ratios;
  }

  private static double[] rowProducts(Matrix a, Matrix b) {
    double[] sums = new double[a.rows()];
    double[] left = a.data();
    double[] right = b.data();
    for (int j = 0; j < a.columns(); j++) {
      for (int i = 0, first = a.start(j), second = b.start(j); i < sums.length; i++) {
        sums[i] += left[first + i] * right[second + i];
      }
    }
    return sums;
  }

  private static void addScaledRows(Matrix target, double sign, double[] factors, Matrix source) {
    double[] to = target.data();
    double[] from = source.data();
    for (int j = 0; j < target.columns(); j++) {
      for (int i = 0, at = target.start(j), fromAt = source.start(j); i < factors.length; i++) {
        to[at + i] += sign * factors[i] * from[fromAt + i];
      }
    }
  }
}
