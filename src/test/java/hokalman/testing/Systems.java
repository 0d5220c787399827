package hokalman.testing;

import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Gaussian;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Markov;
import hokalman.internal.model.RandomSystems;
import hokalman.internal.model.StateSpace;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Known systems, and answers computed the plain way. */
public final class Systems {
  /** A = 0.5, B = 1, C = 1, D = 2, whose Markov parameters are 2, 1, 0.5, 0.25, … */
  public static final StateSpace S = new StateSpace(scalar(0.5), scalar(1), scalar(1), scalar(2));

  private Systems() {}

  public static Matrix scalar(double value) {
    return Matrix.ofRows(new double[] {value});
  }

  public static StateSpace modal(int order, int inputs, int outputs, long seed) {
    return RandomSystems.modal(order, inputs, outputs, 0.97, 0.995, 2, seed);
  }

  public static StateSpace paper(int order, int inputs, int outputs, long seed) {
    return RandomSystems.paper(order, inputs, outputs, 0.95, seed);
  }

  /** Markov parameters by their definition. */
  public static Markov markov(StateSpace system, int horizon) {
    Markov g = Markov.zeros(horizon, system.outputs(), system.inputs());
    g.at(0).assign(system.d());
    Matrix reached = system.b();
    for (int t = 1; t < horizon; t++) {
      g.at(t).assign(system.c().times(reached));
      reached = system.a().times(reached);
    }
    return g;
  }

  public static Markov noisy(StateSpace system, int horizon, double level, long seed) {
    Markov g = markov(system, horizon);
    RandomSystems.addNoise(g, level, seed);
    return g;
  }

  /** One input and one output, with parameter k given by a formula. */
  public static Markov siso(int horizon, IntToDoubleFunction parameter) {
    return new Markov(Matrix.of(1, horizon, (i, k) -> parameter.applyAsDouble(k)), 1);
  }

  /** H with all its block columns, entry by entry. */
  public static Matrix hankel(Markov g, int blockRows) {
    int p = g.outputs();
    int m = g.inputs();
    return Matrix.of(
        p * blockRows,
        m * (g.horizon() - blockRows),
        (i, j) -> g.get(1 + i / p + j / m, i % p, j % m));
  }

  public static double relativeError(Matrix actual, Matrix expected) {
    return actual.minus(expected).norm() / expected.norm();
  }

  public static double markovError(StateSpace model, Markov g) {
    return relativeError(markov(model, g.horizon()).blocks(), g.blocks());
  }

  /** The farthest that a pole of {@code truth} lies from the model's nearest. */
  public static double poleError(StateSpace model, StateSpace truth) {
    Decompositions.Eigen found = Decompositions.eigen(model.a());
    Decompositions.Eigen wanted = Decompositions.eigen(truth.a());
    return IntStream.range(0, truth.order())
        .mapToDouble(
            i ->
                IntStream.range(0, model.order())
                    .mapToDouble(
                        j ->
                            Math.hypot(
                                wanted.real()[i] - found.real()[j],
                                wanted.imaginary()[i] - found.imaginary()[j]))
                    .min()
                    .orElseThrow())
        .max()
        .orElseThrow();
  }

  /** The outputs from state {@code x0}, by the two equations. */
  public static Matrix respond(StateSpace system, Matrix u, Matrix x0) {
    Matrix y = system.d().times(u);
    Matrix x = x0;
    for (int t = 0; t < u.columns(); t++) {
      y.columnRange(t, t + 1).accumulate(1, system.c().times(x));
      x = system.a().times(x).plus(system.b().times(u.columnRange(t, t + 1)));
    }
    return y;
  }

  public static Matrix respond(StateSpace system, Matrix u) {
    return respond(system, u, Matrix.zeros(system.order(), 1));
  }

  public static Matrix white(int channels, int samples, long seed) {
    return new Gaussian(seed, 99).matrix(channels, samples);
  }
}
