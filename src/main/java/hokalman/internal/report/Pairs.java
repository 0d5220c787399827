package hokalman.internal.report;

import hokalman.internal.hankel.Misfit;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Channels;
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

  Pairs(Misfit misfit) {
    sizes = misfit.sizes();
    errors =
        Matrix.of(
            sizes.rows(), sizes.columns(), (i, j) -> misfit.errors().get(i, j) / sizes.get(i, j));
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
}
