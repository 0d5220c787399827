package hokalman.internal.model;

import hokalman.internal.linalg.Matrix;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * The continuous-time model that gives a discrete one when its inputs are held between samples.
 *
 * @param system the matrices of dx/dt = A·x + B·u, y = C·x + D·u
 * @param delays the dead times, in samples, which {@code system} leaves out
 * @param error ‖G − Ĝ‖ / ‖G‖ between the discrete model's Markov parameters and those of this one,
 *     sampled again
 */
public record Continuous(StateSpace system, Delays delays, double error) {
  /** The samples of the impulse response on which a conversion is checked. */
  private static final int HORIZON = 100;

  /** The check takes this many random sums of the inputs, and of the outputs. */
  private static final int PROBES = 4;

  /** A modal form with a larger relative error than this has repeated poles. */
  private static final double ROUNDING = 1e-11;

  /** A conversion may add this error, which is less than that of any measured model. */
  private static final double MOST_ERROR = 1e-4;

  /**
   * The swing between samples that is allowed, relative to the impulse response. A single mode
   * reaches 0.5 at most, and 2 displaces a step response by more than a sample.
   */
  private static final double MOST_SWING = 2;

  /**
   * A part of the model, with time in samples, and its response to the probes.
   *
   * @param miss the response of {@code parts}, sampled again, less the discrete one
   * @param swing how far the step response at each half sample lies from its neighbours' mean
   */
  private record Block(List<StateSpace> parts, Matrix response, Matrix miss, Matrix swing) {}

  /**
   * Converts each diagonal block of A by itself, so a model in modal form costs next to nothing.
   *
   * @throws ArithmeticException with the reason, if there is no such model
   */
  public static Continuous of(Dynamics dynamics, double dt) {
    StateSpace core = dynamics.core();
    if (core.order() == 0) {
      return new Continuous(core, dynamics.delays(), 0);
    }
    Random random = new Random(0);
    Matrix in = probes(core.b(), random);
    Matrix out = probes(core.c().transpose(), random);
    List<Block> blocks = blocks(core).stream().map(each -> convert(each, in, out)).toList();
    double size = sum(blocks.stream().map(Block::response).toList());
    double miss = sum(blocks.stream().map(Block::miss).toList());
    if (!(miss <= MOST_ERROR * size)) {
      throw new ArithmeticException(
          "It has repeated poles at 0, on the negative axis, or among more than "
              + ZeroOrderHold.MOST_STATES
              + " coupled states. Such poles usually stand for a dead time or a finite response.");
    }
    if (sum(blocks.stream().map(Block::swing).toList()) > MOST_SWING * size) {
      throw new ArithmeticException(
          "Its poles cancel only at the samples, so a continuous model would swing widely between"
              + " them. Such poles usually stand for a dead time, or for modes above half the"
              + " sample rate.");
    }
    StateSpace all =
        StateSpace.parallel(
            blocks.stream().flatMap(block -> block.parts.stream()).toList(), core.d());
    return new Continuous(
        new StateSpace(all.a().times(1 / dt), all.b().times(1 / dt), all.c(), all.d()),
        dynamics.delays(),
        miss == 0 ? 0 : miss / size);
  }

  /** The dead times as those of the inputs and outputs, or none if they do not split so. */
  public Shifts shifts() {
    Shifts split = delays.split();
    return delays.less(split).isNone() ? split : Shifts.none(system.outputs(), system.inputs());
  }

  private static Block convert(StateSpace block, Matrix in, Matrix out) {
    Matrix response = probed(block, in, out).markov(HORIZON + 1).range(1, HORIZON + 1);
    Block modal = checked(ZeroOrderHold.undoByModes(block), response, in, out);
    if (modal.miss.norm() <= ROUNDING * response.norm()) {
      return modal;
    }
    return ZeroOrderHold.undoByQuadrature(block)
        .map(whole -> checked(List.of(whole), response, in, out))
        .filter(other -> other.miss.isFinite() && !(modal.miss.norm() <= other.miss.norm()))
        .orElse(modal);
  }

  private static Block checked(List<StateSpace> parts, Matrix response, Matrix in, Matrix out) {
    Markov halves = Markov.zeros(2 * HORIZON + 1, PROBES, PROBES);
    for (StateSpace part : parts) {
      StateSpace sampled = ZeroOrderHold.sample(probed(part, in, out), 0.5);
      halves.blocks().accumulate(1, sampled.markov(2 * HORIZON + 1).blocks());
    }
    // Each column has the step response's rise in the first half of a sample, then in the second.
    int pairs = PROBES * PROBES;
    Matrix rises = halves.range(1, 2 * HORIZON + 1).copy().reshape(2 * pairs, HORIZON);
    Matrix first = rises.rowRange(0, pairs);
    Matrix second = rises.rowRange(pairs, 2 * pairs);
    return new Block(
        parts,
        response,
        first.plus(second).minus(response.copy().reshape(pairs, HORIZON)),
        first.minus(second).times(0.5));
  }

  private static double sum(List<Matrix> terms) {
    return terms.stream().reduce(Matrix::plus).orElseThrow().norm();
  }

  /** Random weights for the columns of a matrix, which make up for their units. */
  private static Matrix probes(Matrix channels, Random random) {
    return Matrix.of(channels.columns(), PROBES, (j, k) -> random.nextGaussian())
        .scaleRows(
            IntStream.range(0, channels.columns())
                .mapToDouble(j -> channels.columnRange(j, j + 1).norm())
                .map(norm -> norm > 0 ? 1 / norm : 0)
                .toArray());
  }

  private static StateSpace probed(StateSpace system, Matrix in, Matrix out) {
    return new StateSpace(
        system.a(),
        system.b().times(in),
        out.transposeTimes(system.c()),
        Matrix.zeros(PROBES, PROBES));
  }

  /** The subsystems whose states do not act on each other. Each has the whole system's D. */
  private static List<StateSpace> blocks(StateSpace core) {
    int[] labels = Registers.components(core.a());
    List<StateSpace> blocks = new ArrayList<>();
    for (int label : IntStream.of(labels).distinct().toArray()) {
      int[] own = IntStream.range(0, labels.length).filter(k -> labels[k] == label).toArray();
      blocks.add(
          new StateSpace(
              Matrix.of(own.length, own.length, (i, k) -> core.a().get(own[i], own[k])),
              Matrix.of(own.length, core.inputs(), (k, j) -> core.b().get(own[k], j)),
              Matrix.of(core.outputs(), own.length, (i, k) -> core.c().get(i, own[k])),
              core.d()));
    }
    return blocks;
  }
}
