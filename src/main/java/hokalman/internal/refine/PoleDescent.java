package hokalman.internal.refine;

import hokalman.internal.hankel.MarkovShards;
import hokalman.internal.linalg.Blas;
import hokalman.internal.linalg.Cholesky;
import hokalman.internal.linalg.Matrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import org.apache.commons.math3.complex.Complex;

/**
 * Fits a sum of modes to Markov parameters by least squares. Levenberg-Marquardt steps move the
 * poles, with the side that has more channels projected out (variable projection, with Kaufman's
 * Jacobian). The other side is refitted between the steps.
 *
 * <p>Each mode has rank one, so every normal matrix is a Hadamard product of n × n Gram matrices,
 * and the data enter only through {@link ModalSums}. Below, the projected side is called C.
 */
final class PoleDescent {
  private static final int MOST_STEPS = 50;
  private static final int FEWEST_STEPS = 2;

  /** The operations that the steps may take in all: a few seconds of one core. */
  private static final double BUDGET = 6e10;

  /** A step that lowers the squared error by less than this fraction is the last. */
  private static final double WORTHWHILE = 5e-4;

  /**
   * On noisy data that fraction may still be much of the model's own error, which is about one
   * noise variance for each parameter. So a step must also gain less than this share of that.
   */
  private static final double SHARE_OF_VARIANCE = 0.02;

  /** The least ridge on the normal matrix, relative to its diagonal: just above its rounding. */
  private static final double LEAST_RIDGE = 1e-13;

  /** Each failed trial takes five times the damping, so these reach 1 from the least. */
  private static final int TRIALS = 7;

  private static final double LEAST_DAMPING = 1e-4;

  private final MarkovShards g;
  private final boolean transposed;
  private final double total;
  private final double ridge;

  /** The largest radius that each pole may take. */
  private final double[] ceilings;

  /** Modes whose C is the best for their poles and their B. {@code loss} is the squared error. */
  private record Fit(
      ModeSum modes, ModalGrams grams, Cholesky normal, ModalSums sums, double loss) {}

  private PoleDescent(MarkovShards g, ModeSum start, double noise) {
    this.g = g;
    this.transposed = g.inputs() > g.outputs();
    this.total = Arrays.stream(g.norms()).skip(1).map(norm -> norm * norm).sum();
    int length = g.horizon() - 1;
    // A mode of the start's mean energy costs as much as the noise of one sample. That keeps
    // neighbouring modes from growing large and cancelling.
    double mean =
        start.modes().stream()
            .mapToDouble(mode -> Math.pow(mode.norm(length), 2))
            .average()
            .orElseThrow();
    this.ridge = Math.max(LEAST_RIDGE, noise * noise / mean);
    // A stable pole may lose half its damping, or as much as still lets it decay by e within the
    // horizon. The data say little of what rings on after them.
    this.ceilings =
        start.poles().stream()
            .mapToDouble(Complex::abs)
            .map(r -> r < 1 ? Math.max((1 + r) / 2, Math.exp(-1.0 / length)) : Double.MAX_VALUE)
            .toArray();
  }

  /**
   * The fitted modes, or empty if their normal equations overflow.
   *
   * @param noise the deviation of the noise on each sample
   */
  static Optional<ModeSum> fit(ModeSum start, MarkovShards g, double noise) {
    PoleDescent descent = new PoleDescent(g, start, noise);
    return descent.transposed ? descent.from(start.dual()).map(ModeSum::dual) : descent.from(start);
  }

  private Optional<ModeSum> from(ModeSum start) {
    Optional<Fit> first = project(start, grams(start), transposed).map(this::alternate);
    if (first.isEmpty()) {
      return Optional.empty();
    }
    Fit fit = first.get();
    double n = start.c().columns();
    double samples = (g.horizon() - 1.0) * g.inputs() * g.outputs();
    double enough =
        Math.min(WORTHWHILE, SHARE_OF_VARIANCE * n * (g.inputs() + g.outputs()) / samples);
    double work = 10 * n * n * n + 12 * n * samples;
    double damping = 1e-2;
    for (int step = 0; step < Math.min(MOST_STEPS, Math.max(FEWEST_STEPS, BUDGET / work)); step++) {
      Fit before = fit;
      DoubleFunction<Optional<ModeSum>> moves = moves(before);
      for (int trial = 0; trial < TRIALS && fit.loss >= before.loss; trial++) {
        Optional<Fit> better =
            moves
                .apply(damping)
                .flatMap(moved -> project(moved, grams(moved), transposed))
                .filter(tried -> tried.loss < before.loss);
        fit = better.map(this::alternate).orElse(before);
        damping = better.isPresent() ? Math.max(LEAST_DAMPING, damping / 3) : 5 * damping;
      }
      if (before.loss - fit.loss <= enough * Math.abs(before.loss)) {
        break;
      }
    }
    return Optional.of(fit.modes);
  }

