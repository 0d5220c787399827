package hokalman.internal.identify;

import hokalman.internal.assess.Assessment;
import hokalman.internal.assess.Fit;
import hokalman.internal.estimate.Estimate;
import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.estimate.Estimator;
import hokalman.internal.model.Markov;
import hokalman.internal.model.Plant;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.Records;
import java.util.Arrays;
import java.util.Locale;

/** What to tell the user of an estimate and of a model. */
public final class Checks {
  /** A mean fit below this is poor, and so is one output's below {@link #POOR_OUTPUT}. */
  private static final double POOR_FIT = 70;

  private static final double POOR_OUTPUT = 50;
  private static final double POOR_MARKOV_ERROR = 0.3;

  /** A response has not died out if its last tenth keeps this share of its size. */
  private static final double RINGING = 0.2;

  /** Fewer equations than this for each unknown leave an estimate mostly noise. */
  private static final double FEW_EQUATIONS = 2;

  private Checks() {}

  static void estimate(
      Estimate estimate,
      Estimator estimator,
      Records records,
      EstimateOptions options,
      Warnings warnings) {
    Markov g = estimate.markov();
    if (!g.blocks().isFinite()) {
      throw new BadInput(
          "%s: the observer is unstable, and its response overflows within %d samples. Give a"
              + " shorter %s, or use %s.",
          records.name(), g.horizon(), Setting.HORIZON, Setting.ESTIMATOR.to("ols"));
    }
    if (!estimate.converged()) {
      warnings.add(
          Concern.CONVERGENCE,
          "Least squares had not converged after %d iterations (residual %.1e), so the inputs"
              + " hardly excite some frequencies. Give %s, or a shorter %s.",
          estimate.iterations(),
          estimate.residual(),
          Setting.RIDGE,
          Setting.HORIZON);
    }
    double redundancy = estimator.redundancy(records, options);
    if (redundancy < FEW_EQUATIONS
        || records.samples() < 10L * (records.inputs() + records.outputs()) + 30) {
      warnings.add(
          Concern.EXCITATION,
          "There are few samples: %.1f for each unknown of the estimate, which may be mostly noise."
              + " Record more.",
          redundancy);
    }
  }

  static void feedback(
      String input, Estimator estimator, EstimateOptions options, Warnings warnings) {
    Phrase advice =
        estimator.lags() > 0
            ? Phrase.of(
                "The observer allows for that, but a free simulation does not, so the fit may"
                    + " understate the model. If the controller reacts within the same sample, give"
                    + " %s.",
                Setting.FEEDTHROUGH.to("zero"))
            : options.method() == EstimateOptions.Family.OLS
                ? Phrase.of("That biases least squares. Use %s.", Setting.ESTIMATOR.to("observer"))
                : Phrase.of(
                    "That biases least squares, by up to the size of its misfit, but the observer"
                        + " did far worse. Trust the model as far as its fit is good.");
    warnings.add(
        Concern.FEEDBACK,
        "There is feedback: input '%s' follows earlier outputs. %s",
        input,
        advice);
  }

  /** Least squares takes the response as over after the horizon. */
  static void horizon(
      Markov g, Estimator estimator, Records records, EstimateOptions options, Warnings warnings) {
    // From rest, a rollout no longer than the horizon holds nothing that the estimate leaves out.
    boolean covered =
        options.zeroInitialState()
            && Arrays.stream(records.lengths()).allMatch(length -> length <= g.horizon());
    int tail = Math.max(1, g.horizon() / 10);
    double kept =
        g.range(g.horizon() - tail, g.horizon()).norm()
            / Math.sqrt(tail)
            / (g.range(1, g.horizon()).norm() / Math.sqrt(g.horizon() - 1));
    if (estimator.lags() == 0 && !covered && kept > RINGING) {
      warnings.add(
          Concern.FIT,
          "The response has not died out within the horizon of %d samples: its end is %.0f%% as"
              + " large as the whole. If the fit is poor, give a longer %s, or use %s.",
          g.horizon(),
          100 * kept,
          Setting.HORIZON,
          Setting.ESTIMATOR.to("observer"));
    }
  }

  static void finite(Plant plant) {
    if (!plant.system().isFinite()) {
      throw new BadInput(
          "The model's matrices overflow. Give a lower %s or a shorter %s, or divide the data by a"
              + " power of ten.",
          Setting.ORDER, Setting.HORIZON);
    }
  }

  static void assessment(Assessment assessment, Warnings warnings) {
    if (!assessment.stable()) {
      warnings.add(
          Concern.STABILITY,
          "The model is unstable: a pole has radius %.6g. If the system itself is stable, give %s"
              + " or a lower %s.",
          assessment.spectralRadius(),
          Setting.STABILIZE,
          Setting.ORDER);
    }
    assessment
        .validation()
        .ifPresent(validation -> fit(validation.fit(), assessment.plant(), warnings));
    if (assessment.validation().isPresent() && assessment.markovError() > 2) {
      warnings.add(
          Concern.EXCITATION,
          "The model's response differs from the estimated one by %.3g times its size, though both"
              + " were fitted to the records. So the inputs hardly excite some of its modes, and"
              + " their gains are guesses. Trust it only in the band of the inputs.",
          assessment.markovError());
    }
    if (assessment.validation().isEmpty() && !(assessment.markovError() <= POOR_MARKOV_ERROR)) {
      warnings.add(
          Concern.FIT,
          "The fit is poor: the model misses %.3g%% of the response. Unless that much is noise,"
              + " give a higher %s, and check the %s.",
          100 * assessment.markovError(),
          Setting.ORDER,
          Setting.LAYOUT);
    }
  }

  public static void fit(Fit fit, Plant plant, Warnings warnings) {
    if (fit.mean() < POOR_FIT || fit.worst() < POOR_OUTPUT) {
      warnings.add(
          Concern.FIT,
          "The fit is poor: %.1f%%%s. The outputs may be noisy, drift, follow an input that was not"
              + " recorded, or be far from linear. Do not rely on this model without more data.",
          fit.mean(),
          fit.perOutput().size() > 1
              ? String.format(
                  Locale.ROOT,
                  ", and %.1f%% for '%s'",
                  fit.worst(),
                  plant.channels().outputs().get(fit.worstOutput()))
              : "");
    }
  }
}
