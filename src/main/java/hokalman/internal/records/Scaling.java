package hokalman.internal.records;

import hokalman.internal.estimate.Diagnoses;
import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Markov;
import hokalman.internal.model.Plant;
import hokalman.internal.model.StateSpace;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.descriptive.rank.Median;

/** Takes offsets and scales out of the channels for estimation, and puts them back in the model. */
public record Scaling(Side inputs, Side outputs) implements Serializable {

  /** A scaled value is (value − offset) / scale. */
  @SuppressWarnings("ArrayRecordComponent")
  record Side(double[] offsets, double[] scales) implements Serializable {
    Matrix apply(Matrix signals) {
      double[] inverse = inverse();
      Matrix result = Matrix.zeros(signals.rows(), signals.columns());
      for (int t = 0; t < signals.columns(); t++) {
        for (int i = 0; i < offsets.length; i++) {
          result.set(i, t, (signals.get(i, t) - offsets[i]) * inverse[i]);
        }
      }
      return result;
    }

    Matrix undo(Matrix column) {
      return Matrix.of(offsets.length, 1, (i, j) -> offsets[i] + scales[i] * column.get(i, 0));
    }

    double[] inverse() {
      return Arrays.stream(scales).map(scale -> 1 / scale).toArray();
    }
  }

  /** {@code sample} is some of the records, on the driver. */
  public static Scaling of(Moments moments, Records sample, EstimateOptions options) {
    int m = moments.inputs();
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
    return new Scaling(
        new Side(Arrays.copyOf(offsets, m), Arrays.copyOf(scales, m)),
        new Side(
            Arrays.copyOfRange(offsets, m, offsets.length),
            Arrays.copyOfRange(scales, m, offsets.length)));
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

  public Records apply(Records records) {
    return records.with(
        records
            .segments()
            .flatMap(
                each ->
                    List.of(
                        new Segment(
                            each.rollout(),
                            each.start(),
                            inputs.apply(each.u()),
                            outputs.apply(each.y())))));
  }

  /** A model of the scaled channels, in the user's units. */
  public Plant undo(Plant scaled, Channels channels) {
    StateSpace system = scaled.system();
    return new Plant(
        new StateSpace(
            system.a(),
            system.b().scaleColumns(inputs.inverse()),
            system.c().scaleRows(outputs.scales),
            system.d().scaleRows(outputs.scales).scaleColumns(inputs.inverse())),
        channels,
        inputs.undo(scaled.inputOffset()),
        outputs.undo(scaled.outputOffset()));
  }

  public Markov undo(Markov scaled) {
    int m = scaled.inputs();
    Matrix blocks = scaled.blocks();
    return new Markov(
        Matrix.of(
            blocks.rows(),
            blocks.columns(),
            (i, j) -> blocks.get(i, j) * outputs.scales[i] / inputs.scales[j % m]),
        m);
  }
}
