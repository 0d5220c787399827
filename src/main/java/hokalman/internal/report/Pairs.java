package hokalman.internal.report;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Channels;
import hokalman.internal.model.ImpulseSpans;
import hokalman.internal.model.Markov;
import hokalman.internal.model.StateSpace;
import java.util.ArrayList;
import java.util.List;

/** The size of the response from each input to each output, and the model's error in it. */
final class Pairs {
  /** A pair this much weaker than the strongest of its input and of its output is negligible. */
  private static final double NEGLIGIBLE = 0.05;

  /** Outputs × inputs, as are the errors. */
  private final Matrix sizes;

  private final Matrix errors;
  private final List<Pair> ranked;

  /** {@code error} is ‖g − ĝ‖ / ‖g‖ over the horizon. */
  record Pair(int output, int input, double error) {
    String name(Channels channels) {
      return String.join(
          " → ",
          Text.name(channels.inputs().get(input)),
          Text.name(channels.outputs().get(output)));
    }
  }

  Pairs(Markov g, StateSpace model) {
    int count = g.outputs() * g.inputs();
    Matrix data = g.blocks().reshape(count, g.horizon());
    double[] units = units(data);
    List<double[]> parts = new ArrayList<>();
    parts.add(squares(g.at(0).minus(model.d()), units));
    parts.addAll(
        new ImpulseSpans(model, g.horizon())
            .list().parallelStream().map(span -> squares(span.residual(g), units)).toList());
    double[] size = squares(data, units);
    double[] error = new double[count];
    for (double[] part : parts) {
      for (int k = 0; k < count; k++) {
        error[k] += part[k];
      }
    }
    for (int k = 0; k < count; k++) {
      error[k] = Math.sqrt(error[k] / size[k]);
      size[k] = Math.sqrt(size[k]) / units[k];
    }
    sizes = Matrix.wrap(g.outputs(), g.inputs(), size);
    errors = Matrix.wrap(g.outputs(), g.inputs(), error);
    ranked = rank();
  }

  /** A view of one pair's response, as a row. */
  static Matrix response(Markov g, int output, int input) {
    int row = output + input * g.outputs();
    return g.blocks().reshape(g.outputs() * g.inputs(), g.horizon()).rowRange(row, row + 1);
  }

  /** The model between some of its channels. */
  static StateSpace part(StateSpace model, int[] outputs, int[] inputs) {
    int n = model.order();
    return new StateSpace(
        model.a(),
        Matrix.of(n, inputs.length, (i, j) -> model.b().get(i, inputs[j])),
        Matrix.of(outputs.length, n, (i, j) -> model.c().get(outputs[i], j)),
        Matrix.of(outputs.length, inputs.length, (i, j) -> model.d().get(outputs[i], inputs[j])));
  }

  /** Worst first, and never empty. Negligible pairs are left out: their error is only noise. */
  List<Pair> ranked() {
    return ranked;
  }

  Pair get(int output, int input) {
    return new Pair(output, input, errors.get(output, input));
  }

  private List<Pair> rank() {
    int p = sizes.rows();
    double[] ofOutput = new double[p];
    double[] ofInput = new double[sizes.columns()];
    for (int j = 0; j < ofInput.length; j++) {
      for (int i = 0; i < p; i++) {
        ofOutput[i] = Math.max(ofOutput[i], sizes.get(i, j));
        ofInput[j] = Math.max(ofInput[j], sizes.get(i, j));
      }
    }
    List<Pair> found = new ArrayList<>();
    for (int k : Ranking.largest(errors.data(), p * ofInput.length)) {
      double size = sizes.data()[k];
      if (size > 0 && size >= NEGLIGIBLE * Math.min(ofOutput[k % p], ofInput[k / p])) {
        found.add(get(k % p, k / p));
      }
    }
    return found.isEmpty() ? List.of(get(0, 0)) : found;
  }

  int[] strongestOutputs(int most) {
    return strongestColumns(sizes.transpose(), most);
  }

  int[] strongestInputs(int most) {
    return strongestColumns(sizes, most);
  }

  private static int[] strongestColumns(Matrix sizes, int most) {
    double[] norms = new double[sizes.columns()];
    for (int j = 0; j < norms.length; j++) {
      norms[j] = sizes.columnRange(j, j + 1).norm();
    }
    return Ranking.largest(norms, most);
  }

  /** For each row, a factor that keeps its squares from overflowing or vanishing. */
  private static double[] units(Matrix rows) {
    double[] units = new double[rows.rows()];
    double[] data = rows.data();
    for (int t = 0; t < rows.columns(); t++) {
      for (int k = 0, at = rows.start(t); k < units.length; k++) {
        units[k] += Math.abs(data[at + k]);
      }
    }
    for (int k = 0; k < units.length; k++) {
      units[k] = 1 / Math.max(1e-300, Math.min(1e300, units[k]));
    }
    return units;
  }

  private static double[] squares(Matrix blocks, double[] units) {
    Matrix rows = blocks.reshape(units.length, blocks.rows() * blocks.columns() / units.length);
    double[] sums = new double[units.length];
    double[] data = rows.data();
    for (int t = 0; t < rows.columns(); t++) {
      for (int k = 0, at = rows.start(t); k < sums.length; k++) {
        double value = units[k] * data[at + k];
        sums[k] += value * value;
      }
    }
    return sums;
  }
}
