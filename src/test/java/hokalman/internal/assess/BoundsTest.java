package hokalman.internal.assess;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import hokalman.internal.hankel.HankelShape;
import hokalman.internal.linalg.Decompositions;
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
    Matrix leading = Decompositions.svd(noisy.columnRange(0, 87)).u().columnRange(0, 6);
    List<BoundsCheck.Measured> measured = new BoundsCheck(system, estimate, 10, 0).measure(1);
    assertThat(measured.get(0).actual())
        .isCloseTo(Decompositions.norm2(truth.minus(noisy)), withinPercentage(3));
    assertThat(measured.get(1).actual())
        .isCloseTo(
            Decompositions.norm2(
                truth.minus(leading.times(leading.transposeTimes(noisy))).columnRange(0, 87)),
            withinPercentage(3));
  }

  /** With n = 4 and l = 5 the paper's C₁ is 4, C₂ is 3, √(n/(l−1)) is 1 and √(n+l) is 3. */
  @ParameterizedTest
  @CsvSource({
    "hankel,        1.581139,  √10 · 0.5",
    "deterministic, 3,         2 · 3 · 0.5",
    "range,         4.085480,  ∛(1 + 1 + 2.4e) · 2",
    "average,       28.571629, 2 · 3 · (2 + 1 + 2.4e) · 0.5",
    "power,         10.094286, 4 · 3 · ∛(1 + 0.5 + 1.2e) · 0.5",
    "deviation,     121.88225, 2 · 3 · (2 + 16√2 + 16) · 0.5",
    "deviation_tail,133.59244, 3 · (2 + 6√(45 ln 5) + 36) · 0.5",
    "srft,          17.071247, (1 + √22) · 2 · 3 · 0.5",
    "b_and_c,       14.208650, √(5 · 4 · 10.094286)",
    "a,             1.206099,  0.28 · (√(10.094286 / 100) · (7 + 1.581139) + 1.581139)"
  })
  void eachFormulaGivesTheValueWorkedByHand(String name, double value, String working) {
    Bounds bounds = new Bounds(new HankelShape(2, 3, 10, 9), 4, 5, 1, 0.5);
    assertThat(bounds.all(true, 2, 100, 7))
        .filteredOn(bound -> bound.name().equals(name))
        .singleElement()
        .satisfies(
            bound ->
                assertThat(bound.value()).as(working).isCloseTo(value, withinPercentage(1e-3)));
  }

  @Test
  void theConditionsAreThoseWorkedByHand() {
    Bounds bounds = new Bounds(new HankelShape(2, 3, 10, 9), 4, 5, 1, 0.5);
    // 4 · (2 + √(8 ln 108))² · ln 4 = 365.6
    assertThat(bounds.srftWidth()).isEqualTo(366);
    assertThat(bounds.all(true, 2, 100, 7).get(5).failureProbability())
        .isCloseTo(0.0202138, withinPercentage(1e-3));
    assertThat(bounds.all(true, 2, 100, 7).get(6).failureProbability())
        .isCloseTo(3.0 / 3125, withinPercentage(1e-3));
    // The bound on the mean, 10.09, must be at most half of σₙ.
    assertThat(bounds.all(true, 2, 20.2, 7).get(9).holds()).isTrue();
    assertThat(bounds.all(true, 2, 20.1, 7).get(9).holds()).isFalse();
  }
}
