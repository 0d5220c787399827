package hokalman.internal.estimate;

import hokalman.internal.linalg.Matrix;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/**
 * Solves X·N = Y for a positive definite N. Each row is a problem of its own; they share products.
 */
final class ConjugateGradients {
  /** The preconditioned residual at which a row is solved, relative to its right side. */
  static final double TOLERANCE = 1e-9;

  private ConjugateGradients() {}

  /** {@code residual} is the worst row's. */
  record Iterate(Matrix x, int iterations, double residual) {}

  static Iterate solve(
      UnaryOperator<Matrix> product,
      UnaryOperator<Matrix> preconditioner,
      Matrix y,
      int maxIterations) {
    Matrix x = Matrix.zeros(y.rows(), y.columns());
    Matrix residual = y.copy();
    Matrix direction = preconditioner.apply(residual);
    double[] first = rowProducts(residual, direction);
    double[] energy = first;
    int iterations = 0;
    while (worst(energy, first) > TOLERANCE && iterations < maxIterations) {
      iterations++;
      Matrix image = product.apply(direction);
      double[] step = ratios(energy, rowProducts(direction, image));
      addScaledRows(x, 1, step, direction);
      addScaledRows(residual, -1, step, image);
      Matrix next = preconditioner.apply(residual);
      double[] nextEnergy = rowProducts(residual, next);
      addScaledRows(next, 1, ratios(nextEnergy, energy), direction);
      direction = next;
      energy = nextEnergy;
    }
    return new Iterate(x, iterations, worst(energy, first));
  }

  private static double worst(double[] energy, double[] first) {
    return Math.sqrt(Arrays.stream(ratios(energy, first)).map(Math::abs).max().orElse(0));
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
