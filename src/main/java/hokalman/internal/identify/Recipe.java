package hokalman.internal.identify;

import hokalman.internal.estimate.Estimate;
import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.estimate.Estimator;
import hokalman.internal.estimate.LeastSquares;
import hokalman.internal.estimate.Observer;
import hokalman.internal.problem.BadInput;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.records.Records;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One way to estimate Markov parameters.
 *
 * @param level of the inputs at rest, if every rollout starts from rest; else empty
 */
record Recipe(Estimator estimator, List<Double> level) implements Serializable {
  /**
   * Each doubles the lags, or quadruples the horizon: finer steps change a model by less than its
   * error.
   */
  private static final int[] LAGS = {3, 6, 12, 24, 48};

  private static final int[] HORIZONS = {6, 25, 100, 400, 1000};

  /**
   * What keeps a trial to seconds and tens of megabytes: its unknowns for each output, and its
   * Markov parameters.
   */
  private static final int MOST_REGRESSORS = 1050;

  private static final int MOST_UNKNOWNS = 4000;
  private static final int MOST_MARKOV = 500_000;

  /** The equations for each unknown below which an estimate is mostly noise. */
  private static final double FEWEST_EQUATIONS = 2;

  Estimate estimate(Records records, EstimateOptions options) {
    return estimator.estimate(records.about(level), options);
  }

  /** Empty if the records are too few for it, or its response overflows. */
  Optional<Estimate> attempt(Records records, EstimateOptions options) {
    try {
      return Optional.of(estimate(records, options))
          .filter(found -> found.markov().blocks().isFinite());
    } catch (BadInput | ArithmeticException unfit) {
      return Optional.empty();
    }
  }

  /** Those that the records bear and a trial affords, within what the user fixed. */
  static List<Recipe> list(
      Records records, List<List<Double>> levels, EstimateOptions options, RealizeOptions realize) {
    int channels = records.inputs() + records.outputs();
    List<Estimator> estimators =
        all(records, options, realize)
            .filter(
                each ->
                    each.lags() > 0
                        ? (long) each.lags() * channels <= MOST_REGRESSORS
                        : (long) each.horizon() * records.inputs() <= MOST_UNKNOWNS)
            .filter(
                each ->
                    options.horizon() != null
                        || (long) each.horizon() * records.inputs() * records.outputs()
                            <= MOST_MARKOV)
            .filter(each -> bears(records, each, options))
            .toList();
    return (options.zeroInitialState() ? levels : List.of(List.<Double>of()))
        .stream()
            .flatMap(level -> estimators.stream().map(each -> new Recipe(each, level)))
            .toList();
  }

  /**
   * The one for records that are too short or too wide for trials. Its estimator may refuse them.
   */
  static Recipe withoutTrials(
      Records records,
      List<Double> level,
      EstimateOptions options,
      RealizeOptions realize,
      boolean closedLoop) {
    List<Estimator> all = all(records, options, realize).toList();
    Optional<Estimator> plain =
        all.stream()
            .filter(each -> each.lags() == 0 && !closedLoop && bears(records, each, options))
            .filter(
                each ->
                    options.horizon() != null
                        || (options.method() == EstimateOptions.Family.OLS
                            && each.horizon() < HORIZONS[HORIZONS.length - 1]))
            .reduce((shorter, longer) -> longer);
    return new Recipe(plain.orElse(all.get(0)), options.zeroInitialState() ? level : List.of());
  }

  /**
   * For far more samples than it was chosen on, whose smaller noise would show the bias of too few
   * lags.
   */
  Recipe lengthened(Records records, long chosenOn, EstimateOptions options) {
    for (int factor = (int) Math.min(4, Math.cbrt((double) records.samples() / chosenOn));
        factor > 1;
        factor--) {
      int horizon = estimator.horizon() * (options.horizon() == null ? factor : 1);
      int lags = estimator.lags() * (options.lags() == null ? factor : 1);
      Estimator longer =
          estimator instanceof Observer observer
              ? new Observer(lags, horizon, observer.fromRest())
              : new LeastSquares(horizon);
      if ((long) lags * (records.inputs() + records.outputs()) <= 2 * MOST_REGRESSORS
          && (lags > 0 || horizon * records.inputs() <= 2 * MOST_UNKNOWNS)
          && bears(records, longer, options)) {
        return new Recipe(longer, level);
      }
    }
    return this;
  }

  private static boolean bears(Records records, Estimator estimator, EstimateOptions options) {
    long longest = Arrays.stream(records.lengths()).max().orElse(0);
    // From rest, the last lag meets only the first samples of the rollouts that reach it.
    long reaching =
        Arrays.stream(records.lengths())
            .map(length -> Math.max(0, length - estimator.horizon() + 1))
            .sum();
    return estimator.redundancy(records, options) >= FEWEST_EQUATIONS
        && (estimator.lags() > 0
            ? 2L * estimator.lags() <= longest
            : reaching >= FEWEST_EQUATIONS * records.inputs());
  }

  /** The observers, by rising lags, and then least squares, by rising horizon. */
  private static Stream<Estimator> all(
      Records records, EstimateOptions options, RealizeOptions realize) {
    int longest =
        (int) Math.min(Integer.MAX_VALUE, Arrays.stream(records.lengths()).max().orElse(0));
    int states = realize.order().count().orElse(1);
    // An observer has at most as many states as past outputs.
    int fewest = (states - 1) / records.outputs() + 1;
    int columns = (states - 1) / records.inputs() + 1;
    Integer rows = realize.blockRows();
    int shortest =
        (int)
            Math.min(
                Integer.MAX_VALUE,
                rows != null ? rows + columns + 1L : Math.max(2L * columns + 2, 2L * fewest));
    Integer horizon = options.horizon();
    Integer given = options.lags();
    List<Estimator> all = new ArrayList<>();
    for (int lags :
        given != null
            ? new int[] {given}
            : IntStream.concat(
                    IntStream.of(fewest), IntStream.of(LAGS).filter(each -> each > fewest))
                .toArray()) {
      // A short horizon weighs the fast dynamics, and a long one the slow.
      int brief = Math.max(shortest, Math.max(20, 4 * lags));
      for (int each :
          horizon != null
              ? new int[] {horizon}
              : new int[] {
                brief, Math.max(brief, Math.min(longest / 2, Math.max(200, 20 * lags)))
              }) {
        all.add(new Observer(lags, each, options.zeroInitialState() && !options.offsets()));
        // The outputs' mean is their level of rest only at times, as after a blow.
        all.add(new Observer(lags, each, options.zeroInitialState()));
      }
    }
    all.removeIf(each -> options.method() == EstimateOptions.Family.OLS);
    if (options.method() != EstimateOptions.Family.OBSERVER && given == null) {
      // Many short rollouts from rest bear a horizon as long as they are.
      IntStream whole =
          IntStream.of(longest)
              .filter(each -> options.zeroInitialState() && each < HORIZONS[HORIZONS.length - 1]);
      (horizon != null
              ? IntStream.of(horizon)
              : IntStream.concat(IntStream.of(HORIZONS), whole)
                  .map(each -> Math.max(each, shortest))
                  .sorted())
          .forEach(each -> all.add(new LeastSquares(each)));
    }
    return all.stream().distinct();
  }
}
