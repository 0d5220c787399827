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
 * @param late ‖G − Ĝ‖ over the last quarter of the horizon; NaN for a misfit on frequency lines
 */
public record Misfit(Matrix sizes, Matrix errors, double late) {
  public Misfit(Matrix sizes, Matrix errors) {
    this(sizes, errors, Double.NaN);
  }

  /** The first step of the last quarter. */
  public static int lateStart(int horizon) {
    return 1 + (int) (3L * (horizon - 1) / 4);
  }

  public static Misfit of(MarkovShards markov, StateSpace system) {
    List<Matrix> norms = markov.byPair("Measuring the model's error", system, Misfit::ofShard);
    return new Misfit(norms.get(0), norms.get(1), norms.get(2).norm());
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
    return new Misfit(sizes.transpose(), errors.transpose(), late);
  }

  private static List<Matrix> ofShard(StateSpace whole, Shard shard) {
    Markov g = shard.markov();
    StateSpace system = shard.part(whole);
    double[] units = units(g);
    double[] size = new double[units.length];
    double[] error = new double[units.length];
    double[] late = new double[units.length];
    addSquares(g.at(0), units, size);
    addSquares(g.at(0).minus(system.d()), units, error);
    for (double[][] run :
        shard.inRuns(new ImpulseSpans(system, g.horizon()), spans -> squares(g, spans, units))) {
      Arrays.setAll(size, k -> size[k] + run[0][k]);
      Arrays.setAll(error, k -> error[k] + run[1][k] + run[2][k]);
      Arrays.setAll(late, k -> late[k] + run[2][k]);
    }
    return Stream.of(size, error, late)
        .map(
            sums ->
                Matrix.of(
                    g.outputs(),
                    g.inputs(),
                    (i, j) -> Math.sqrt(sums[i + j * g.outputs()]) / units[i + j * g.outputs()]))
        .toList();
  }

  /** Those of the response, of the error before the last quarter, and of the error in it. */
  private static double[][] squares(Markov g, List<ImpulseSpans.Span> spans, double[] units) {
    double[][] sums = new double[3][units.length];
    for (ImpulseSpans.Span span : spans) {
      addSquares(g.range(span.from(), span.to()), units, sums[0]);
      Matrix residual = span.residual(g);
      int early =
          g.inputs() * Math.max(0, Math.min(span.to(), lateStart(g.horizon())) - span.from());
      addSquares(residual.columnRange(0, early), units, sums[1]);
      addSquares(residual.columnRange(early, residual.columns()), units, sums[2]);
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
