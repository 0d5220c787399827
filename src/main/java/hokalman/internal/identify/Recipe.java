package hokalman.internal.identify;

import hokalman.internal.estimate.Estimate;
import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.estimate.EstimateOptions.Method;
import hokalman.internal.estimate.LeastSquares;
import hokalman.internal.estimate.Observer;
import hokalman.internal.records.Records;

/**
 * One way to estimate Markov parameters.
 *
 * @param lags the observer's, or 0 for least squares on the inputs alone
 * @param fromRest whether the observer takes all signals as zero before a rollout
 */
record Recipe(int lags, int horizon, boolean fromRest) {

  static Recipe leastSquares(int horizon) {
    return new Recipe(0, horizon, false);
  }

  Estimate estimate(Records records, EstimateOptions options) {
    return lags == 0
        ? LeastSquares.estimate(records, horizon, options)
        : new Observer(records, lags, fromRest, options).estimate(horizon);
  }

  Estimation describe(String reason, int iterations) {
    return new Estimation(
        lags == 0 ? Method.OLS : Method.OBSERVER, lags, horizon, reason, iterations);
  }
}
