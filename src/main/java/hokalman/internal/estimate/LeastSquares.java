package hokalman.internal.estimate;

import hokalman.internal.estimate.ConjugateGradients.Iterate;
import hokalman.internal.linalg.Blas;
import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Markov;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import hokalman.internal.records.Records;
import java.util.Arrays;

/** The paper's estimator: regresses each output on the last T inputs, over all rollouts. */
public record LeastSquares(int horizon) implements Estimator {
  /** Beyond this many unknowns for each output, the normal matrix is never formed. */
  static final int MAX_DIRECT = 2100;

  private static final int MAX_ITERATIONS = 1000;

  @Override
  public int lags() {
    return 0;
  }

  @Override
  public Estimate estimate(Records records, EstimateOptions options) {
    return estimate(
        records, horizon, options, (long) horizon * records.inputs() <= MAX_DIRECT, MAX_ITERATIONS);
  }

  @Override
  public double redundancy(Records records, EstimateOptions options) {
    return shape(records, horizon, options).equations(records.lengths())
        / ((double) horizon * records.inputs());
  }

  static Estimate estimate(
      Records records, int horizon, EstimateOptions options, boolean direct, int maxIterations) {
    Lagged shape = shape(records, horizon, options);
    requireEnoughSamples(records, shape, options);
    NormalEquations equations = new NormalEquations(records, shape);
    int size = shape.unknowns();
    // Taking the means out of both sides is the same as fitting an intercept.
    Matrix means = options.offsets() ? equations.regressorMeans() : Matrix.zeros(size, 1);
    Matrix right = equations.crossCorrelation().copy();
    Blas.gemm(-equations.equations(), equations.outputMeans(), false, means, true, 1, right);
    int first = options.zeroFeedthrough() ? shape.inputs() : 0;
    Iterate solution =
        direct
            ? solveDirectly(equations, means, right, first, options.ridge())
            : iterate(
                equations, records.lengths(), means, right, first, options.ridge(), maxIterations);
    Matrix offset =
        options.offsets()
            ? equations.outputMeans().minus(solution.x().times(means))
            : Matrix.zeros(shape.outputs(), 1);
    return new Estimate(
        new Markov(solution.x(), shape.inputs()),
        offset,
        solution.iterations(),
        solution.residual());
  }

  private static Iterate solveDirectly(
      NormalEquations equations, Matrix means, Matrix right, int first, double ridge) {
    Matrix normal = equations.matrix();
    Blas.gemm(-equations.equations(), means, false, means, true, 1, normal);
    int size = normal.rows();
    for (int i = 0; i < size; i++) {
      normal.add(i, i, ridge);
    }
    Matrix g = Matrix.zeros(right.rows(), size);
    Decompositions.solveSemidefinite(
            normal.block(first, first, size - first, size - first),
            right.columnRange(first, size).transpose())
        .transposeInto(g.columnRange(first, size));
    return new Iterate(g, 0, 0);
  }

  private static Iterate iterate(
      NormalEquations equations,
      long[] lengths,
      Matrix means,
      Matrix right,
      int first,
      double ridge,
      int maxIterations) {
    Whitening whitening = new Whitening(equations, lengths, ridge);
    return NormalProduct.with(
        equations,
        product ->
            ConjugateGradients.solve(
                g -> {
                  Matrix image = product.apply(g);
                  Blas.gemm(-equations.equations(), g.times(means), false, means, true, 1, image);
                  image.accumulate(ridge, g);
                  return zeroBefore(first, image);
                },
                residual -> zeroBefore(first, whitening.apply(residual)),
                zeroBefore(first, right),
                maxIterations));
  }

  private static Matrix zeroBefore(int first, Matrix g) {
    g.columnRange(0, first).assign(Matrix.zeros(g.rows(), first));
    return g;
  }

  private static Lagged shape(Records records, int horizon, EstimateOptions options) {
    return new Lagged(
        records.inputs(), records.outputs(), horizon, false, options.zeroInitialState());
  }

  private static void requireEnoughSamples(Records records, Lagged shape, EstimateOptions options) {
    long[] lengths = records.lengths();
    long longest = Arrays.stream(lengths).max().orElse(0);
    if (shape.taps() > longest) {
      throw new BadInput(
          "%s: %s is longer than the longest rollout, which has %d samples to estimate from. Give a"
              + " shorter horizon, or use %s.",
          records.name(),
          Setting.HORIZON.to(shape.taps()),
          longest,
          Setting.ESTIMATOR.to("observer"));
    }
    // From rest, the last lag meets only the first samples of the rollouts that reach it.
    long equations =
        Arrays.stream(lengths).map(length -> Math.max(0, length - shape.history())).sum();
    long needed =
        shape.fromRest() ? shape.inputs() : shape.unknowns() + (options.offsets() ? 1 : 0);
    if (options.ridge() > 0
        || (equations >= needed && shape.equations(lengths) >= shape.unknowns())) {
      return;
    }
    long each = longest - shape.history();
    long fromRest =
        Math.max((shape.unknowns() + longest - 1) / longest, (shape.inputs() + each - 1) / each);
    Phrase cure =
        shape.fromRest()
            ? Phrase.of("%,d rollouts of %,d samples", fromRest, longest)
            : Phrase.of(
                "%,d rollouts of %,d samples, or %,d rollouts with %s if each starts from rest",
                (needed + each - 1) / each, longest, fromRest, Setting.INITIAL_STATE.to("zero"));
    throw new BadInput(
        "%s: too few samples. Least squares for %d inputs over %d lags needs at least %s; there are"
            + " %d. Record more, give a shorter %s, or use %s.",
        records.name(),
        shape.inputs(),
        shape.taps(),
        cure,
        Arrays.stream(lengths).filter(length -> length > 0).count(),
        Setting.HORIZON,
        Setting.ESTIMATOR.to("observer"));
  }
}
