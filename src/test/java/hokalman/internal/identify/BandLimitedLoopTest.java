package hokalman.internal.identify;

import static org.assertj.core.api.Assertions.assertThat;

import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Modal;
import hokalman.internal.model.Simulator;
import hokalman.internal.model.StateSpace;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.records.Records;
import hokalman.internal.subspace.SharedModel;
import hokalman.internal.subspace.SharedPoles;
import hokalman.testing.Systems;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.ComplexUtils;
import org.junit.jupiter.api.Test;

/** Above the band of a loop's test signal, the records show only the controller. */
class BandLimitedLoopTest {
  private static final int SAMPLES = 6000;

  private final StateSpace truth =
      StateSpace.parallel(
          IntStream.rangeClosed(1, 5)
              .mapToObj(
                  k ->
                      new StateSpace(
                          Modal.multiplier(ComplexUtils.polar2Complex(0.98, 0.3 * k), 2),
                          Systems.white(2, 3, k),
                          Systems.white(3, 2, 10 + k),
                          Matrix.zeros(3, 3)))
              .toList(),
          Matrix.zeros(3, 3));

  @Test
  void thePlantHasNoFalseModeAboveTheBand() {
    SharedModel.Realization found = realized(2.4);

    assertThat(found.predictor().system().markovError(truth.markov(200))).isGreaterThan(0.1);
    assertThat(found.plant().order()).isEqualTo(truth.order());
    assertThat(found.plant().markovError(truth.markov(200))).isLessThan(0.01);
  }

  @Test
  void trueModesAboveTheBandKeepTheirShareOfTheResponseWithinIt() {
    Matrix u = multisines(new Rig(2), 1);
    Matrix error = Systems.respond(realized(1.05).plant(), u).minus(Systems.respond(truth, u));

    assertThat(error.columnRange(SAMPLES / 2, SAMPLES).norm())
        .isLessThan(0.005 * Systems.respond(truth, u).columnRange(SAMPLES / 2, SAMPLES).norm());
  }

  /** The shared-poles model, from a test signal that reaches this angle. */
  private SharedModel.Realization realized(double band) {
    Matrix u = multisines(new Rig(1), band);
    Matrix y = Systems.white(3, SAMPLES, 20).times(0.1);
    Matrix state = Matrix.zeros(truth.order(), 1);
    Simulator plant = new Simulator(truth);
    for (int t = 0; t < SAMPLES; t++) {
      y.columnRange(t, t + 1).accumulate(1, truth.c().times(state));
      u.columnRange(t, t + 1).accumulate(-0.002, y.columnRange(t, t + 1));
      plant.run(u.columnRange(t, t + 1), state);
    }
    Records records = Rig.records(1, List.of(u.toRows()), List.of(y.toRows()));
    return SharedPoles.correlate(
            new SharedPoles.Setup(
                records,
                records.segments().collect(),
                null,
                0,
                EstimateOptions.DEFAULTS,
                RealizeOptions.DEFAULTS,
                null))
        .orElseThrow()
        .realize(List.of(), false)
        .whole();
  }

  /** Three sums of tones with random frequencies and phases. */
  private static Matrix multisines(Rig rig, double band) {
    Matrix u = Matrix.zeros(3, SAMPLES);
    for (int k = 0; k < 900; k++) {
      double angle = rig.between(0, band);
      double phase = rig.between(0, 2 * Math.PI);
      u.rowRange(k % 3, k % 3 + 1)
          .accumulate(0.08, Matrix.of(1, SAMPLES, (one, t) -> Math.cos(angle * t + phase)));
    }
    return u;
  }
}
