package hokalman.internal.check;

import hokalman.internal.assess.Fit;
import hokalman.internal.assess.Identified;
import hokalman.internal.assess.ResponseEvidence;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Listing;
import hokalman.internal.problem.Numbers;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import hokalman.internal.refine.QuietChannels;
import hokalman.internal.response.LineEvidence;
import hokalman.internal.response.ReductionEvidence;
import hokalman.internal.response.ResponseMethod;

/** The checks of any model with inputs against its response. */
final class ResponseChecks {
  /** The percentage of a response that a model may miss without a warning. */
  private static final double SLIGHT_MISFIT = 20;

  private static final int MOST_NAMED = 6;

  private ResponseChecks() {}

  static void quietChannels(Review review, ResponseMethod.Truncation truncation) {
    QuietChannels.warn(
        review.model().response().markov(),
        truncation.misfit(),
        review.channels(),
        review.warnings());
  }

  /** A pole at 1 is no fault if a pair integrates. */
  static void stability(Review review, ResponseEvidence response) {
    Identified model = review.model();
    if (overflows(review, response)) {
      review.warn(
          Concern.MISLEADING,
          "The model is so unstable that its response overflows. Give %s or a lower %s.",
          Setting.STABILIZE,
          Setting.ORDER);
    } else if (model.spectralRadius() > 1
        || (!model.stable() && model.figures().gains().rates().maxAbs() == 0)) {
      review.warn(
          Concern.STABILITY,
          "The model is unstable: a pole has radius %.6g. If the system itself is stable, give %s"
              + " or a lower %s.",
          model.spectralRadius(),
          Setting.STABILIZE,
          Setting.ORDER);
    }
  }

  /**
   * Markov parameters that were estimated from records are noisy, so such a model is judged by its
   * simulation.
   */
  static void misfit(Review review, ResponseEvidence response) {
    if (review.model().records().isPresent() || overflows(review, response)) {
      return;
    }
    Fit fit = response.fit();
    double missed = 100 * response.misfit().total();
    if (missed > 100 - Fit.POOR) {
      review.warn(
          missed <= 100 - Fit.USELESS ? Concern.FIT : Concern.MISLEADING,
          "The fit is poor: the model misses %.3g%% of the response. Unless that much is noise,"
              + " give a higher %s.%s",
          missed,
          Setting.ORDER,
          review.model().find(ReductionEvidence.class).isPresent()
              ? Phrase.EMPTY
              : Phrase.of(" If the file is an array, check its %s too.", Setting.LAYOUT));
    } else if (missed > SLIGHT_MISFIT || fit.worst() < Fit.POOR) {
      review.warn(
          Concern.FIT,
          "The model misses %.3g%% of the response of '%s'. Unless that much is noise, give a"
              + " higher %s.",
          100 - fit.worst(),
          review.output(fit.worstOutput()),
          Setting.ORDER);
    }
    review.commend("It is stable, and misses %.3g%% of the response.", missed);
  }

  /** The error on the lines shows nothing of where the response is low, so the reduction's does. */
  static void reduction(Review review, ReductionEvidence reduction) {
    if (100 * reduction.error() > SLIGHT_MISFIT
        && review.model().find(LineEvidence.class).isPresent()) {
      review.warn(
          Concern.FIT,
          "With every output and every octave counting alike, the model misses %.3g%% of the fit"
              + " of %d states. If the low parts of the response matter, give a higher %s.",
          100 * reduction.error(),
          reduction.order(),
          Setting.ORDER);
    }
    if (!reduction.lost().isEmpty()) {
      review.warn(
          Concern.ORDER,
          "Of the larger model's %d states, too few are left for its strong modes at %s %s. Give a"
              + " higher %s, or a narrower %s.",
          reduction.order(),
          Listing.some(
              reduction.lost().stream().map(pole -> Numbers.brief(pole.frequency(), 4)).toList(),
              MOST_NAMED),
          review.channels().frequencyUnit(),
          Setting.ORDER,
          Setting.BAND);
    }
  }

  private static boolean overflows(Review review, ResponseEvidence response) {
    return !Double.isFinite(review.model().spectralRadius())
        || (review.model().records().isEmpty() && !Double.isFinite(response.misfit().total()));
  }
}
