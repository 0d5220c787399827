package hokalman.internal.realize;

import static hokalman.testing.Asked.builder;
import static org.assertj.core.api.Assertions.assertThat;

import hokalman.internal.model.Markov;
import hokalman.internal.model.Norms;
import hokalman.internal.model.RandomSystems;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.Warnings;
import hokalman.internal.refine.Refinement;
import hokalman.testing.Asked;
import hokalman.testing.Systems;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.junit.jupiter.api.Test;

/** On noisy data, the randomized algorithm is as good as the deterministic one. */
class AccuracyTest {
  private static final int SEEDS = Integer.getInteger("hokalman.test.seeds", 3);

  private record Trial(
      StateSpace truth, StateSpace exact, StateSpace randomized, StateSpace refined) {}

  @Test
  void automaticIterationsMatchTheExactSvdAndRefinementDoesNoHarm() {
    for (boolean lightlyDamped : new boolean[] {false, true}) {
      List<Trial> trials = trials(lightlyDamped);
      assertThat(trials.size()).isGreaterThan(4 * SEEDS);
      compare(trials, Norms::h2, "H2, lightly damped: " + lightlyDamped);
      compare(trials, Norms::hinf, "H-infinity, lightly damped: " + lightlyDamped);
    }
  }

  @Test
  void refinementLowersTheErrorOfATruncatedModel() {
    Markov g = Systems.markov(RandomSystems.modal(80, 2, 3, 0.99, 0.999, 1, 0), 200);
    double plain = Realized.locally(g, builder().order(30).refine(false)).model().markovError(g);
    StateSpace refined = Realized.locally(g, builder().order(30)).model();
    assertThat(Systems.markovError(refined, g)).isLessThan(0.95 * plain);
  }

  private static void compare(List<Trial> trials, ToDoubleFunction<StateSpace> norm, String name) {
    DescriptiveStatistics randomized = new DescriptiveStatistics();
    DescriptiveStatistics refined = new DescriptiveStatistics();
    for (Trial trial : trials) {
      double exact = norm.applyAsDouble(Norms.difference(trial.exact, trial.truth));
      randomized.addValue(
          norm.applyAsDouble(Norms.difference(trial.randomized, trial.truth)) / exact);
      refined.addValue(norm.applyAsDouble(Norms.difference(trial.refined, trial.truth)) / exact);
    }
    System.out.printf(
        "%s; %d systems; median %.4f, worst %.4f; refined: median %.4f, worst %.4f%n",
        name,
        trials.size(),
        randomized.getPercentile(50),
        randomized.getMax(),
        refined.getPercentile(50),
        refined.getMax());
    assertThat(randomized.getPercentile(50)).as(name).isLessThanOrEqualTo(1.05);
    assertThat(randomized.getMax()).as(name).isLessThanOrEqualTo(1.15);
    assertThat(refined.getPercentile(50))
        .as(name)
        .isLessThanOrEqualTo(randomized.getPercentile(50) + 1e-12);
  }

  private static List<Trial> trials(boolean lightlyDamped) {
    List<Trial> trials = new ArrayList<>();
    int[][] sizes =
        lightlyDamped
            ? new int[][] {{20, 4, 3, 240}, {30, 20, 10, 90}}
            : new int[][] {{10, 6, 5, 90}, {30, 20, 10, 90}};
    for (int seed = 0; seed < SEEDS; seed++) {
      for (int[] size : sizes) {
        for (double noise : new double[] {0.01, 0.03, 0.1, 0.3}) {
          StateSpace truth =
              lightlyDamped
                  ? Systems.modal(size[0], size[1], size[2], seed)
                  : Systems.paper(size[0], size[1], size[2], seed);
          Markov g = Systems.noisy(truth, size[3], noise, seed);
          Asked options = builder().order(size[0]).refine(false);
          Realized randomized = Realized.locally(g, options);
          assertThat(randomized.decomposition().converged()).isTrue();
          StateSpace exact = Realized.locally(g, options.svd(RealizeOptions.Method.EXACT)).model();
          // An unstable deterministic model has no finite error to compare with.
          if (exact.spectralRadius() < 1) {
            trials.add(
                new Trial(
                    truth,
                    exact,
                    randomized.model(),
                    Refinement.model(
                        randomized.decomposition(), g, builder().build(), new Warnings())));
          }
        }
      }
    }
    return trials;
  }
}
