package hokalman.internal.identify;

import hokalman.internal.assess.Deadband;
import hokalman.internal.assess.Feedback;
import hokalman.internal.assess.ResidualTests;
import hokalman.internal.estimate.Estimate;
import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.estimate.Estimator;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Dynamics;
import hokalman.internal.model.Markov;
import hokalman.internal.model.Plant;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.Records;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;

/** Warns of what the records and the search say against an estimate or a model. */
public record Checks(
    Preparation data,
    Search search,
    Optional<Search.Winner> winner,
    EstimateOptions options,
    Warnings warnings) {

  /** A response has not died out if its last tenth keeps this share of its size. */
  private static final double RINGING = 0.2;

  /** Fewer equations than this for each unknown leave an estimate mostly noise. */
  private static final double FEW_EQUATIONS = 2;

  /**
   * Without a quarter of the samples, a gain may move by this much of itself or by three errors.
   */
  private static final double STEADY = 0.1;

  void model(Scaled model, Estimator estimator) {
    Channels channels = data.all().channels();
    boolean likeliest =
        model.polished() && winner.filter(found -> found.trial().isLikeliest()).isPresent();
    boolean direct = model.dynamics().markov(1).blocks().maxAbs() > 0;
    feedback(
        search.feedback(),
        channels,
        options,
        likeliest || (!search.bench().realize().refine() && estimator.lags() > 0),
        likeliest
            && !direct
            && model.tests().stream().allMatch(tests -> tests.missed() < ResidualTests.SLIGHT),
        warnings);
    if (!model.polished() || options.horizon() != null) {
      horizon(
          model.dynamics().markov(estimator.horizon()),
          estimator,
          data.all(),
          options,
          model.polished() ? Concern.NOTE : Concern.FIT,
          warnings);
    }
    model.tests().stream()
        .max(Comparator.comparingDouble(ResidualTests::missed))
        .filter(tests -> tests.missed() > ResidualTests.TELLING)
        .ifPresent(
            tests ->
                warnings.add(
                    Concern.FIT,
                    "Past inputs explain %.0f%% of what the model leaves of '%s'. It lacks some"
                        + " dynamics, or the system is not linear. Test with smaller moves, or give"
                        + " a higher %s.",
                    100 * tests.missed(),
                    channels.outputs().get(tests.output()),
                    Setting.ORDER));
    model.tests().stream()
        .filter(tests -> tests.wildShare() > ResidualTests.TELLING)
        .findFirst()
        .ifPresent(
            tests ->
                warnings.add(
                    Concern.SAMPLES,
                    "'%s' has %s far from the model, the first %s. Look for a fault of the sensor"
                        + " or a disturbance there, and leave those samples out.",
                    channels.outputs().get(tests.output()),
                    Phrase.count(tests.wild().size(), "sample"),
                    place(model, tests.wild().get(0))));
    int[] strides = search.bench().signals().strides();
    IntStream.range(0, strides.length)
        .filter(i -> strides[i] > 1)
        .findFirst()
        .ifPresent(
            i ->
                warnings.add(
                    Concern.SAMPLES,
                    "The values of '%s' repeat: it changes only every %d samples, and the repeats"
                        + " were left out. Dead times are no finer than that. Export the data at"
                        + " the logger's own rate.",
                    channels.outputs().get(i),
                    strides[i]));
    Deadband.warn(data.rawSample(), warnings);
    if (model.groups().stream().anyMatch(Finish::mayLeak)) {
      warnings.add(
          Concern.EXCITATION,
          "The model integrates, but a slow lag would do as well. Hold the input until the output"
              + " settles, or clearly does not.");
    }
    if (direct
        && !options.offsets()
        && Stream.of(search.bench().signals().u()).anyMatch(u -> StatUtils.variance(u) == 0)) {
      warnings.add(
          Concern.MISLEADING,
          "The output does not rest at zero, or jumps with the step: its first value is taken for"
              + " the input's effect. If that is an operating point, leave out %s.",
          Setting.OFFSETS.to("none"));
    }
    winner.ifPresent(found -> folds(model, found, channels));
  }

  /**
   * A plant that changes with time or with its level has other gains in other parts of the records.
   */
  private void folds(Scaled model, Search.Winner found, Channels channels) {
    Matrix gains = model.dynamics().gains();
    for (Finish group :
        model.polished() && model.share() * data.all().samples() <= 1.01 * data.excerpt().samples()
            ? model.groups()
            : List.<Finish>of()) {
      List<Integer> outputs = group.solution().form().outputs();
      for (Matrix other : found.trial().folds().stream().map(Dynamics::gains).toList()) {
        for (int k = 0; k < outputs.size() * gains.columns(); k++) {
          int i = outputs.get(k / gains.columns());
          int j = k % gains.columns();
          double change = Math.abs(other.get(i, j) - gains.get(i, j));
          if (change > STEADY * Math.abs(gains.get(i, j))
              && change > 3 * group.scatter().gains().get(k / gains.columns(), j)
              && Double.isFinite(change)) {
            warnings.add(
                Concern.FIT,
                "The gain from '%s' to '%s' differs between parts of the records. The system"
                    + " changed, or is not linear. Model each part alone.",
                channels.inputs().get(j),
                channels.outputs().get(i));
            return;
          }
        }
      }
    }
  }

  private String place(Scaled model, int sample) {
    return model.share() < 1 || data.all().rollouts().size() > 1
        ? "among those that were tested"
        : String.format(Locale.ROOT, "at sample %,d", sample + 1);
  }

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

  /**
   * Says that there is a loop.
   *
   * @param allowedFor whether the method is one that feedback does not bias
   * @param sure whether the model passed its tests too, and has no direct term that may be the
   *     controller's
   */
  static void feedback(
      Feedback feedback,
      Channels channels,
      EstimateOptions options,
      boolean allowedFor,
      boolean sure,
      Warnings warnings) {
    String input =
        feedback.input() < 0
            ? "an input"
            : "input '" + channels.inputs().get(feedback.input()) + "'";
    if (feedback.loop() == Feedback.Loop.CONTROLLER_ALONE) {
      warnings.add(
          Concern.MISLEADING,
          "There is feedback, and %s is a function of the outputs, so only the controller can be"
              + " seen. Move the setpoint, or add a test signal to the input, and record again.",
          input);
    } else if (feedback.isClosed()) {
      Phrase advice =
          sure
              ? Phrase.of("The model allows for that.")
              : allowedFor
                  ? Phrase.of(
                      "The method allows for that. If the controller reacts within the same sample,"
                          + " give %s.",
                      Setting.FEEDTHROUGH.to("zero"))
                  : Phrase.of(
                      "That biases this model, by up to the size of its misfit. Trust it as far as"
                          + " its fit is good.");
      warnings.add(
          sure ? Concern.NOTE : Concern.FEEDBACK,
          "There is feedback: %s follows the outputs. %s%s",
          input,
          advice,
          options.method() == EstimateOptions.Family.OLS
              ? Phrase.of(" It biases least squares, so use %s.", Setting.ESTIMATOR.to("observer"))
              : Phrase.EMPTY);
    }
  }

  /** Least squares takes the response as over after the horizon. */
  static void horizon(
      Markov g,
      Estimator estimator,
      Records records,
      EstimateOptions options,
      Concern concern,
      Warnings warnings) {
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
          concern,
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
}
