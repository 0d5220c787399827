package hokalman.internal.model;

import static org.assertj.core.api.Assertions.assertThat;

import hokalman.internal.linalg.Gaussian;
import hokalman.internal.linalg.Matrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GramianTest {
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 7, 16, 29, 300})
  void bothWaysGiveTheSumTermByTerm(int terms) {
    for (int inputs : new int[] {1, 3, 30}) {
      Gaussian random = new Gaussian(terms, inputs);
      Matrix a = random.matrix(20, 20).times(0.2);
      Matrix b = random.matrix(20, inputs);
      Matrix expected = Matrix.zeros(20, 20);
      Matrix state = b;
      for (int t = 0; t < terms; t++) {
        expected.accumulate(1, state.timesTranspose(state));
        state = a.times(state);
      }
      double allowed = 1e-12 * expected.norm();
      assertThat(Gramian.driven(a, b, terms).minus(expected).norm()).isLessThanOrEqualTo(allowed);
      assertThat(Gramian.finite(a, b.timesTranspose(b), terms).minus(expected).norm())
          .isLessThanOrEqualTo(allowed);
    }
  }

  @Test
  void aLargePowerIsTheSameInPanels() {
    Matrix a = new Gaussian(1, 0).matrix(530, 530);
    Matrix expected = a.times(a).times(a);
    assertThat(a.power(3).minus(expected).norm()).isLessThan(1e-13 * expected.norm());
  }
}
