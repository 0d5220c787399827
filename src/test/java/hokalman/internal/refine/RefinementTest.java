package hokalman.internal.refine;

import static hokalman.testing.Asked.builder;
import static org.assertj.core.api.Assertions.assertThat;

import hokalman.internal.hankel.MarkovShards;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Delays;
import hokalman.internal.model.Markov;
import hokalman.internal.model.Modal;
import hokalman.internal.model.RandomSystems;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.Warnings;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.realize.Realizer;
import hokalman.testing.Asked;
import hokalman.testing.Systems;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The descent on the poles, and the choice of the full-length Hankel matrix. */
class RefinementTest {
  @ParameterizedTest
  @CsvSource({"1,1", "2,5", "5,2"})
  void theDescentFindsTheTrueModesFromWrongOnes(int inputs, int outputs) {
    StateSpace truth = RandomSystems.modal(6, inputs, outputs, 0.95, 0.98, 0, 1);
    StateSpace wrong =
        new StateSpace(
            truth.a().times(0.98),
            truth.b().plus(Systems.white(6, inputs, 0).times(0.05)),
            truth.c().times(1.3),
            truth.d());
    ModeSum found =
        PoleDescent.fit(
                ModeSum.of(Modal.of(wrong).modes()), MarkovShards.of(Systems.markov(truth, 300)), 0)
            .orElseThrow();
    StateSpace model =
        StateSpace.parallel(found.modes().stream().map(Modal.Mode::system).toList(), truth.d());
    assertThat(Systems.poleError(model, truth)).isLessThan(1e-6);
    assertThat(Systems.markovError(model, Systems.markov(truth, 300))).isLessThan(1e-5);
  }

  @Test
  void aResponseThatHasDiedOutDoesAsWellAsItsBalancedTruncation() {
    // Like a head's: many outputs, and a short burst that no few modes describe.
    int length = 60;
    Matrix burst = Systems.white(40, length, 2);
    Markov g =
        new Markov(
            Matrix.of(
                40,
                length,
                (i, t) -> t == 0 ? 0 : burst.get(i, t) * Math.exp(-Math.pow((t - 30) / 12.0, 2))),
            1);
    Markov padded = Markov.zeros(2 * length, 40, 1);
    padded.range(0, length).assign(g.blocks());
    Asked plain = builder().order(28).refine(false).svd(RealizeOptions.Method.EXACT);
    double balanced = Systems.markovError(model(padded, plain), padded);
    assertThat(Systems.markovError(model(g, plain), padded)).isGreaterThan(1.1 * balanced);
    Asked refined = builder().order(28).delays(Delays.Treatment.NONE);
    assertThat(Systems.markovError(model(g, refined), padded)).isLessThan(balanced);
  }

  @Test
  void aResponseThatStillRingsKeepsItsDamping() {
    StateSpace truth = RandomSystems.modal(8, 2, 2, 0.999, 0.9995, 0, 3);
    assertThat(Systems.poleError(model(Systems.noisy(truth, 300, 0.01, 3), builder()), truth))
        .isLessThan(5e-5);
  }

  @Test
  void aSmallResponseDoesNotAskForSpark() {
    Realizer without =
        Realizer.onDemand(
            () -> {
              throw new AssertionError("Spark was asked for.");
            });
    Markov g = Systems.markov(Systems.modal(6, 2, 3, 0), 200);
    StateSpace model =
        ResponseModel.of(MarkovShards.of(g), without, builder().build(), new Warnings()).system();
    assertThat(Systems.markovError(model, g)).isLessThan(1e-9);
  }

  private static StateSpace model(Markov g, Asked options) {
    return ResponseModel.of(MarkovShards.of(g), Realizer.local(), options.build(), new Warnings())
        .system();
  }
}
