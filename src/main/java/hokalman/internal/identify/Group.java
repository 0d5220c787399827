package hokalman.internal.identify;

import hokalman.internal.assess.Feedback;
import hokalman.internal.assess.ResidualTests;
import hokalman.internal.likelihood.Fitted;
import hokalman.internal.likelihood.Form;
import hokalman.internal.likelihood.Signals;
import hokalman.internal.likelihood.Solution;
import hokalman.internal.structure.FormSearch;
import java.io.Serializable;
import java.util.Comparator;
import java.util.List;

/**
 * The likeliest form of some outputs.
 *
 * @param rivals other forms that the data nearly allow, which widen its errors
 * @param credit see {@link Feedback#credit}
 */
record Group(
    Solution best, List<Solution> rivals, List<ResidualTests> tests, double credit, int tried)
    implements Serializable {
  /** A form that scores this much worse has no weight left. */
  private static final double REMOTE = 30;

  /**
   * A noise filter with more coefficients than a drift and a swing need may hide missed dynamics.
   */
  private static final int PLAIN_NOISE = 6;

  static Group of(List<FormSearch> searches, Feedback feedback) {
    FormSearch winner =
        searches.stream()
            .min(Comparator.comparingDouble(search -> search.best().score()))
            .orElseThrow();
    Fitted best = winner.complete().best();
    List<Solution> all = searches.stream().flatMap(search -> search.tried().stream()).toList();
    Signals data = winner.polish().data();
    boolean usable = Double.isFinite(best.score());
    return new Group(
        best.solution(),
        all.stream().filter(each -> each.score() < best.score() + REMOTE).toList(),
        usable ? ResidualTests.of(data, best) : List.of(),
        usable ? feedback.credit(data, best) : 0,
        all.size());
  }

  Form form() {
    return best.form();
  }

  /** Whether it leaves plain noise, with no wild samples and little that the inputs explain. */
  boolean looksLinear() {
    return form().noise().stream().allMatch(noise -> noise.size() <= PLAIN_NOISE)
        && tests.stream()
            .allMatch(
                each ->
                    each.missed() < ResidualTests.SLIGHT
                        && each.wildShare() <= ResidualTests.TELLING);
  }

  /** Whether past inputs explain nothing of what it leaves. */
  boolean passes() {
    return tests.stream().allMatch(each -> each.missed() == 0);
  }
}
