package hokalman.internal.identify;

import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.estimate.EstimateOptions.Family;
import hokalman.internal.estimate.Estimator;
import hokalman.internal.estimate.LeastSquares;
import hokalman.internal.estimate.Observer;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.records.Records;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The settings worth trying on some records, within what the user fixed. */
final class Candidates {
  private static final int[] LAGS = {1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48};
  private static final int[] HORIZONS = {6, 12, 25, 50, 100, 200, 400, 700, 1000, 2000};

  /** The most unknowns for each output in a trial: of least squares, and of the observer. */
  private static final int MAX_UNKNOWNS = 8000;

  private static final int MAX_REGRESSORS = 1050;

  /** Longer horizons are tried only for one input. */
  private static final int LONG = 1000;

  /** The most numbers in a trial's Markov parameters. */
  private static final int MAX_MARKOV = 2_000_000;

  private final Records records;
  private final EstimateOptions options;
  private final RealizeOptions realize;
  private final boolean fromRest;
  private final long longest;

  Candidates(Records records, EstimateOptions options, RealizeOptions realize, boolean fromRest) {
    this.records = records;
    this.options = options;
    this.realize = realize;
    this.fromRest = fromRest;
    this.longest = Arrays.stream(records.lengths()).max().orElse(0);
  }

  /** Those that the records can bear. */
  List<Estimator> list() {
    boolean ols =
        options.method() == Family.OLS
            || (options.method() == Family.AUTO && options.lags() == null);
    return Stream.concat(
            options.method() == Family.OLS ? Stream.of() : observers(),
            ols ? leastSquares() : Stream.of())
        .filter(estimator -> estimator.horizon() >= shortest())
        .toList();
  }

  /** The setting for records too short or too wide for trials. Its estimator may refuse them. */
  Estimator withoutTrials(boolean feedback) {
    Integer horizon = options.horizon();
    Integer lags = options.lags();
    int bearable =
        IntStream.of(HORIZONS)
            .filter(
                each -> each <= longest && new LeastSquares(each).redundancy(records, options) >= 2)
            .filter(each -> each <= 400)
            .max()
            .orElse(3);
    if (options.method() == Family.OLS
        || (options.method() == Family.AUTO
            && !feedback
            && lags == null
            && horizon != null
            && horizon <= longest
            && new LeastSquares(horizon).redundancy(records, options) >= 2)) {
      return new LeastSquares(horizon != null ? horizon : Math.max(shortest(), bearable));
    }
    int chosen = lags != null ? lags : fewestLags();
    return new Observer(
        chosen, horizon != null ? horizon : horizons(chosen).findFirst().orElseThrow(), fromRest);
  }

  /**
   * A setting that won on an excerpt, for all these records. The excerpt's noise hid the bias of
   * too few lags, and could not bear a longer horizon than its longest candidate.
   */
  Estimator scaledUp(Estimator winner, List<Estimator> tried, long excerptSamples) {
    boolean longestTried =
        tried.stream().noneMatch(each -> each.lags() == 0 && each.horizon() > winner.horizon());
    for (int factor = (int) Math.min(4, Math.cbrt((double) records.samples() / excerptSamples));
        factor > 1;
        factor--) {
      int horizon = options.horizon() == null ? factor * winner.horizon() : winner.horizon();
      int lags = options.lags() == null ? factor * winner.lags() : winner.lags();
      boolean bearable =
          lags > 0
              ? (long) lags * (records.inputs() + records.outputs()) <= 2 * MAX_REGRESSORS
                  && 4L * lags <= longest
              : longestTried
                  && horizon <= longest
                  && new LeastSquares(horizon).redundancy(records, options) >= 4;
      if (bearable) {
        return lags > 0 ? new Observer(lags, horizon, fromRest) : new LeastSquares(horizon);
      }
    }
    return winner;
  }

  private boolean isAffordable(int horizon) {
    return (long) horizon * records.inputs() * records.outputs() <= MAX_MARKOV;
  }

  private Stream<Estimator> leastSquares() {
    Integer horizon = options.horizon();
    IntStream all =
        horizon != null
            ? IntStream.of(horizon)
            : IntStream.concat(IntStream.of(HORIZONS), wholeRollout());
    return all.distinct()
        .filter(
            each -> each >= 3 && each <= longest && (long) each * records.inputs() <= MAX_UNKNOWNS)
        .filter(
            each ->
                horizon != null || ((each <= LONG || records.inputs() == 1) && isAffordable(each)))
        .filter(each -> new LeastSquares(each).redundancy(records, options) >= 1.5)
        .filter(
            each ->
                !options.zeroInitialState()
                    || Arrays.stream(records.lengths())
                            .map(length -> Math.max(0, length - each + 1))
                            .sum()
                        >= 2L * records.inputs())
        .mapToObj(LeastSquares::new);
  }

  /** Many short rollouts from rest bear a horizon as long as they are. */
  private IntStream wholeRollout() {
    return options.zeroInitialState() && longest <= LONG
        ? IntStream.of((int) longest)
        : IntStream.empty();
  }

  private Stream<Estimator> observers() {
    Integer given = options.lags();
    Integer horizon = options.horizon();
    int channels = records.inputs() + records.outputs();
    return (given != null
            ? IntStream.of(given)
            : IntStream.concat(
                IntStream.of(fewestLags()), IntStream.of(LAGS).filter(lags -> lags > fewestLags())))
        .filter(lags -> (long) lags * channels <= MAX_REGRESSORS)
        .filter(
            lags ->
                new Observer(lags, 0, fromRest).redundancy(records, options)
                    >= (lags == fewestLags() || given != null ? 1 : 2.5))
        .boxed()
        .<Estimator>flatMap(
            lags ->
                (horizon != null ? IntStream.of(horizon) : horizons(lags))
                    .mapToObj(each -> new Observer(lags, each, fromRest)))
        .filter(estimator -> horizon != null || isAffordable(estimator.horizon()));
  }

  /** A short horizon weighs the fast dynamics, and a long one the slow. */
  private IntStream horizons(int lags) {
    int first = Math.max(shortest(), Math.max(20, 4 * lags));
    return IntStream.of(
            first, (int) Math.max(first, Math.min(longest / 2, Math.max(200, 20 * lags))))
        .distinct();
  }

  /** An observer has at most as many states as past outputs. */
  private int fewestLags() {
    return (realize.order().count().orElse(1) + records.outputs() - 1) / records.outputs();
  }

  /**
   * The shortest horizon whose Hankel matrix holds the order and the block rows that were given.
   */
  private int shortest() {
    Integer rows = realize.blockRows();
    int states = realize.order().count().orElse(1);
    int columns = (states + records.inputs() - 1) / records.inputs();
    return rows != null
        ? rows + columns + 1
        : Math.max(2 * columns + 2, 2 * ((states + records.outputs() - 1) / records.outputs()));
  }
}
