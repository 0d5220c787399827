package hokalman.internal.realize;

import static hokalman.testing.Asked.builder;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import hokalman.internal.hankel.HankelShape;
import hokalman.internal.hankel.Kernel;
import hokalman.internal.hankel.KernelPlan;
import hokalman.internal.hankel.MarkovShards;
import hokalman.internal.hankel.SparkHankel;
import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Precision;
import hokalman.internal.lowrank.Krylov;
import hokalman.internal.lowrank.Sketch;
import hokalman.internal.lowrank.SparkTall;
import hokalman.internal.model.Markov;
import hokalman.internal.model.RandomSystems;
import hokalman.internal.model.StateSpace;
import hokalman.internal.spark.SparkScope;
import hokalman.testing.Asked;
import hokalman.testing.Systems;
import hokalman.testing.TestSpark;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Automatic iterations, on matrices too large for one product to give the whole square. */
class KrylovTest {
  private static final StateSpace DENSE_MODES = RandomSystems.modal(300, 3, 5, 0.97, 0.995, 0.5, 1);

  @Test
  void aLevelSpectrumIsCutAsTheExactSvdCutsIt() {
    Markov g = Systems.markov(DENSE_MODES, 400);
    Asked options = builder().order(100).refine(false);
    Realized found = Realized.locally(g, options);
    Realized exact = Realized.locally(g, options.svd(RealizeOptions.Method.EXACT));

    assertThat(found.decomposition().powerIterations()).isBetween(4, 15);
    assertThat(found.model().markovError(g)).isLessThan(1.01 * exact.model().markovError(g));
    assertThat(found.decomposition().svd().values()[99] / exact.decomposition().svd().values()[99])
        .isBetween(0.99, 1 + 1e-6);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-25, 1e-9, 1e22})
  void singlePrecisionCutsALevelSpectrumAsDoubleDoesInAnyUnit(double unit) {
    Markov g = Systems.markov(DENSE_MODES, 1500).times(unit);
    Asked options = builder().order(100).refine(false);
    Realized found = Realized.locally(g, options.precision(Precision.SINGLE));
    Realized expected = Realized.locally(g, options.precision(Precision.DOUBLE));
    assertThat(found.decomposition().precision()).isEqualTo(Precision.SINGLE);
    assertThat(found.model().markovError(g)).isLessThan(1.001 * expected.model().markovError(g));
  }

  @ParameterizedTest
  @CsvSource({"1e-2,SINGLE", "2e-4,SINGLE", "1e-6,DOUBLE", "0,DOUBLE"})
  void singlePrecisionIsLeftBeforeItCostsAccuracy(double noise, Precision used) {
    StateSpace truth = RandomSystems.modal(20, 4, 6, 0.999, 0.9999, 2, 2);
    Markov g = Systems.noisy(truth, 1500, noise, 2);
    Realized found = Realized.locally(g, builder().refine(false).precision(Precision.SINGLE));
    StateSpace paper =
        Realized.locally(g, builder().order(20).refine(false).powerIterations(4)).model();
    assertThat(found.decomposition().precision()).isEqualTo(used);
    assertThat(found.model().order()).isEqualTo(20);
    assertThat(found.model().markovError(Systems.markov(truth, 1500)))
        .isLessThan(1.005 * paper.markovError(Systems.markov(truth, 1500)) + 1e-11);
  }

  @Test
  void aValueThatRepeatsMoreOftenThanABlockIsWideIsFoundEachTime() {
    // An echo 120 samples late gives 120 values near 1, above those of a second channel.
    Markov g = Markov.zeros(700, 2, 2);
    Markov other = Systems.noisy(RandomSystems.modal(10, 1, 1, 0.9, 0.95, 0, 0), 700, 0.01, 0);
    g.set(120, 0, 0, 1);
    for (int t = 0; t < 700; t++) {
      g.set(t, 1, 1, 0.02 * other.get(t, 0, 0));
    }
    double[] values =
        Realized.locally(g, builder().order(130).refine(false)).decomposition().svd().values();
    assertThat(values[119]).isCloseTo(1, within(1e-6));
  }

  @Test
  void aRestartLosesNothingThatWasFound() {
    Markov g = Systems.noisy(Systems.modal(6, 3, 5, 0), 200, 3, 0);
    HankelShape shape = HankelShape.of(200, 5, 3, null);
    double[] exact =
        Decompositions.singularValues(Systems.hankel(g, 100).columnRange(0, shape.columns()));
    try (SparkScope scope = new SparkScope(TestSpark.context())) {
      SparkHankel hankel =
          SparkHankel.of(
              scope,
              MarkovShards.of(g),
              shape,
              new KernelPlan(Kernel.FFT, "", 2, 1, 64, 20, false, null));
      Krylov<SparkTall> space =
          new Krylov<>(
              hankel, Sketch.Distribution.GAUSSIAN.draw(hankel.size(), 0), 20, Precision.DOUBLE);
      int[] cached = new int[9];
      for (int step = 0; step < cached.length; step++) {
        assertThat(space.step(80)).isTrue();
        cached[step] = TestSpark.context().getPersistentRDDs().size();
      }
      assertThat(space.size()).isLessThanOrEqualTo(80);
      assertThat(space.values()[11]).isCloseTo(exact[11], within(1e-4 * exact[11]));
      assertThat(cached[8]).as("caches do not pile up").isLessThanOrEqualTo(cached[3]);
    }
  }

  @Test
  void partitionsAndShardsChangeAModelOnlyByItsPrecision() {
    Markov g = Systems.noisy(Systems.modal(8, 9, 5, 3), 160, 0.05, 3);
    Asked options = builder().order(8).precision(Precision.SINGLE);
    Markov expected = Realized.locally(g, options).model().markov(160);
    assertThat(Realized.onSpark(g, options.partitions(11)).model().markovError(expected))
        .isLessThan(1e-5);
    assertThat(Realized.inShards(g, 4, options.partitions(3)).model().markovError(expected))
        .isLessThan(1e-5);
  }
}
