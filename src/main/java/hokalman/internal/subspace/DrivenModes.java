package hokalman.internal.subspace;

import hokalman.internal.estimate.Significance;
import hokalman.internal.linalg.Blas;
import hokalman.internal.linalg.Cholesky;
import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Gramian;
import hokalman.internal.model.Modal;
import hokalman.internal.model.Predictor;
import hokalman.internal.model.StateSpace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Separates the modes that the inputs drive from those that only noise drives. A drift has states
 * too, and the estimation errors in their rows of B would give large false gains.
 *
 * <p>With A, C and K fixed, the predictions are linear in B. For white inputs of unit power, the
 * information matrix of each column of B is N times the observability Gramian of the whitened
 * Kalman filter. That gives each mode a Wald statistic. The weakest modes are dropped one by one,
 * and the rest of B is corrected each time as least squares would.
 */
final class DrivenModes {
  /** Eigenvectors with a larger condition number would cost the model half its digits. */
  private static final double WORST_CONDITION = 1e8;

  /**
   * The filter's memory is about its ARX model's lags, so the Gramian's sum ends at a few of them.
   */
  private static final int MEMORIES = 8;

  private final Predictor predictor;
  private final Modal modal;

  /** Whether the eigenvectors are well enough conditioned for the modes to be told apart. */
  private final boolean separable;

  /** The covariance of a column of the modal B. Dropping a mode updates both in place. */
  private final Matrix covariance;

  /** The modes that are still in the plant. */
  private final List<Candidate> kept = new ArrayList<>();

  /** A mode, with a row that holds N times each input's spectral density at its pole. */
  private record Candidate(Modal.Mode mode, Matrix powers) {}

  /** {@code correlations} has each input's autocorrelation, from lag 0. */
  DrivenModes(Predictor predictor, double[][] correlations, double count) {
    StateSpace system = predictor.system();
    this.predictor = predictor;
    this.modal = Modal.of(system);
    this.separable = modal.b().norm() < WORST_CONDITION * system.b().norm();
    Matrix sight =
        Cholesky.of(predictor.covariance()).orElseThrow().solveFactorTransposed(system.c());
    Matrix gramian =
        Gramian.driven(
            system.a().minus(predictor.gain().times(system.c())).transpose(),
            sight.transpose(),
            (long) MEMORIES * correlations[0].length);
    this.covariance =
        Decompositions.solveSemidefinite(
            modal.vectors().transposeTimes(gramian).times(modal.vectors()),
            Matrix.identity(system.order()));
    Matrix ofInputs = Matrix.ofRows(Arrays.copyOf(correlations, system.inputs()));
    for (Modal.Mode mode : modal.modes()) {
      Matrix densities = fejerWeights(mode.pole(), ofInputs.columns()).timesTranspose(ofInputs);
      kept.add(new Candidate(mode, densities.times(count)));
    }
  }

  /**
   * Drops the weakest mode while its {@link #evidence} is below a level and at least so many states
   * would remain.
   */
  void dropBelow(double level, int fewestStates) {
    while (separable) {
      Candidate weakest = weakest();
      int states = kept.stream().mapToInt(each -> each.mode.order()).sum();
      if (!(evidence(weakest) < level) || states - weakest.mode.order() < fewestStates) {
        return;
      }
      drop(weakest);
    }
  }

  /**
   * The plant with the remaining modes whose poles lie below an angle, in modal form. If there are
   * none, or the modes are not separable, it has all the states.
   */
  StateSpace plant(double angle) {
    List<StateSpace> parts =
        modes().stream()
            .filter(mode -> CancellingModes.angle(mode) < angle)
            .map(Modal.Mode::system)
            .toList();
    StateSpace system = predictor.system();
    return parts.isEmpty() ? system : StateSpace.parallel(parts, system.d());
  }

  /** The remaining modes, or none if they are not separable. */
  List<Modal.Mode> modes() {
    return separable ? kept.stream().map(Candidate::mode).toList() : List.of();
  }

  /** The predictor with all the states. The inputs drive only the remaining modes. */
  Predictor predictor() {
    StateSpace system = predictor.system();
    return separable
        ? new Predictor(
            new StateSpace(system.a(), modal.vectors().times(modal.b()), system.c(), system.d()),
            predictor.gain(),
            predictor.covariance())
        : predictor;
  }

  /** The significance of each remaining mode. */
  List<SharedModel.Significant> significances() {
    return kept.stream()
        .map(each -> new SharedModel.Significant(each.mode.pole(), Math.sqrt(evidence(each))))
        .toList();
  }

  /**
   * A mode's Wald statistic, scaled to be about 1 for a mode that no input drives. It is the larger
   * of the mean over the m inputs and of their maximum divided by 1 + 2·ln m, which is about the
   * maximum of m χ² variables.
   */
  private double evidence(Candidate candidate) {
    Modal.Mode mode = candidate.mode;
    double[] wald = Significance.waldByColumn(mode.b(), covariance(mode));
    Arrays.setAll(wald, j -> wald[j] * Math.max(0, candidate.powers.get(0, j)) / mode.order());
    return Math.max(StatUtils.mean(wald), StatUtils.max(wald) / (1 + 2 * Math.log(wald.length)));
  }

  private Candidate weakest() {
    double[] evidence = kept.stream().mapToDouble(this::evidence).toArray();
    return kept.get(
        IntStream.range(0, evidence.length)
            .reduce((a, c) -> evidence[c] < evidence[a] ? c : a)
            .orElseThrow());
  }

  /** Conditions B and its covariance on this mode's rows being zero. */
  private void drop(Candidate candidate) {
    Modal.Mode mode = candidate.mode;
    Matrix cross = covariance.rowRange(mode.first(), mode.end()).copy();
    Matrix slopes = Decompositions.solveSemidefinite(covariance(mode), cross);
    Blas.gemm(-1, slopes, true, mode.b().copy(), false, 1, modal.b());
    Blas.gemm(-1, slopes, true, cross, false, 1, covariance);
    mode.b().assign(Matrix.zeros(mode.order(), mode.b().columns()));
    kept.removeIf(each -> each.mode.first() == mode.first());
  }

  private Matrix covariance(Modal.Mode mode) {
    return covariance.block(mode.first(), mode.first(), mode.order(), mode.order());
  }

  /**
   * The Fejér weights (1 − τ/T)·Re λ^τ, which take an autocorrelation to its density at a pole λ.
   */
  private static Matrix fejerWeights(Complex pole, int terms) {
    double radius = Math.min(1, pole.abs());
    double angle = pole.getArgument();
    return Matrix.of(
        1,
        terms,
        (one, lag) ->
            lag == 0
                ? 1
                : 2 * (1 - (double) lag / terms) * Math.pow(radius, lag) * Math.cos(lag * angle));
  }
}
