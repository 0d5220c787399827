package hokalman.internal.model;

import static hokalman.testing.Systems.scalar;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import hokalman.internal.linalg.Matrix;
import hokalman.testing.Systems;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NormsTest {
  @Test
  void firstOrderSystemInClosedForm() {
    assertThat(Norms.hinf(Systems.S)).isCloseTo(4, withinPercentage(1e-6));
    assertThat(Norms.h2(Systems.S)).isCloseTo(Math.sqrt(4 + 4 / 3.0), withinPercentage(1e-10));
  }

  /** 1 / (z² − 2r·cos θ·z + r²) peaks at 1 / ((1 − r²)·sin θ). */
  @ParameterizedTest
  @ValueSource(doubles = {0.2, 1e-2, 1e-5, 1e-7})
  void resonatorInClosedForm(double damping) {
    double angle = 1.1;
    double r = Math.exp(-damping * angle);
    StateSpace resonator =
        new StateSpace(
            Matrix.ofRows(new double[] {2 * r * Math.cos(angle), -r * r}, new double[] {1, 0}),
            Matrix.ofRows(new double[] {1}, new double[] {0}),
            Matrix.ofRows(new double[] {0, 1}),
            scalar(0));
    assertThat(Norms.hinf(resonator))
        .isCloseTo(1 / ((1 - r * r) * Math.sin(angle)), withinPercentage(1e-5));
  }

  @Test
  void isNeverBelowAFineGridNorFarAboveIt() {
    for (int seed = 0; seed < 8; seed++) {
      StateSpace system = RandomSystems.modal(9 + 4 * seed, 3, 2, 0.3, 0.9, 1, seed);
      FrequencyResponse response = new FrequencyResponse(system);
      double grid =
          IntStream.rangeClosed(0, 1500)
              .mapToDouble(i -> response.at(Math.PI * i / 1500).gains()[0])
              .max()
              .orElseThrow();
      assertThat(Norms.hinf(system)).isBetween(grid * (1 - 1e-8), grid * (1 + 1e-4));
      assertThat(Norms.h2(system))
          .isCloseTo(Systems.markov(system, 500).blocks().norm(), withinPercentage(1e-9));
    }
  }

  @Test
  void theResponseIsTheTransformOfTheMarkovParameters() {
    StateSpace system = RandomSystems.paper(41, 2, 3, 0.8, 0);
    Markov g = Systems.markov(system, 300);
    Matrix real = Matrix.zeros(3, 2);
    Matrix imaginary = Matrix.zeros(3, 2);
    for (int t = 0; t < 300; t++) {
      real.accumulate(Math.cos(0.7 * t), g.at(t));
      imaginary.accumulate(-Math.sin(0.7 * t), g.at(t));
    }
    FrequencyResponse.Phasors value = new FrequencyResponse(system).at(0.7);
    assertThat(Systems.relativeError(value.real(), real)).isLessThan(1e-12);
    assertThat(Systems.relativeError(value.imaginary(), imaginary)).isLessThan(1e-12);
  }

  @Test
  void aSmallDifferenceKeepsItsDigits() {
    StateSpace system = Systems.modal(12, 2, 2, 0);
    StateSpace near =
        new StateSpace(
            system.a(), system.b().times(1 + 1e-8), system.c(), system.d().times(1 + 1e-8));
    assertThat(Norms.hinf(Norms.difference(near, system)) / Norms.hinf(system))
        .isCloseTo(1e-8, withinPercentage(0.01));
    assertThat(Norms.h2(Norms.difference(near, system)) / Norms.h2(system))
        .isCloseTo(1e-8, withinPercentage(0.01));
    assertThat(Norms.hinf(Norms.difference(system, system)) / Norms.hinf(system)).isLessThan(1e-12);
  }

  @Test
  void anUnstableSystemHasNoFiniteNorm() {
    StateSpace growing = new StateSpace(scalar(1.02), scalar(1), scalar(1), scalar(0));
    assertThat(Norms.hinf(growing)).isInfinite();
    assertThat(Norms.h2(growing)).isInfinite();
  }

  @Test
  void anUnstableSystemHasAFinitePeakOnTheCircle() {
    StateSpace growing =
        new StateSpace(
            Systems.scalar(1.25), Systems.scalar(1), Systems.scalar(1), Systems.scalar(0));
    assertThat(Norms.peakGain(growing)).isCloseTo(4, within(1e-7));
  }
}
