package hokalman.internal.realize;

import static hokalman.testing.Asked.builder;
import static hokalman.testing.Systems.markovError;
import static hokalman.testing.Systems.relativeError;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import hokalman.internal.hankel.HankelShape;
import hokalman.internal.hankel.Kernel;
import hokalman.internal.hankel.KernelPlan;
import hokalman.internal.hankel.MarkovShards;
import hokalman.internal.hankel.SparkHankel;
import hokalman.internal.lowrank.Algorithm2;
import hokalman.internal.lowrank.Projection;
import hokalman.internal.lowrank.RangeFinder;
import hokalman.internal.lowrank.Sketch;
import hokalman.internal.lowrank.SparkTall;
import hokalman.internal.model.Markov;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.BadInput;
import hokalman.internal.realize.RealizeOptions.Method;
import hokalman.internal.spark.SparkScope;
import hokalman.testing.Asked;
import hokalman.testing.Commands;
import hokalman.testing.Systems;
import hokalman.testing.TestSpark;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Known systems come back, whichever way the work is done. */
class RecoveryTest {
  @ParameterizedTest
  @CsvSource({"DENSE,1", "DENSE,7", "FFT,1", "FFT,7"})
  void cleanParametersComeBackThoughTheSketchIsRankDeficient(Kernel kernel, int partitions) {
    for (int seed = 0; seed < 4; seed++) {
      Random random = new Random(seed * 100L + partitions);
      int n = 1 + random.nextInt(6);
      int m = 2 + random.nextInt(3);

      StateSpace truth =
          seed % 2 == 0 ? Systems.modal(n, m, 2, seed) : Systems.paper(n, m, 2, seed);
      Markov g = Systems.markov(truth, 21 + random.nextInt(4));
      Asked options =
          builder()
              .order(n)
              .kernel(kernel)
              .partitions(partitions)
              .powerIterations(seed / 2)
              .refine(false);
      assertThat(markovError(Realized.onSpark(g, options).model(), g)).isLessThan(1e-9);
    }
  }

  @ParameterizedTest
  @CsvSource({"DENSE,3", "FFT,11"})
  void passingByReferenceChangesNothing(Kernel kernel, int partitions) {
    Markov g = Systems.noisy(Systems.modal(6, 17, 4, 1), 90, 0.05, 1);
    Asked options = builder().order(6).kernel(kernel).partitions(partitions);
    StateSpace shuffled = Realized.onSpark(g, options).model();
    System.clearProperty(SparkScope.ALWAYS_SHUFFLE);
    try {
      assertThat(relativeError(Realized.onSpark(g, options).model().a(), shuffled.a()))
          .isLessThan(1e-12);
    } finally {
      System.setProperty(SparkScope.ALWAYS_SHUFFLE, "true");
    }
  }

  @Test
  void oneSeedGivesOneModelForEveryKernelAndPartitionCount() {
    Markov g = Systems.noisy(Systems.modal(6, 3, 2, 1), 24, 0.05, 1);
    Asked options = builder().order(6).oversampling(2).powerIterations(1).seed(7);
    StateSpace first = Realized.locally(g, options).model();
    for (Kernel kernel : new Kernel[] {Kernel.DENSE, Kernel.FFT}) {
      for (int partitions : new int[] {1, 4}) {
        StateSpace model =
            Realized.onSpark(g, options.kernel(kernel).partitions(partitions)).model();
        assertThat(relativeError(model.a(), first.a())).isLessThan(1e-10);
        assertThat(relativeError(model.b(), first.b())).isLessThan(1e-10);
        assertThat(relativeError(model.c(), first.c())).isLessThan(1e-10);
      }
      assertThat(relativeError(Realized.inShards(g, 3, options).model().b(), first.b()))
          .isLessThan(1e-10);
    }
    assertThat(relativeError(Realized.locally(g, options.seed(8)).model().a(), first.a()))
        .isGreaterThan(1e-6);
  }

  @ParameterizedTest
  @EnumSource(
      value = Kernel.class,
      names = {"DENSE", "FFT"})
  void everySketchAndSvdRecoversCleanSystems(Kernel kernel) {
    for (StateSpace truth :
        new StateSpace[] {Systems.modal(8, 3, 2, 2), Systems.paper(6, 5, 4, 2)}) {
      Markov g = Systems.markov(truth, 81);
      for (Method method : Method.values()) {
        for (Sketch.Distribution sketch :
            method == Method.RANDOMIZED
                ? Sketch.Distribution.values()
                : new Sketch.Distribution[] {Sketch.Distribution.GAUSSIAN}) {
          Asked options =
              builder()
                  .order(truth.order())
                  .kernel(kernel)
                  .svd(method)
                  .sketch(sketch)
                  .powerIterations(0)
                  .refine(false);
          assertThat(markovError(Realized.onSpark(g, options).model(), g))
              .as("%s %s", method, sketch)
              .isLessThan(1e-8);
        }
      }
    }
  }

  @Test
  void aGrowingBasisIsTheSameOnSparkAndLocally() {
    Markov g = Systems.noisy(Systems.modal(30, 4, 3, 3), 120, 1e-4, 1);
    Asked options = builder().tolerance(1e-3).measureResidual(true);
    Realized local = Realized.locally(g, options);
    int cached = TestSpark.context().getPersistentRDDs().size();
    Realized distributed = Realized.onSpark(g, options.partitions(2));
    assertThat(markovError(distributed.model(), Systems.markov(local.model(), 120)))
        .isLessThan(1e-9);
    assertThat(TestSpark.context().getPersistentRDDs()).hasSize(cached);
  }

  @Test
  void theExactSvdRefusesWhatCannotFit() {
    Commands.refusal(
            () ->
                Realized.locally(Markov.zeros(60_000, 2, 2), builder().order(4).svd(Method.EXACT)))
        .contains("60,000 x 59,998", "leave out --svd exact");
  }

  @Test
  void anOrderBeyondTheMatrixIsRefused() {
    Markov g = Systems.noisy(Systems.modal(4, 2, 3, 0), 11, 0.1, 0);
    assertThat(Realized.locally(g, builder().order(8)).model().order()).isEqualTo(8);
    assertThatThrownBy(() -> Realized.locally(g, builder().order(9)))
        .isInstanceOf(BadInput.class)
        .hasMessageContaining("at most 8");
  }

  @Test
  void whatIsCachedAndBroadcastDoesNotGrowWithTheIterations() {
    Markov g = Systems.noisy(Systems.modal(6, 3, 2, 1), 60, 0.05, 1);
    HankelShape shape = HankelShape.of(60, 2, 3, null);
    try (SparkScope scope = new SparkScope(TestSpark.context())) {
      SparkHankel hankel =
          SparkHankel.of(
              scope,
              MarkovShards.of(g),
              shape,
              new KernelPlan(Kernel.FFT, "", 2, 2, 64, 4, false, null));
      Sketch omega = Sketch.Distribution.GAUSSIAN.draw(shape.columns(), 0);
      RangeFinder<SparkTall> finder = new RangeFinder<>(hankel, omega);
      Projection<SparkTall> projection = Algorithm2.of(hankel, omega, 8);
      int held = scope.holdings();
      for (int i = 0; i < 3; i++) {
        projection = finder.iterate(projection, 8);
        assertThat(scope.holdings()).isEqualTo(held);
        assertThat(projection.basis().blocks(scope.child()).toDebugString())
            .doesNotContain("Shuffled");
        held = scope.holdings();
      }
    }
  }
}
