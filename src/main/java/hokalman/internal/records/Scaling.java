package hokalman.internal.records;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Markov;
import hokalman.internal.model.Plant;
import hokalman.internal.model.StateSpace;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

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

  /** Offsets and scales for every channel, the {@code inputs} first. */
  public static Scaling of(int inputs, double[] offsets, double[] scales) {
    return new Scaling(
        new Side(Arrays.copyOf(offsets, inputs), Arrays.copyOf(scales, inputs)),
        new Side(
            Arrays.copyOfRange(offsets, inputs, offsets.length),
            Arrays.copyOfRange(scales, inputs, offsets.length)));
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
