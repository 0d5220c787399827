package hokalman.internal.realize;

import static hokalman.testing.Asked.builder;
import static org.assertj.core.api.Assertions.assertThat;

import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.estimate.LeastSquares;
import hokalman.internal.hankel.HankelShape;
import hokalman.internal.hankel.LocalHankel;
import hokalman.internal.hankel.MarkovShards;
import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Gaussian;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Markov;
import hokalman.internal.model.RandomSystems;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.Experiment;
import hokalman.internal.refine.ResponseModel;
import hokalman.testing.Systems;
import hokalman.testing.TestSpark;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OrderTest {
  private static final int SEEDS = Integer.getInteger("hokalman.test.seeds", 1);

  /** A negative number of decades stands for the paper's kind of system. */
  @ParameterizedTest
  @CsvSource({
    "1,1,1,40,0", "2,1,1,200,0", "7,1,1,300,3", "20,1,1,600,1", "12,2,2,200,8", "60,3,3,400,2",
        "100,4,4,300,0",
    "200,6,6,300,7", "200,3,3,500,0", "1,6,5,30,-1", "5,2,2,60,-1", "30,20,10,90,-1",
        "100,40,30,30,-1", "200,150,100,12,-1"
  })
  void findsTheTrueOrderOfCleanAndNoisySystems(int n, int m, int p, int horizon, int decades) {
    for (int seed = 0; seed < SEEDS; seed++) {
      StateSpace truth =
          decades < 0
              ? Systems.paper(n, m, p, seed)
              : RandomSystems.modal(n, m, p, 0.97, 0.995, decades, seed);
      Markov g = Systems.markov(truth, horizon);
      double[] values = values(g, n);
      if (values[n - 1] < 1e-10 * values[0]) {
        assertThat(seed).as("the first seed of each case is in range").isPositive();
        continue;
      }
      assertThat(choice(g).order()).as("clean: %s", choice(g)).isEqualTo(n);

      Markov noise = new Markov(new Gaussian(seed, 9).matrix(p, m * horizon), m);
      g.blocks().accumulate(values[n - 1] / 3 / values(noise, 1)[0], noise.blocks());
      OrderChoice noisy = choice(g);
      assertThat(noisy.order()).as("noisy: %s", noisy).isEqualTo(n);
      assertThat(noisy.doubtful()).isFalse();
    }
  }

  @Test
  void growsPastItsFirstSketch() {
    Markov g = Systems.markov(RandomSystems.modal(300, 8, 8, 0.97, 0.995, 1, 0), 200);
    assertThat(choice(g).order()).isEqualTo(300);
  }

  @Test
  void theRoundingOfStoredNumbersIsNotDynamics() {
    Markov g =
        Systems.siso(200, k -> k == 0 ? 0 : 0.4 * Math.pow(0.7, k) + 0.3 * Math.pow(-0.45, k));
    List<DoubleUnaryOperator> roundings =
        List.of(
            x -> (float) x,
            x -> BigDecimal.valueOf(x).round(new MathContext(6)).doubleValue(),
            x -> Math.rint(x * 1e5) / 1e5,
            x -> Math.rint(x * 32768) / 32768);
    for (DoubleUnaryOperator rounding : roundings) {
      assertThat(choice(Systems.siso(200, k -> rounding.applyAsDouble(g.get(k, 0, 0)))).order())
          .isEqualTo(2);
    }
  }

  @Test
  void aDeadChannelDoesNotMakeNoiseLookLikeStates() {
    Markov g = Systems.noisy(RandomSystems.modal(4, 2, 2, 0.9, 0.95, 0, 0), 100, 0.01, 0);
    g.blocks().rowRange(1, 2).assign(Matrix.zeros(1, 200));
    assertThat(choice(g).order()).isEqualTo(4);
  }

  @Test
  void pureNoiseIsCalledDoubtful() {
    assertThat(
            Realized.locally(new Markov(new Gaussian(0, 0).matrix(3, 600), 2), builder())
                .warnings())
        .anyMatch(warning -> warning.contains("noise alone"));
  }

  @ParameterizedTest
  @CsvSource({"0.3", "1e-2", "1e-4", "1e-6"})
  void aToleranceIsMetWithTheSmallestOrder(double tolerance) {
    Markov g = Systems.markov(RandomSystems.modal(120, 3, 3, 0.97, 0.995, 7, 0), 300);
    Matrix h = Systems.hankel(g, 150);
    double[] values = Decompositions.singularValues(h.columnRange(0, h.columns() - 3));
    Decomposition found =
        Realized.locally(g, builder().tolerance(tolerance).measureResidual(true)).decomposition();
    assertThat(found.choice().order())
        .isEqualTo(NoiseFloor.countAbove(values, tolerance * values[0]));
    assertThat(found.residual().orElseThrow()).isLessThanOrEqualTo(tolerance * values[0]);
  }

  @Test
  void aToleranceThatCannotBeMetIsReported() {
    Realized noisy =
        Realized.locally(
            Systems.noisy(RandomSystems.modal(6, 4, 4, 0.97, 0.99, 0, 0), 400, 0.05, 0),
            builder().tolerance(1e-6));
    assertThat(noisy.model().order()).isEqualTo(6);
    assertThat(noisy.warnings())
        .anyMatch(warning -> warning.contains("cannot be met") && warning.contains("noise"));
    assertThat(
            Realized.locally(
                    Systems.markov(Systems.modal(6, 2, 2, 0), 90), builder().tolerance(1e-17))
                .warnings())
        .anyMatch(warning -> warning.contains("cannot be met") && warning.contains("rounding"));
  }

  private static OrderChoice choice(Markov g) {
    return Realizer.local().decompose(g, builder().build()).choice();
  }

  private static double[] values(Markov g, int count) {
    return Realizer.local().decompose(g, builder().order(count).build()).svd().values();
  }

  @ParameterizedTest
  @CsvSource({"12,8,6,40,10", "12,8,6,40,1000", "4,1,1,6,20", "5,2,2,10,20"})
  void noiseThatGrowsTowardsTheEndMakesNoStates(int n, int m, int p, int rollouts, double drive) {
    for (int seed = 10; seed < 10 + 2 * SEEDS; seed++) {
      StateSpace truth = Systems.paper(n, m, p, seed);
      Markov exact = Systems.markov(truth, 90);
      // Least squares on rollouts from rest has ever fewer equations for the later lags.
      Markov g =
          new LeastSquares(90)
              .estimate(
                  new Experiment(truth, rollouts, 90, drive, 1, 0.5, seed)
                      .records(TestSpark::context),
                  EstimateOptions.paper(90))
              .markov();
      StateSpace model =
          ResponseModel.of(MarkovShards.of(g), Realizer.local(), builder().build(), new Warnings())
              .system();
      assertThat(model.spectralRadius()).isLessThan(1);
      assertThat(model.order()).isLessThanOrEqualTo(n);
      assertThat(Systems.markovError(model, exact))
          .isLessThan(Systems.relativeError(g.blocks(), exact.blocks()));
    }
  }

  @Test
  void aResponseWithMoreStatesThanItsMatrixHoldsIsNotTakenForLateNoise() {
    OrderChoice choice =
        choice(Systems.markov(RandomSystems.modal(400, 2, 40, 0.9, 0.99, 0, 0), 80));
    assertThat(choice.order()).isEqualTo(78);
    assertThat(choice.limit()).isEqualTo(OrderChoice.Limit.SIZE);
    assertThat(choice.reason().toString()).contains("that the Hankel matrix has");
  }

  @Test
  void anOrderThatMemoryStoppedSaysSo() {
    Markov g = Systems.markov(RandomSystems.modal(400, 3, 3, 0.99, 0.999, 3, 0), 1000);
    HankelShape shape = HankelShape.of(1000, 3, 3, null);
    OrderRule rule =
        new OrderRule(
            new Order.AboveNoise(),
            MarkovShards.of(g),
            shape,
            new Energy(MarkovShards.of(g).norms()));
    RealizeOptions options = builder().build();
    OrderChoice choice =
        new Decomposer(options, Realizer.local().plan(1000, 3, 3, options), rule, 64)
            .randomized(new LocalHankel(g, shape, 64))
            .choice();
    assertThat(choice.limit()).isEqualTo(OrderChoice.Limit.MEMORY);
    assertThat(choice.order()).isEqualTo(64);
    assertThat(choice.reason().toString()).contains("memory");
  }
}
