package hokalman.internal.hankel;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.ImpulseSpans;
import hokalman.internal.model.Markov;
import hokalman.internal.model.StateSpace;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * How far a model's response lies from the given one, over the horizon.
 *
 * @param sizes ‖g‖ for each pair, outputs × inputs
 * @param errors ‖g − ĝ‖ likewise
 */
public record Misfit(Matrix sizes, Matrix errors) {
  public static Misfit of(MarkovShards markov, StateSpace system) {
    List<Matrix> both = markov.byPair("Measuring the model's error", system, Misfit::ofShard);
    return new Misfit(both.get(0), both.get(1));
  }

  /** ‖G − Ĝ‖ / ‖G‖ in the Frobenius norm. */
  public double total() {
    return errors.norm() / sizes.norm();
  }

  /** The same for one output. One that is all zeros is measured against the whole. */
  public double ofOutput(int output) {
    double size = sizes.rowRange(output, output + 1).norm();
    return errors.rowRange(output, output + 1).norm() / (size > 0 ? size : sizes.norm());
  }

  /** With inputs and outputs exchanged. */
  public Misfit dual() {
    return new Misfit(sizes.transpose(), errors.transpose());
  }

  private static List<Matrix> ofShard(StateSpace whole, Shard shard) {
    Markov g = shard.markov();
    StateSpace system = shard.part(whole);
    double[] units = units(g);
    double[] size = new double[units.length];
    double[] error = new double[units.length];
    addSquares(g.at(0), units, size);
    addSquares(g.at(0).minus(system.d()), units, error);
    for (double[][] run :
        shard.inRuns(new ImpulseSpans(system, g.horizon()), spans -> squares(g, spans, units))) {
      Arrays.setAll(size, k -> size[k] + run[0][k]);
      Arrays.setAll(error, k -> error[k] + run[1][k]);
    }
    return Stream.of(size, error)
        .map(
            sums ->
                Matrix.of(
                    g.outputs(),
                    g.inputs(),
                    (i, j) -> Math.sqrt(sums[i + j * g.outputs()]) / units[i + j * g.outputs()]))
        .toList();
  }

  private static double[][] squares(Markov g, List<ImpulseSpans.Span> spans, double[] units) {
    double[][] sums = new double[2][units.length];
    for (ImpulseSpans.Span span : spans) {
      addSquares(g.range(span.from(), span.to()), units, sums[0]);
      addSquares(span.residual(g), units, sums[1]);
    }
    return sums;
  }

  /** For each pair, a factor that keeps its squares from overflowing or vanishing. */
  private static double[] units(Markov g) {
    double[] sums = new double[g.outputs() * g.inputs()];
    Matrix rows = g.blocks().reshape(sums.length, g.horizon());
    double[] data = rows.data();
    for (int t = 0; t < rows.columns(); t++) {
      for (int k = 0, at = rows.start(t); k < sums.length; k++) {
        sums[k] += Math.abs(data[at + k]);
      }
    }
    double largest = Arrays.stream(sums).max().orElse(0);
    return Arrays.stream(sums)
        .map(sum -> 1 / Math.max(1e-300, Math.min(1e300, sum > 0 ? sum : largest)))
        .toArray();
  }

  private static void addSquares(Matrix blocks, double[] units, double[] sums) {
    Matrix rows = blocks.reshape(units.length, blocks.rows() * blocks.columns() / units.length);
    double[] data = rows.data();
    for (int t = 0; t < rows.columns(); t++) {
      for (int k = 0, at = rows.start(t); k < sums.length; k++) {
        double value = units[k] * data[at + k];
        sums[k] += value * value;
      }
    }
  }
}
