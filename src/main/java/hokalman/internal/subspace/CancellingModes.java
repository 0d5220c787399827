package hokalman.internal.subspace;

import hokalman.internal.linalg.Blas;
import hokalman.internal.linalg.Cholesky;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Gramian;
import hokalman.internal.model.Modal;
import hokalman.internal.model.Simulator;
import hokalman.internal.model.StateSpace;
import hokalman.internal.records.Segment;
import java.util.Comparator;
import java.util.List;

/**
 * Finds the false modes above the inputs' band. In closed loop, the inputs there only follow the
 * outputs, so the regression fits the controller's inverse, with many strong modes that cancel
 * within the band. {@link DrivenModes} cannot drop them one by one, since each is needed to cancel
 * the others. They cancel only at the samples, so they would also spoil the continuous-time model.
 */
final class CancellingModes {
  /** The inputs miss modes that they drive with less than this share of a white input's effect. */
  private static final double FAINT = 1e-3;

  /** The inputs fade in over this share of a rollout, since a sudden start rings every mode. */
  private static final double FADE = 0.1;

  /** Samples whose states are held at once. */
  private static final int CHUNK = 2048;

  private CancellingModes() {}

  /**
   * The angle above which the modes are false, or infinity. Their joint response to the recorded
   * inputs, as a sum of squares over the innovations' covariance, is below the Bayesian penalty of
   * log N for each entry of their B. It is also less than that of any one of them, and faint beside
   * their response to white inputs of the same power.
   */
  static double lowestAngle(List<Modal.Mode> modes, List<Segment> sample, Matrix innovations) {
    double angle = Double.POSITIVE_INFINITY;
    if (modes.size() < 3) {
      return angle;
    }
    List<Modal.Mode> falling =
        modes.stream()
            .sorted(Comparator.comparingDouble(CancellingModes::angle).reversed())
            .toList();
    StateSpace all =
        StateSpace.parallel(
            falling.stream().map(Modal.Mode::system).toList(), modes.get(0).system().d());
    Matrix sight = Cholesky.of(innovations).orElseThrow().solveFactorTransposed(all.c());
    Matrix weights = sight.transposeTimes(sight);
    Matrix states = Matrix.zeros(all.order(), all.order());
    Matrix inputs = Matrix.zeros(all.inputs(), all.inputs());
    sample.forEach(rollout -> accumulate(all, rollout.u(), states, inputs));

    double penalty = all.inputs() * Math.log(sample.stream().mapToDouble(Segment::length).sum());
    double least = Double.POSITIVE_INFINITY;
    double weakest = Double.POSITIVE_INFINITY;
    for (int k = 0, end = 0; k + 1 < falling.size() && angle(falling.get(k)) > 0; k++) {
      int first = end;
      end += falling.get(k).order();
      weakest = Math.min(weakest, energy(weights, states, first, end));
      double together = energy(weights, states, 0, end);
      if (together < Math.min(penalty * end, Math.min(least, weakest))
          && together < FAINT * energy(weights, underWhite(all, end, inputs), 0, end)) {
        least = together;
        angle = (angle(falling.get(k)) + angle(falling.get(k + 1))) / 2;
      }
    }
    return angle;
  }

  static double angle(Modal.Mode mode) {
    return Math.abs(mode.pole().getArgument());
  }

  /** Adds a rollout to the sums of x·xᵀ and of u·uᵀ. */
  private static void accumulate(StateSpace system, Matrix u, Matrix states, Matrix inputs) {
    Simulator simulator = new Simulator(system);
    Matrix state = Matrix.zeros(system.order(), 1);
    for (int from = 0; from < u.columns(); from += CHUNK) {
      double[] fade = new double[Math.min(CHUNK, u.columns() - from)];
      for (int t = 0; t < fade.length; t++) {
        double share = (from + t) / (FADE * u.columns());
        fade[t] = share < 1 ? (1 - Math.cos(Math.PI * share)) / 2 : 1;
      }
      Matrix faded = u.columnRange(from, from + fade.length).scaleColumns(fade);
      Matrix x = simulator.states(faded, state);
      Blas.gemm(1, x, false, x, true, 1, states);
      Blas.gemm(1, faded, false, faded, true, 1, inputs);
    }
  }

  /** The sum of x·xᵀ over the first states, for white inputs with this sum of u·uᵀ. */
  private static Matrix underWhite(StateSpace system, int order, Matrix inputs) {
    Matrix b = system.b().rowRange(0, order);
    return Gramian.finite(
        system.a().block(0, 0, order, order), b.times(inputs).timesTranspose(b), CHUNK);
  }

  /** The sum of squares of the whitened outputs of a range of states. */
  private static double energy(Matrix weights, Matrix states, int from, int to) {
    int n = to - from;
    return weights.block(from, from, n, n).dot(states.block(from, from, n, n));
  }
}
