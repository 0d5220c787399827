package hokalman.internal.identify;

import hokalman.internal.model.Dynamics;
import hokalman.internal.model.Markov;
import hokalman.internal.spark.Tasks;
import java.io.Serializable;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/** A few estimates from all of the excerpt, which the polish starts from. */
record FirstEstimates(List<Start> seeds) {
  record Start(Recipe recipe, Markov markov) implements Serializable {}

  static FirstEstimates of(Bench bench, List<Recipe> recipes, Tasks tasks) {
    return new FirstEstimates(
        tasks
            .map(
                "Estimating the impulse response",
                bench,
                spread(recipes),
                (own, recipe) ->
                    recipe
                        .attempt(own.records(), own.estimate())
                        .map(estimate -> new Start(recipe, estimate.markov()))
                        .stream()
                        .toList())
            .stream()
            .flatMap(List::stream)
            .toList());
  }

  boolean isEmpty() {
    return seeds.isEmpty();
  }

  List<Markov> responses() {
    return seeds.stream().map(Start::markov).toList();
  }

  /** Plain least squares, with a horizon in which the model's response dies. */
  Optional<Recipe> outlasting(Dynamics model) {
    return seeds.stream()
        .map(Start::recipe)
        .filter(each -> each.estimator().lags() == 0)
        .filter(each -> model.settling(each.estimator().horizon()) < each.estimator().horizon())
        .findFirst();
  }

  /** An estimate that stops short counts as zero from there on. */
  Recipe nearest(Dynamics model) {
    Markov own =
        model.markov(seeds.stream().mapToInt(seed -> seed.markov.horizon()).max().orElseThrow());
    return Collections.min(
            seeds,
            Comparator.comparingDouble(
                seed ->
                    Math.hypot(
                        own.head(seed.markov.horizon()).blocks().minus(seed.markov.blocks()).norm(),
                        own.range(seed.markov.horizon(), own.horizon()).norm())))
        .recipe;
  }

  /**
   * A few recipes far apart: of each kind the longest, and an observer with a quarter of its lags.
   */
  private static List<Recipe> spread(List<Recipe> recipes) {
    List<Recipe> first =
        recipes.stream().filter(each -> each.level().equals(recipes.get(0).level())).toList();
    int most = first.stream().mapToInt(each -> each.estimator().lags()).max().orElse(0);
    return Stream.<IntPredicate>of(
            lags -> lags > 0, lags -> lags > 0 && 4 * lags <= most, lags -> lags == 0)
        .flatMap(
            kind ->
                first.stream()
                    .filter(each -> kind.test(each.estimator().lags()))
                    .reduce((earlier, later) -> later)
                    .stream())
        .toList();
  }
}
