package hokalman.internal.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import hokalman.internal.linalg.Matrix;
import hokalman.testing.Systems;
import java.util.List;
import org.junit.jupiter.api.Test;

class DelaysTest {
  @Test
  void sharedStatesTakeADelayForEachInputAndOutput() {
    StateSpace core = Systems.modal(4, 2, 3, 1);
    Shifts shifts = new Shifts(List.of(3, 0), List.of(0, 5, 1));
    assertDelayed(core, shifts.pairs(), 9);
    assertThat(shifts.pairs().split()).isEqualTo(shifts);
    assertThat(shifts.pairs().less(shifts).isNone()).isTrue();
  }

  @Test
  void outputsWithStatesOfTheirOwnTakeADelayForEachPair() {
    StateSpace core =
        new StateSpace(
            Matrix.ofRows(new double[] {0.9, 0}, new double[] {0, 0.5}),
            Systems.white(2, 2, 1),
            Matrix.identity(2),
            Systems.white(2, 2, 2));
    Delays delays = new Delays(new int[][] {{1, 3}, {7, 3}});
    assertDelayed(core, delays, 10);
    assertThat(delays.less(delays.split()).pairs()).isDeepEqualTo(new int[][] {{0, 0}, {6, 0}});
  }

  private static void assertDelayed(StateSpace core, Delays delays, int states) {
    StateSpace whole = delays.absorb(core);
    assertThat(whole.order()).isEqualTo(core.order() + states);
    Markov early = Systems.markov(core, 30);
    Markov late = Systems.markov(whole, 30);
    for (int t = 0; t < 30; t++) {
      for (int i = 0; i < core.outputs(); i++) {
        for (int j = 0; j < core.inputs(); j++) {
          int then = t - delays.of(i, j);
          assertThat(late.get(t, i, j))
              .isCloseTo(then < 0 ? 0 : early.get(then, i, j), within(1e-12));
        }
      }
    }
  }
}
