package hokalman.internal.refine;

import hokalman.internal.linalg.Blas;
import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Gramian;
import hokalman.internal.model.ImpulseSpans;
import hokalman.internal.model.Markov;
import hokalman.internal.model.StateSpace;
import hokalman.internal.realize.NoiseFloor;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Refits B and C in turn to all the Markov parameters, by least squares with A fixed. Ho-Kalman
 * reads them off one block each.
 *
 * <p>A refit always lowers the error on the data, if only by fitting noise, and for states under
 * the noise floor that makes the model worse. So only the states that stand above that floor are
 * refitted.
 */
public final class MarkovRefit {
  private static final int MAX_STEPS = 8;

  /** A smaller relative gain in the squared error is not worth another pass. */
  private static final double WORTHWHILE = 1e-3;

  /**
   * Fitting noise gains up to one noise variance for each parameter. A step must gain this many.
   */
  private static final double CHANCE = 0.5;

  private record Summand(Matrix gradient, double error) {}

  private MarkovRefit() {}

  /**
   * State i stands above white noise of a deviation up to {@code tolerableNoise[i]}, which falls
   * with i.
   */
  public static StateSpace of(StateSpace start, Markov g, double[] tolerableNoise) {
    Markov transposed = transpose(g);
    StateSpace system = start;
    int idle = 0;
    for (int step = 0; step < MAX_STEPS && idle < 2; step++) {
      Optional<StateSpace> better =
          step % 2 == 0
              ? refitC(system.dual(), transposed, tolerableNoise).map(StateSpace::dual)
              : refitC(system, g, tolerableNoise);
      // After a step, the same matrix cannot gain again until the other one has moved.
      idle = better.isPresent() ? 1 : idle + 1;
      system = better.orElse(system);
    }
    return system;
  }

  /** Solves for a correction from the residual, so that the normal equations lose no accuracy. */
  private static Optional<StateSpace> refitC(StateSpace system, Markov g, double[] tolerableNoise) {
    List<ImpulseSpans.Span> spans = new ImpulseSpans(system, g.horizon()).list();
    List<Summand> terms =
        spans.parallelStream()
            .map(
                span -> {
                  Matrix residual = span.residual(g);
                  return new Summand(
                      residual.timesTranspose(span.right()), Math.pow(residual.norm(), 2));
                })
            .toList();
    Matrix advance = system.a().power(spans.get(0).to() - spans.get(0).from());
    Matrix gradient = Matrix.zeros(system.outputs(), system.order());
    for (int j = terms.size() - 1; j >= 0; j--) {
      Blas.gemm(1, gradient, false, advance, true, 1, terms.get(j).gradient);
      gradient = terms.get(j).gradient;
    }
    Matrix normal =
        Gramian.finite(system.a(), system.b().timesTranspose(system.b()), g.horizon() - 1);
    if (!normal.isFinite() || !gradient.isFinite()) {
      return Optional.empty();
    }
    double error = terms.stream().mapToDouble(Summand::error).sum();
    // What the model misses of a real response fades with it, and noise does not.
    int late = 3 * terms.size() / 4;
    double lateError = terms.stream().skip(late).mapToDouble(Summand::error).sum();
    double noise =
        Math.sqrt(
            Math.min(error / (g.horizon() - 1), lateError / (g.horizon() - spans.get(late).from()))
                / g.inputs()
                / g.outputs());
    int live = NoiseFloor.countAbove(tolerableNoise, noise);
    if (live == 0) {
      return Optional.empty();
    }
    Matrix change = Matrix.zeros(system.outputs(), system.order());
    Decompositions.solveSemidefinite(
            normal.block(0, 0, live, live), gradient.columnRange(0, live).transpose())
        .transposeInto(change.columnRange(0, live));
    double gain = change.dot(gradient);
    double chance = CHANCE * live * system.outputs() * noise * noise;
    // A gain beyond the whole error is rounding, in normal equations that growing poles have
    // spoilt.
    return gain > Math.max(WORTHWHILE * error, chance) && gain <= error * (1 + 1e-6)
        ? Optional.of(new StateSpace(system.a(), system.b(), system.c().plus(change), system.d()))
        : Optional.empty();
  }

  private static Markov transpose(Markov g) {
    Markov result = Markov.zeros(g.horizon(), g.inputs(), g.outputs());
    IntStream.range(0, g.horizon()).parallel().forEach(t -> g.at(t).transposeInto(result.at(t)));
    return result;
  }
}
