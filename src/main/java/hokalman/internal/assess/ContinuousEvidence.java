package hokalman.internal.assess;

import hokalman.internal.model.Continuous;
import hokalman.internal.model.Dynamics;
import org.jspecify.annotations.Nullable;

/** A model in continuous time, or else the reason why it has no such form. */
public record ContinuousEvidence(@Nullable Continuous model, @Nullable String reason)
    implements Evidence {

  /** Throws nothing, since the discrete model is of use without a continuous one. */
  public static ContinuousEvidence of(Dynamics dynamics, double dt) {
    if (dynamics.core().inputs() == 0) {
      return new ContinuousEvidence(null, "It has no inputs.");
    }
    try {
      return new ContinuousEvidence(Continuous.of(dynamics, dt), null);
    } catch (RuntimeException failure) {
      return new ContinuousEvidence(null, String.valueOf(failure.getMessage()));
    }
  }
}
