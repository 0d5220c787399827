package hokalman.internal.hankel;

import static org.assertj.core.api.Assertions.assertThat;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Precision;
import hokalman.internal.lowrank.LocalTall;
import hokalman.internal.model.Markov;
import hokalman.testing.Systems;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HankelGramTest {
  @ParameterizedTest
  @CsvSource({"21,1,1,11", "30,7,2,15", "30,2,7,15", "25,3,3,6", "25,4,3,20"})
  void diagonalSumsGiveTheProductsThatTheTransformsDo(
      int horizon, int outputs, int inputs, int blockRows) {
    Markov g = new Markov(Systems.white(outputs, horizon * inputs, 0), inputs);
    HankelShape shape = HankelShape.of(horizon, outputs, inputs, blockRows);
    LocalHankel byGram =
        new LocalHankel(g, shape, new KernelPlan(Kernel.FFT, "", 1, 1, 64, 8, true, null));
    LocalTall x = new LocalTall(Systems.white(byGram.size(), 3, 1));
    Matrix expected = new LocalHankel(g, shape, 8).squareTimes(x, Precision.DOUBLE).matrix();
    assertThat(Systems.relativeError(byGram.squareTimes(x, Precision.DOUBLE).matrix(), expected))
        .isLessThan(1e-13);
  }
}
