package hokalman.internal.records;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Dynamics;
import hokalman.internal.model.Markov;
import hokalman.internal.model.Plant;
import hokalman.internal.model.Predictor;
import hokalman.internal.model.StateSpace;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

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

  /**
   * Without {@code offsets} the channels keep their zero, and without {@code scaled} their unit.
   */
  public static Scaling of(Moments moments, boolean offsets, boolean scaled) {
    int m = moments.inputs();
    double[] means =
        IntStream.range(0, moments.channels())
            .mapToDouble(i -> offsets ? moments.mean(i) : 0)
            .toArray();
    double[] sizes =
        IntStream.range(0, means.length)
            .mapToDouble(
                i ->
                    !scaled
                        ? 1
                        : moments.deviation(i) == 0
                            ? Math.abs(moments.mean(i))
                            : Math.hypot(moments.deviation(i), moments.mean(i) - means[i]))
            .toArray();
    return new Scaling(
        new Side(Arrays.copyOf(means, m), Arrays.copyOf(sizes, m)),
        new Side(
            Arrays.copyOfRange(means, m, means.length),
            Arrays.copyOfRange(sizes, m, means.length)));
  }

  /** The scaled values of inputs that are zero. */
  public List<Double> zeroInputs() {
    return Arrays.stream(inputs.apply(Matrix.zeros(inputs.offsets.length, 1)).toArray())
        .boxed()
        .toList();
  }

  public Records apply(Records records) {
    return records.map(
        records.channels(), each -> each.with(inputs.apply(each.u()), outputs.apply(each.y())));
  }

  /** A system in the user's units, between the scaled channels. */
  public StateSpace apply(StateSpace system) {
    return new StateSpace(
        system.a(),
        system.b().scaleColumns(inputs.scales),
        ofOutputChanges(system.c()),
        ofOutputChanges(system.d()).scaleColumns(inputs.scales));
  }

  /** Changes of the outputs, a row for each, in scaled channels. */
  public Matrix ofOutputChanges(Matrix changes) {
    return changes.scaleRows(outputs.inverse());
  }

  /** A system of the scaled channels, in the user's units. */
  public StateSpace undo(StateSpace system) {
    return new StateSpace(
        system.a(),
        system.b().scaleColumns(inputs.inverse()),
        system.c().scaleRows(outputs.scales),
        undo(system.d()));
  }

  public Dynamics undo(Dynamics scaled) {
    return new Dynamics(undo(scaled.core()), scaled.delays());
  }

  /** Gains of the scaled channels, outputs × inputs, in the user's units. */
  public Matrix undo(Matrix gains) {
    return gains.scaleRows(outputs.scales).scaleColumns(inputs.inverse());
  }

  public Plant undo(Plant scaled) {
    Predictor noise = scaled.predictor();
    return new Plant(
        undo(scaled.system()),
        scaled.channels(),
        inputs.undo(scaled.inputOffset()),
        outputs.undo(scaled.outputOffset()),
        scaled.shifts(),
        noise == null
            ? null
            : new Predictor(
                undo(noise.system()),
                noise.gain().scaleColumns(outputs.inverse()),
                noise.covariance().scaleRows(outputs.scales).scaleColumns(outputs.scales)));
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
