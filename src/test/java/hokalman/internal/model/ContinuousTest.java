package hokalman.internal.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import java.util.List;
import java.util.Random;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ContinuousTest {
  private static final double DT = 0.1;

  @ParameterizedTest
  @ValueSource(doubles = {1e-9, 0.5, 100, -2})
  void aLagKeepsItsRateAndItsGain(double rate) {
    double pole = Math.exp(-rate * DT);
    StateSpace found = convert(single(3 * (1 - pole), new double[] {pole})).system();

    assertThat(found.a().get(0, 0)).isCloseTo(Math.log(pole) / DT, within(1e-14 * Math.abs(rate)));
    assertThat(gain(found)).isCloseTo(3, within(1e-13));
  }

  @Test
  void anIntegratorKeepsItsRate() {
    StateSpace found = convert(single(0.7 * DT, new double[] {1})).system();

    assertThat(found.a().get(0, 0)).isZero();
    assertThat(found.c().times(found.b()).get(0, 0)).isCloseTo(0.7, within(1e-15));
  }

  @Test
  void aFreeMassHasNoModalFormAndIsStillExact() {
    StateSpace mass =
        new StateSpace(
            Matrix.ofRows(new double[] {1, DT}, new double[] {0, 1}),
            Matrix.ofRows(new double[] {DT * DT / 2}, new double[] {DT}),
            Matrix.ofRows(new double[] {1, 0}),
            Matrix.zeros(1, 1));
    StateSpace found = convert(mass).system();

    assertThat(found.a().toArray()).containsExactly(new double[] {0, 0, 1, 0}, within(1e-13));
    assertThat(found.b().toArray()).containsExactly(new double[] {0, 1}, within(1e-13));
  }

  @Test
  void aDenseModelGivesBackTheSystemThatWasSampled() {
    Random random = new Random(1);
    StateSpace truth =
        new StateSpace(
            Matrix.of(12, 12, (i, j) -> 3 * random.nextGaussian() - (i == j ? 12 : 0)),
            Matrix.of(12, 2, (i, j) -> random.nextGaussian() * (j == 0 ? 1e6 : 1)),
            Matrix.of(3, 12, (i, j) -> random.nextGaussian()),
            Matrix.of(3, 2, (i, j) -> i - j));
    StateSpace found = convert(ZeroOrderHold.sample(truth, DT)).system();

    // D, CB, CAB, … are the same in any coordinates.
    assertThat(found.markovError(truth.markov(6))).isLessThan(1e-11);
  }

  @Test
  void aNegativePoleBecomesAPairAtHalfTheSampleRate() {
    StateSpace discrete = single(1, new double[] {-0.5});
    Continuous found = convert(discrete);

    Complex pole = Modal.poles(found.system().a()).get(0);
    assertThat(pole.getReal()).isCloseTo(Math.log(0.5) / DT, within(1e-12));
    assertThat(pole.getImaginary()).isCloseTo(Math.PI / DT, within(1e-12));
    assertThat(gain(found.system())).isCloseTo(1 / 1.5, within(1e-14));
    assertThat(ZeroOrderHold.sample(found.system(), DT).markovError(discrete.markov(30)))
        .isLessThan(1e-13);
  }

  @Test
  void aPoleAtZeroBecomesAFastLagAndItsErrorIsStated() {
    Continuous found = convert(single(2, new double[] {0}));

    assertThat(gain(found.system())).isCloseTo(2, within(1e-10));
    assertThat(found.error()).isBetween(1e-13, 1e-11);
  }

  @Test
  void aDeadTimeThatPolesStandForIsRefused() {
    assertThatThrownBy(() -> convert(single(1, new double[] {0, 1}, new double[] {0, 0})))
        .hasMessageContaining("repeated poles at 0");
    assertThatThrownBy(() -> convert(single(1, new double[] {0.01, 1}, new double[] {0, -0.01})))
        .hasMessageContaining("swing");
  }

  @Test
  void deadTimesGoToTheChannelsOnlyIfTheyAllSplitSo() {
    StateSpace core =
        new StateSpace(
            Matrix.identity(2).times(0.5),
            Matrix.identity(2),
            Matrix.identity(2),
            Matrix.zeros(2, 2));

    assertThat(
            Continuous.of(new Dynamics(core, new Delays(new int[][] {{1, 4}, {3, 6}})), DT)
                .shifts())
        .isEqualTo(new Shifts(List.of(1, 4), List.of(0, 2)));
    assertThat(
            Continuous.of(new Dynamics(core, new Delays(new int[][] {{1, 4}, {3, 5}})), DT)
                .shifts())
        .isEqualTo(Shifts.none(2, 2));
  }

  private static Continuous convert(StateSpace discrete) {
    return Continuous.of(Dynamics.of(discrete), DT);
  }

  /** The input drives the last state, and the output is the first. */
  private static StateSpace single(double drive, double[]... a) {
    int n = a.length;
    return new StateSpace(
        Matrix.ofRows(a),
        Matrix.identity(n).columnRange(n - 1, n).times(drive),
        Matrix.identity(n).rowRange(0, 1),
        Matrix.zeros(1, 1));
  }

  private static double gain(StateSpace continuous) {
    Matrix states = Decompositions.solve(continuous.a(), continuous.b()).orElseThrow();
    return -continuous.c().times(states).get(0, 0);
  }
}
