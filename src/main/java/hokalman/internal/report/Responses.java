package hokalman.internal.report;

import hokalman.internal.assess.Assessment;
import org.jspecify.annotations.Nullable;

/** What several sections need of the responses, computed by the first that asks. Thread-safe. */
final class Responses {
  private final Assessment assessment;
  private final Axes axes;
  private @Nullable Pairs pairs;
  private @Nullable PrincipalGains gains;

  Responses(Assessment assessment, Axes axes) {
    this.assessment = assessment;
    this.axes = axes;
  }

  synchronized Pairs pairs() {
    if (pairs == null) {
      pairs = new Pairs(assessment.misfit());
    }
    return pairs;
  }

  synchronized PrincipalGains gains() {
    if (gains == null) {
      gains =
          PrincipalGains.of(
              assessment.markov(), assessment.plant().system(), pairs(), axes.logarithmic());
    }
    return gains;
  }
}
