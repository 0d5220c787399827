package hokalman.internal.identify;

import hokalman.internal.estimate.Diagnoses;
import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.HeldOut;
import hokalman.internal.records.Moments;
import hokalman.internal.records.Records;
import hokalman.internal.records.Scaling;
import hokalman.internal.records.Segment;
import hokalman.internal.records.Segments;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.descriptive.rank.Median;

/**
 * Records that passed their checks, in scaled channels, with a sample of them on the driver.
 *
 * @param rawSample the sample in the user's units
 * @param fedBack an input that follows earlier outputs
 * @param fromRest whether the observer must use the first samples of each rollout
 */
record Preparation(
    Scaling scaling,
    Records all,
    Records sample,
    Records rawSample,
    Optional<String> fedBack,
    boolean fromRest) {
  /** Trials run on at most about this many samples. */
  private static final int SAMPLE = 20_000;

  private static final double HELD_OUT = 0.25;
  private static final int FEWEST_SAMPLES = 8;

  static Preparation of(Records records, EstimateOptions options, Warnings warnings) {
    if (records.outputs() == 0) {
      throw new BadInput("%s names no column. A model needs at least one output.", Setting.OUTPUTS);
    }
    if (records.samples() < FEWEST_SAMPLES) {
      throw new BadInput(
          "%s: too few samples. There are %d to estimate from, and no model comes of fewer than %d."
              + " Record more.",
          records.name(), records.samples(), FEWEST_SAMPLES);
    }
    Records rawSample =
        records.sample(
            Math.min(SAMPLE, Segments.MAX_LOCAL_VALUES / (records.inputs() + records.outputs())));
    Moments moments = Moments.of(records, rawSample);
    Diagnoses.checkChannels(records, moments, options, warnings);
    Scaling scaling = scaling(moments, rawSample, options);
    Records sample = scaling.apply(rawSample);
    Diagnoses.checkExcitation(sample, sample.samples() == records.samples(), options, warnings);
    boolean blow = Diagnoses.startsWithABlow(sample);
    return new Preparation(
        scaling,
        scaling.apply(records),
        sample,
        rawSample,
        blow ? Optional.empty() : Diagnoses.feedback(sample),
        options.zeroInitialState() && (blow || !options.offsets()));
  }

  boolean sampleIsWhole() {
    return sample.samples() == all.samples();
  }

  /** The division of the sample for trials. An end where the outputs are still tells nothing. */
  HeldOut trialSplit(EstimateOptions options) {
    HeldOut split = HeldOut.of(sample, HELD_OUT, options.zeroInitialState());
    return split.scoredSamples() >= FEWEST_SAMPLES && isLively(split)
        ? split
        : HeldOut.none(sample, options.zeroInitialState());
  }

  private boolean isLively(HeldOut split) {
    List<Segment> rollouts = sample.segments().collect();
    Matrix end = Matrix.join(rollouts.stream().map(each -> split.scored(each).y()).toList());
    Matrix whole = Matrix.join(rollouts.stream().map(Segment::y).toList());
    return IntStream.range(0, sample.outputs())
        .allMatch(i -> StatUtils.variance(end.row(i)) > 0.02 * StatUtils.variance(whole.row(i)));
  }

  /** {@code sample} is some of the records, on the driver. */
  private static Scaling scaling(Moments moments, Records sample, EstimateOptions options) {
    int m = sample.inputs();
    double[] offsets = new double[moments.channels()];
    double[] scales = new double[moments.channels()];
    boolean blow = Diagnoses.startsWithABlow(sample);
    Matrix first = sample.segments().collect().get(0).u();
    for (int i = 0; i < offsets.length; i++) {
      if (options.offsets()) {
        offsets[i] =
            i < m && options.zeroInitialState()
                ? restingLevel(first.row(i), moments.mean(i), moments.deviation(i), blow)
                : moments.mean(i);
      }
      scales[i] =
          options.scaling() ? Math.hypot(moments.deviation(i), moments.mean(i) - offsets[i]) : 1;
    }
    return Scaling.of(m, offsets, scales);
  }

  /**
   * An input's level while the system was at rest: that between the blows of a hammer, or the mean
   * of one that stays far from zero, or else zero.
   */
  private static double restingLevel(double[] input, double mean, double deviation, boolean blow) {
    double median = new Median().evaluate(input);
    double near = 0.1 * deviation;
    boolean mostlyStill =
        Arrays.stream(input).filter(value -> Math.abs(value - median) < near).count()
            > 0.8 * input.length;
    if (mostlyStill && (blow || Math.abs(input[0] - median) < near)) {
      return median;
    }
    return Math.abs(mean) > 3 * deviation && Math.abs(input[0]) > near ? mean : 0;
  }
}
