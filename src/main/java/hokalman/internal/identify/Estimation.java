package hokalman.internal.identify;

import hokalman.internal.estimate.EstimateOptions;

/**
 * How Markov parameters were estimated from records.
 *
 * @param method never {@code AUTO}
 * @param lags the observer's, or 0
 * @param reason why these settings, as a clause that can follow a colon
 * @param iterations of conjugate gradients, or 0 for a direct solution
 */
public record Estimation(
    EstimateOptions.Method method, int lags, int horizon, String reason, int iterations) {

  /** Such as "observer with 4 lags, horizon 60". */
  public String settings() {
    return (lags > 0 ? "observer with " + lags + (lags == 1 ? " lag" : " lags") : "ols")
        + ", horizon "
        + horizon;
  }
}
