package hokalman.internal.estimate;

import hokalman.internal.problem.BadInput;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * How to estimate Markov parameters from records. A null leaves the choice to the pipeline.
 *
 * @param lags the past samples that the observer regresses on
 * @param zeroInitialState whether every rollout starts from rest
 * @param ridge λ, which adds λ·‖coefficients‖² to the sum of squared errors, in scaled channels
 */
public record EstimateOptions(
    Method method,
    @Nullable Integer horizon,
    @Nullable Integer lags,
    boolean zeroInitialState,
    boolean offsets,
    boolean scaling,
    double ridge,
    boolean zeroFeedthrough)
    implements Serializable {

  /** The estimators. */
  public enum Method {
    AUTO,
    OLS,
    OBSERVER
  }

  public static final EstimateOptions DEFAULTS =
      new EstimateOptions(Method.AUTO, null, null, false, true, true, 0, false);

  public EstimateOptions {
    if (horizon != null && horizon < 3) {
      throw new BadInput("--horizon is %d. Give 3 or more.", horizon);
    }
    if (lags != null && (lags < 1 || method == Method.OLS)) {
      throw new BadInput(
          "--observer-lags must be 1 or more, and does not go with --estimator ols.");
    }
    if (!(ridge >= 0 && Double.isFinite(ridge))) {
      throw new BadInput("--ridge is %s. Give a number that is 0 or more.", ridge);
    }
  }

  /** The paper's estimator, with nothing added. */
  public static EstimateOptions paper(int horizon) {
    return new EstimateOptions(Method.OLS, horizon, null, true, false, false, 0, false);
  }
}
