package hokalman.internal.identify;

import hokalman.internal.assess.Feedback;
import hokalman.internal.assess.Jackknife;
import hokalman.internal.assess.ResidualTests;
import hokalman.internal.estimate.EstimatorChoice;
import hokalman.internal.likelihood.Arma;
import hokalman.internal.likelihood.LocalRecords;
import hokalman.internal.likelihood.ScoredSamples;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Dynamics;
import hokalman.internal.model.Simulator;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.Phrase;
import hokalman.internal.realize.Decomposition;
import hokalman.internal.records.Records;
import hokalman.internal.records.Segment;
import hokalman.internal.structure.NoiseSearch;
import hokalman.internal.subspace.SharedModel;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Ho-Kalman's model of all the records, before any prediction-error fit, in scaled channels.
 *
 * @param offsets its operating point [u; y], as a column
 * @param shared the shared-poles model: this one, the one that this was truncated from, or only the
 *     source of its standard errors
 * @param variants this model, and any other way to divide a given order between poles and dead
 *     times
 * @param estimate the Markov parameters that it comes from
 * @param plantOfCut takes a realization of the decomposition, at any order, to a plant
 */
record RealizedModel(
    Dynamics dynamics,
    Matrix offsets,
    Optional<SharedModel> shared,
    Optional<Jackknife> jackknife,
    List<Dynamics> variants,
    Feedback feedback,
    EstimatorChoice estimate,
    Decomposition decomposition,
    UnaryOperator<StateSpace> plantOfCut,
    Phrase orderReason) {

  /**
   * Whether it is the shared-poles model unchanged, so that the Kalman filter and the jackknife are
   * its own.
   */
  boolean isShared() {
    return shared.filter(model -> model.whole().plant().equals(dynamics.core())).isPresent();
  }

  boolean isLeastSquares() {
    return estimate.estimator().lags() == 0;
  }

  /** The jackknife's model without one block, or this model if it has no jackknife of its own. */
  Dynamics without(int block) {
    return shared
        .filter(model -> isShared() && !model.jackknife().isEmpty())
        .map(model -> model.delayed(model.jackknife().get(block).plant()))
        .orElse(dynamics);
  }

  /**
   * Each output's measured less simulated values.
   *
   * @param fitted for each rollout, the first samples that its initial state is fitted to; 0 from
   *     rest
   */
  static double[][] residuals(
      Dynamics model, Matrix offsets, Records sample, IntUnaryOperator fitted) {
    List<Integer> delays =
        IntStream.range(0, sample.inputs()).mapToObj(j -> model.delays().of(0, j)).toList();
    StateSpace system = model.core();
    Simulator simulator = new Simulator(system);
    List<Matrix> parts = new ArrayList<>();
    for (Segment rollout :
        about(sample, offsets, delays, fitted.applyAsInt(0) == 0).segments().collect()) {
      Matrix y = rollout.y();
      int head = Math.min(rollout.length(), fitted.applyAsInt(parts.size()));
      Matrix state = Matrix.zeros(system.order(), 1);
      if (head > 0) {
        state =
            simulator.initialState(
                y.columnRange(0, head)
                    .minus(simulator.run(rollout.u().columnRange(0, head), state)));
      }
      parts.add(y.minus(simulator.run(rollout.u(), state)));
    }
    return Matrix.join(parts).toRows();
  }

  /** With any initial state fitted to all of its rollout. */
  static double[][] residuals(Dynamics model, Matrix offsets, Records sample, boolean fromRest) {
    return residuals(model, offsets, sample, r -> fromRest ? 0 : Integer.MAX_VALUE);
  }

  /**
   * Records on the driver about the operating point, with their inputs delayed. Before a rollout an
   * input is at rest, or else at its first value.
   */
  static Records about(Records sample, Matrix offsets, List<Integer> delays, boolean fromRest) {
    int m = sample.inputs();
    boolean delayed = Collections.max(delays) > 0;
    return sample.map(
        sample.channels(),
        each -> {
          Matrix u = each.u().plusColumn(-1, offsets.rowRange(0, m));
          int[] late = delays.stream().mapToInt(delay -> delay).toArray();
          return each.with(
              !delayed
                  ? u
                  : Matrix.of(
                      m,
                      u.columns(),
                      (j, t) -> t >= late[j] ? u.get(j, t - late[j]) : fromRest ? 0 : u.get(j, 0)),
              each.y().plusColumn(-1, offsets.rowRange(m, offsets.rows())));
        });
  }

  /**
   * The tests of its innovations, or else of its simulation's residuals after whitening by a short
   * autoregression.
   */
  List<ResidualTests> tests(PreparedRecords data) {
    LocalRecords signals = data.signals();
    boolean fromRest = data.options().zeroInitialState();
    double[][] errors;
    if (isShared()) {
      SharedModel model = shared.orElseThrow();
      StateSpace filter = model.whole().predictor().whitening();
      Simulator whitening = new Simulator(filter);
      List<Matrix> parts = new ArrayList<>();
      for (Segment rollout :
          about(data.sample(), offsets, model.delays(), fromRest).segments().collect()) {
        Matrix own = whitening.run(rollout.both(), Matrix.zeros(filter.order(), 1));
        int unsettled = Math.min(own.columns() / 2, fromRest ? 0 : model.memory());
        own.columnRange(0, unsettled).assign(Matrix.zeros(own.rows(), unsettled));
        parts.add(own);
      }
      errors = Matrix.join(parts).toRows();
    } else {

      double[][] residuals = residuals(dynamics, offsets, data.sample(), fromRest);
      errors = whitened(signals, residuals, noise(signals, residuals));
    }
    return ResidualTests.of(signals, errors);
  }

  /** The sum over the outputs of the logarithm of the squared error. */
  static double loss(double[][] residuals) {
    return Stream.of(residuals).mapToDouble(StatUtils::sumSq).map(Math::log).sum();
  }

  /** A short autoregression of each output's residuals. */
  static List<Arma> noise(LocalRecords signals, double[][] residuals) {
    return IntStream.range(0, residuals.length)
        .mapToObj(
            i -> {
              ScoredSamples rows = new ScoredSamples(signals, i, 0);
              return NoiseSearch.quick(rows, rows.at(residuals[i]));
            })
        .toList();
  }

  static double[][] whitened(LocalRecords signals, double[][] residuals, List<Arma> noise) {
    return IntStream.range(0, residuals.length)
        .mapToObj(i -> new ScoredSamples(signals, i, 0).whitened(residuals[i], noise.get(i)))
        .toArray(double[][]::new);
  }

  /** The same model, of records that are known to be taken in open loop. */
  RealizedModel inOpenLoop() {
    return new RealizedModel(
        dynamics,
        offsets,
        shared,
        jackknife,
        variants,
        new Feedback(Feedback.Loop.IMPOSSIBLE, 0, false),
        estimate,
        decomposition,
        plantOfCut,
        orderReason);
  }
}
