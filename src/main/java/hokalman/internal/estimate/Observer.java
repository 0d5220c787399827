package hokalman.internal.estimate;

import hokalman.internal.linalg.Blas;
import hokalman.internal.linalg.Lapack;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Markov;
import hokalman.internal.problem.BadInput;
import hokalman.internal.records.Records;
import java.util.stream.IntStream;

/**
 * The observer estimator (ARX; OKID): y[t] = Σ aᵢ·y[t−i] + Σ bᵢ·u[t−i]. The past outputs stand in
 * for the state, so a few lags serve a record that rings for long, starts away from rest or was
 * taken in closed loop.
 */
public final class Observer {
  /** The most regressors: the normal matrix is formed. */
  public static final int MAX_REGRESSORS = 6000;

  private final Lagged shape;
  private final Matrix coefficients;
  private final Matrix intercept;

  /**
   * Fits the regression.
   *
   * @param fromRest whether to take all signals as zero before a rollout, and so use its first
   *     samples too
   */
  public Observer(Records records, int lags, boolean fromRest, EstimateOptions options) {
    shape = shape(records, lags, fromRest);
    requireEnoughSamples(records, options);
    NormalEquations equations = new NormalEquations(records, shape);
    Matrix gram = equations.matrix();
    int size = shape.unknowns();
    int m = shape.inputs();
    int p = shape.outputs();
    Matrix means = options.offsets() ? equations.regressorMeans() : Matrix.zeros(size, 1);
    Blas.gemm(-equations.equations(), means, false, means, true, 1, gram);
    int[] used =
        IntStream.range(options.zeroFeedthrough() ? m : 0, size)
            .filter(i -> i < m || i >= m + p)
            .toArray();
    Matrix normal =
        Matrix.of(
            used.length,
            used.length,
            (i, j) -> gram.get(used[i], used[j]) + (i == j ? options.ridge() : 0));
    Matrix solution =
        Lapack.solveSemidefinite(
            normal, Matrix.of(used.length, p, (i, j) -> gram.get(used[i], m + j)));
    coefficients = Matrix.zeros(p, size);
    for (int i = 0; i < used.length; i++) {
      solution.rowRange(i, i + 1).transposeInto(coefficients.columnRange(used[i], used[i] + 1));
    }
    intercept = means.rowRange(m, m + p).minus(coefficients.times(means));
  }

  /** How many equations there are for each unknown. */
  public static double redundancy(Records records, int lags, boolean fromRest) {
    Lagged shape = shape(records, lags, fromRest);
    return shape.equations(records.lengths())
        / ((double) shape.channels() * lags + shape.inputs() + 1);
  }

  /** The Markov parameters, by the recursion Gₖ = bₖ + Σ aᵢ·Gₖ₋ᵢ. They may overflow. */
  public Estimate estimate(int horizon) {
    int m = shape.inputs();
    int p = shape.outputs();
    int lags = shape.history();
    Matrix oldestFirst = Matrix.join(IntStream.range(0, lags).mapToObj(i -> a(lags - i)).toList());
    Markov markov = Markov.zeros(horizon, p, m);
    Matrix stack = Matrix.zeros(p * horizon, m);
    for (int k = 0; k < horizon; k++) {
      Matrix next = markov.at(k);
      if (k <= lags) {
        next.assign(coefficients.block(0, k * (m + p), p, m));
      }
      int known = Math.min(k, lags);
      Blas.addProduct(
          oldestFirst.columnRange((lags - known) * p, lags * p),
          stack.rowRange((k - known) * p, k * p),
          next);
      stack.rowRange(k * p, (k + 1) * p).assign(next);
    }
    return new Estimate(markov, level(), 0, 0);
  }

  /** The outputs' steady level. An integrator has none, and that direction is left at zero. */
  private Matrix level() {
    Matrix loop = Matrix.identity(shape.outputs());
    for (int lag = 1; lag < shape.taps(); lag++) {
      loop.accumulate(-1, a(lag));
    }
    double norm = Lapack.norm2(loop);
    return norm > 1e-7 ? Lapack.leastSquares(loop, intercept, 1e-7 / norm) : intercept.times(0);
  }

  private Matrix a(int lag) {
    return coefficients.block(
        0, lag * shape.channels() + shape.inputs(), shape.outputs(), shape.outputs());
  }

  private static Lagged shape(Records records, int lags, boolean fromRest) {
    return new Lagged(records.inputs(), records.outputs(), lags + 1, true, fromRest);
  }

  private void requireEnoughSamples(Records records, EstimateOptions options) {
    if ((long) shape.channels() * shape.history() > MAX_REGRESSORS) {
      throw new BadInput(
          "The observer regresses on at most %d past values, and %d lags of %d channels are more."
              + " Give fewer --observer-lags, or use --estimator ols.",
          MAX_REGRESSORS, shape.history(), shape.channels());
    }
    double redundancy = redundancy(records, shape.history(), shape.fromRest());
    if (redundancy == 0 || (redundancy < 1 && options.ridge() == 0)) {
      throw new BadInput(
          "%s: too few samples. The observer with %d lags needs at least %,d after the first %d of"
              + " each rollout, and there are %,d. Record more, or use fewer lags or channels.",
          records.name(),
          shape.history(),
          shape.channels() * shape.history() + shape.inputs() + 1,
          shape.firstEquation(),
          shape.equations(records.lengths()));
    }
  }
}
