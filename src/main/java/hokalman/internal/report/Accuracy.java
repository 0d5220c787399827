package hokalman.internal.report;

import hokalman.internal.assess.Assessment;
import hokalman.internal.assess.Fit;
import hokalman.internal.model.Channels;
import hokalman.internal.report.Verdict.Level;

/**
 * How well a model follows its data, where 100 is perfect: the fit of a simulation if there is one,
 * and else 100 less the percentage error of the Markov parameters.
 *
 * @param worstName the worst output of a simulation, or else the worst pair
 */
record Accuracy(double overall, double worst, String worstName) {
  private static final double GOOD = 80;
  private static final double POOR = 50;

  static Accuracy of(Assessment assessment, Responses responses) {
    Channels channels = assessment.plant().channels();
    if (assessment.validation().isPresent()) {
      Fit fit = assessment.validation().get().fit();
      return new Accuracy(
          fit.mean(), fit.worst(), Text.name(channels.outputs().get(fit.worstOutput())));
    }
    Pairs.Pair worst = responses.pairs().ranked().get(0);
    return new Accuracy(
        100 * (1 - assessment.markovError()), 100 * (1 - worst.error()), worst.name(channels));
  }

  Level level() {
    return Math.min(overall, worst) >= GOOD
        ? Level.GOOD
        : overall >= POOR ? Level.DOUBT : Level.BAD;
  }
}
