package hokalman.internal.assess;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import hokalman.internal.linalg.Lapack;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Markov;
import hokalman.internal.model.StateSpace;
import hokalman.internal.paper.BoundsCheck;
import hokalman.testing.Systems;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BoundsTest {
  @ParameterizedTest
  @CsvSource({"4,0,1e-7", "10,0,1e-3", "4,2,1e-7", "10,1,0.2"})
  void everyBoundHoldsOverManyDraws(int oversampling, int powerIterations, double noise) {
    Set<String> promised = new TreeSet<>();
    for (int seed = 0; seed < 6; seed++) {
      StateSpace system =
          seed % 2 == 0 ? Systems.modal(6, 3, 2, seed) : Systems.paper(4, 2, 3, seed);
      for (BoundsCheck.Measured each :
          new BoundsCheck(
                  system, Systems.noisy(system, 60, noise, seed), oversampling, powerIterations)
              .measure(25)) {
        // The SRFT's condition fails at these sizes, and its bound holds all the same.
        if (each.bound().holds() || each.bound().name().equals("srft")) {
          promised.add(each.bound().name());
          assertThat(each.actual())
              .as("%s, system %d", each.bound().name(), seed)
              .isPositive()
              .isLessThan(each.bound().value());
        }
      }
    }
    assertThat(promised)
        .contains(
            "hankel",
            "deterministic",
            "range",
            "average",
            "power",
            "deviation",
            "deviation_tail",
            "srft");
    if (noise < 1e-6) {
      assertThat(promised).contains("a", "b_and_c");
    }
  }

  @Test
  void theMeasuredErrorsAreThoseOfTheDenseMatrices() {
    StateSpace system = Systems.modal(6, 3, 2, 1);
    Markov estimate = Systems.noisy(system, 60, 0.01, 1);
    Matrix truth = Systems.hankel(Systems.markov(system, 60), 30);
    Matrix noisy = Systems.hankel(estimate, 30);
    Matrix leading = Lapack.svd(noisy.columnRange(0, 87)).u().columnRange(0, 6);
    List<BoundsCheck.Measured> measured = new BoundsCheck(system, estimate, 10, 0).measure(1);
    assertThat(measured.get(0).actual())
        .isCloseTo(Lapack.norm2(truth.minus(noisy)), withinPercentage(3));
    assertThat(measured.get(1).actual())
        .isCloseTo(
            Lapack.norm2(
                truth.minus(leading.times(leading.transposeTimes(noisy))).columnRange(0, 87)),
            withinPercentage(3));
  }
}
