package hokalman.internal.report;

import hokalman.internal.identify.Outcome;
import org.jspecify.annotations.Nullable;

/** What several sections need of the responses, computed by the first that asks. Thread-safe. */
final class Responses {
  private final Outcome outcome;
  private final Axes axes;
  private @Nullable Pairs pairs;
  private @Nullable PrincipalGains gains;

  Responses(Outcome outcome, Axes axes) {
    this.outcome = outcome;
    this.axes = axes;
  }

  synchronized Pairs pairs() {
    if (pairs == null) {
      pairs = new Pairs(outcome.markov(), outcome.plant().system());
    }
    return pairs;
  }

  synchronized PrincipalGains gains() {
    if (gains == null) {
      gains =
          PrincipalGains.of(
              outcome.markov(), outcome.plant().system(), pairs(), axes.logarithmic());
    }
    return gains;
  }
}