  private ModalGrams grams(ModeSum modes) {
    return ModalGrams.of(modes.poles(), g.horizon() - 1);
  }

  /** Refits B, and then C again. With one channel, B has nothing that C cannot give. */
  private Fit alternate(Fit fit) {
    return fit.modes.b().rows() == 1
        ? fit
        : project(fit.modes.dual(), fit.grams, !transposed)
            .flatMap(other -> project(other.modes.dual(), fit.grams, transposed))
            .filter(again -> again.loss < fit.loss)
            .orElse(fit);
  }

  /** Solves for C. */
  private Optional<Fit> project(ModeSum modes, ModalGrams grams, boolean ofTranspose) {
    Matrix channels = modes.b().transposeTimes(modes.b());
    return factor(ModalGrams.hadamard(grams.powers(), channels), ridge)
        .map(
            normal -> {
              ModalSums sums = ModalSums.of(g, modes, ofTranspose);
              Matrix x = normal.solve(sums.powers());
              ModeSum solved = modes.withShapes(ModeSum.conjugate(x.transpose()));
              return new Fit(solved, grams, normal, sums, total - x.dot(sums.powers()));
            })
        .filter(fit -> Double.isFinite(fit.loss));
  }

  /** The modes after a step of the poles, for each damping. */
  private DoubleFunction<Optional<ModeSum>> moves(Fit fit) {
    Matrix c = fit.modes.c();
    Matrix channels = fit.modes.b().transposeTimes(fit.modes.b());
    Matrix mixed = ModalGrams.hadamard(fit.grams.mixed(), channels);
    Matrix explained = fit.normal.solveFactorTransposed(mixed);
    Matrix projected = ModalGrams.hadamard(fit.grams.slopes(), channels);
    Blas.gemm(-1, explained, true, explained, false, 1, projected);
    Matrix curvature = ModalGrams.hadamard(projected, c.transposeTimes(c));
    // The sums of the residual against the slopes, times each mode's shape.
    Matrix residual =
        fit.sums.slopes().minus(mixed.transposeTimes(ModeSum.conjugate(c).transpose()));
    Matrix gradient = Matrix.zeros(c.columns(), 1);
    for (int k = 0; k < c.columns(); k += 2) {
      Matrix parts = residual.rowRange(k, k + 2).times(c.columnRange(k, k + 2));
      gradient.set(k, 0, parts.get(0, 0) - parts.get(1, 1));
      gradient.set(k + 1, 0, parts.get(0, 1) + parts.get(1, 0));
    }
    return damping ->
        factor(curvature.copy(), damping).map(normal -> moved(fit.modes, normal.solve(gradient)));
  }

  /** {@code step} is the conjugate of each pole's change. */
  private ModeSum moved(ModeSum modes, Matrix step) {
    List<Complex> poles = new ArrayList<>();
    for (int k = 0; k < ceilings.length; k++) {
      double across = modes.orders().get(k) == 2 ? -step.get(2 * k + 1, 0) : 0;
      Complex pole = modes.poles().get(k).add(new Complex(step.get(2 * k, 0), across));
      poles.add(pole.abs() > ceilings[k] ? pole.multiply(ceilings[k] / pole.abs()) : pole);
    }
    return modes.withPoles(poles);
  }

  /**
   * Factors a normal matrix in place, with its diagonal raised by this fraction. A parameter with
   * no effect, such as a real mode's imaginary part, gets a 1 there and so stays zero.
   */
  private static Optional<Cholesky> factor(Matrix normal, double raise) {
    for (int k = 0; k < normal.rows(); k++) {
      normal.set(k, k, normal.get(k, k) > 0 ? (1 + raise) * normal.get(k, k) : 1);
    }
    return Cholesky.overwriting(normal);
  }
}
