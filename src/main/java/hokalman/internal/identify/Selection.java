package hokalman.internal.identify;

import hokalman.internal.estimate.Estimate;
import hokalman.internal.estimate.Estimator;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Warnings;
import hokalman.internal.realize.Decomposition;
import hokalman.internal.realize.Order;
import hokalman.internal.realize.Realizer;
import hokalman.internal.records.HeldOut;
import hokalman.internal.records.Records;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Chooses the estimator, the horizon and the order, by simulating held-out samples on the driver.
 *
 * @param trial the winner, as estimated without the held-out samples
 * @param carriesOver whether the winner's settings do as well when estimated from all samples
 * @param tried the number of models
 */
record Selection(Trial trial, boolean carriesOver, int tried) {
  /** The settings whose orders get a closer look. */
  private static final int FINALISTS = 3;

  /** The trials that are estimated again from all samples. */
  private static final int RETRIED = 6;

  /** A model that has seen the held-out samples may do this much worse on them, by chance. */
  private static final double SLACK = 1.1;

  /** Empty if no setting gave a model. */
  static Optional<Selection> of(List<Estimator> estimators, HeldOut scoring, Modeller modeller) {
    List<Estimator> spread =
        IntStream.range(0, estimators.size())
            .filter(i -> i % 3 == 0)
            .mapToObj(estimators::get)
            .toList();
    List<OrderSearch> searches = new ArrayList<>(searchAll(spread, scoring, modeller));
    if (!agree(searches)) {
      searches.addAll(
          searchAll(
              estimators.stream().filter(estimator -> !spread.contains(estimator)).toList(),
              scoring,
              modeller));
      searches.sort(Comparator.comparing(OrderSearch::best, Trial.BEST_FIRST));
    }
    if (searches.isEmpty()) {
      return Optional.empty();
    }
    searches.subList(0, Math.min(FINALISTS, searches.size())).parallelStream()
        .forEach(search -> orNothing(search::fine));
    List<Trial> trials =
        searches.stream()
            .flatMap(search -> search.trials().stream())
            .sorted(Trial.BEST_FIRST)
            .toList();
    Trial best = trials.get(0);
    if (!scoring.holdsOut()) {
      return Optional.of(new Selection(best, true, trials.size()));
    }
    return trials.stream()
        .limit(RETRIED)
        .filter(trial -> trial.score() < best.score() + Math.log(SLACK))
        .filter(trial -> orNothing(() -> carriesOver(trial, scoring)).orElse(false))
        .findFirst()
        .map(trial -> new Selection(trial, true, trials.size()))
        .or(() -> Optional.of(new Selection(best, false, trials.size())));
  }

  /**
   * In closed loop, least squares on the inputs and the refit are biased, and simulate better for
   * it. Their bias is of the size of their error, so they are taken only where that is far less.
   */
  static Optional<Selection> inClosedLoop(
      List<Estimator> estimators, HeldOut scoring, Modeller modeller) {
    Optional<Selection> unbiased =
        of(
            estimators.stream().filter(estimator -> estimator.lags() > 0).toList(),
            scoring,
            modeller.inClosedLoop());
    Optional<Selection> plain =
        of(
            estimators.stream().filter(estimator -> estimator.lags() == 0).toList(),
            scoring,
            modeller);
    return plain
        .filter(
            found -> unbiased.isEmpty() || 2 * found.trial.error() < unbiased.get().trial.error())
        .or(() -> unbiased);
  }

  /** The best first. */
  private static List<OrderSearch> searchAll(
      List<Estimator> estimators, HeldOut scoring, Modeller modeller) {
    Records training = scoring.training();
    return estimators.parallelStream()
        .flatMap(
            estimator -> orNothing(() -> search(estimator, training, scoring, modeller)).stream())
        .sorted(Comparator.comparing(OrderSearch::best, Trial.BEST_FIRST))
        .toList();
  }

  /** Where settings far apart come to the same good model, those between them will too. */
  private static boolean agree(List<OrderSearch> searches) {
    return searches.size() >= FINALISTS
        && searches.get(0).best().error() < 0.1
        && searches.stream()
            .limit(FINALISTS)
            .map(OrderSearch::best)
            .allMatch(
                trial ->
                    trial.order() == searches.get(0).best().order()
                        && trial.score() < searches.get(0).best().score() + 0.02);
  }

  private static OrderSearch search(
      Estimator estimator, Records training, HeldOut scoring, Modeller modeller) {
    return new OrderSearch(
            estimator,
            estimator.estimate(training, modeller.estimate()),
            training,
            scoring,
            modeller,
            Realizer.local())
        .coarse();
  }

  /** More samples can tip a weak mode out of the unit circle, or trade it for another. */
  private static boolean carriesOver(Trial trial, HeldOut scoring) {
    Modeller modeller = trial.modeller();
    Estimate estimate = trial.estimator().estimate(scoring.all(), modeller.estimate());
    Decomposition decomposition =
        Realizer.local()
            .decompose(
                estimate.markov(),
                modeller
                    .realize()
                    .with(
                        next -> {
                          next.order = Order.of(trial.order());
                          next.measureResidual = false;
                        }));
    Trial again =
        Trial.of(
            trial.estimator(),
            modeller,
            modeller.model(decomposition, trial.order(), estimate, scoring.all(), new Warnings()),
            scoring);
    return again.score() < trial.score() + Math.log(SLACK) || again.error() < 1e-6;
  }

  /** A setting may fail where others do not: an unstable observer overflows, for one. */
  private static <T> Optional<T> orNothing(Supplier<T> work) {
    try {
      return Optional.of(work.get());
    } catch (BadInput | ArithmeticException unfit) {
      return Optional.empty();
    }
  }
}
