package hokalman.internal.identify;

import hokalman.internal.estimate.Diagnoses;
import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.Excerpts;
import hokalman.internal.records.Moments;
import hokalman.internal.records.Records;
import hokalman.internal.records.Scaling;
import hokalman.internal.records.Segment;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.descriptive.rank.Median;

/**
 * Records that passed their checks, in scaled channels, with parts of them on the driver.
 *
 * @param sample as much as a model can be polished on
 * @param excerpt as much as many models can be tried on
 * @param rawSample the sample in the user's units, as {@code rawExcerpt} is the excerpt
 * @param levels the inputs' levels at which a rollout may have started from rest, the likeliest
 *     first
 */
record Preparation(
    Scaling scaling,
    Records all,
    Records sample,
    Records excerpt,
    Records rawSample,
    Records rawExcerpt,
    List<List<Double>> levels) {
  /** A search takes about a second on this many samples of a few channels. */
  private static final int EXCERPT = 8000;

  /** The polish holds some tens of signals as long as its sample. */
  private static final int SAMPLE = 300_000;

  private static final int MOST_VALUES = 1_000_000;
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
    int most = Math.min(SAMPLE, MOST_VALUES / (records.inputs() + records.outputs()));
    Records raw = Excerpts.of(records, most, options.zeroInitialState());
    Moments moments = Moments.checked(records, raw);
    Diagnoses.checkChannels(records, moments, options, warnings);
    Scaling scaling = Scaling.of(moments, options.offsets(), options.scaling());
    Records sample = scaling.apply(raw);
    Records rawExcerpt = Excerpts.of(raw, EXCERPT, options.zeroInitialState());
    Records excerpt = scaling.apply(rawExcerpt);
    List<List<Double>> levels = levels(sample, scaling.zeroInputs(), options.offsets());
    Diagnoses.checkExcitation(
        excerpt.about(options.zeroInitialState() ? levels.get(0) : List.of()),
        excerpt.samples() == records.samples(),
        options,
        warnings);
    return new Preparation(
        scaling, scaling.apply(records), sample, excerpt, raw, rawExcerpt, levels);
  }

  /**
   * Zero, what the rollouts start with, and what the inputs mostly are. For inputs that never come
   * near zero, the middle of their range stands in for it.
   */
  private static List<List<Double>> levels(Records sample, List<Double> zero, boolean offsets) {
    if (!offsets) {
      return List.of(zero);
    }
    List<Segment> rollouts = sample.segments().collect();
    double[][] u = Matrix.join(rollouts.stream().map(Segment::u).toList()).toRows();
    List<Double> first =
        IntStream.range(0, u.length)
            .mapToObj(
                j ->
                    new Median()
                        .evaluate(
                            rollouts.stream().mapToDouble(each -> each.u().get(j, 0)).toArray()))
            .toList();
    List<Double> median = Stream.of(u).map(new Median()::evaluate).toList();
    if (IntStream.range(0, u.length).allMatch(j -> isStruck(u[j], first.get(j), median.get(j)))) {
      return List.of(median);
    }
    List<Double> middle =
        Stream.of(u).map(values -> (StatUtils.min(values) + StatUtils.max(values)) / 2).toList();
    boolean near =
        IntStream.range(0, u.length)
            .allMatch(
                j ->
                    Math.abs(zero.get(j) - middle.get(j))
                            <= 2 * (StatUtils.max(u[j]) - StatUtils.min(u[j]))
                        || StatUtils.max(u[j]) == StatUtils.min(u[j]));
    return (near ? Stream.of(zero, first, median) : Stream.of(middle, first, median))
        .distinct()
        .toList();
  }

  /**
   * Whether an input is still but for blows. Its level between them is its sensor's offset, which
   * the outputs cannot tell from a step at the start. One that starts at its extreme may be such a
   * step.
   */
  private static boolean isStruck(double[] input, double first, double median) {
    double peak = Math.max(StatUtils.max(input) - median, median - StatUtils.min(input));
    return Math.abs(first - median) < 0.8 * peak
        && Arrays.stream(input).filter(value -> Math.abs(value - median) > 0.1 * peak).count()
            < 0.02 * input.length;
  }
}
