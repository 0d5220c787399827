package hokalman.internal.spectra;

import hokalman.internal.estimate.Significance;
import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * Finds the poles that change the response around their own frequency in a way that neither the
 * other poles nor modes beyond the lines can. It is a backward elimination by Wald statistics.
 */
final class Visibility {
  /**
   * The least relative change. Leakage and slight nonlinearity distort a measured peak by some
   * percent, and a weaker pole may only fit that distortion.
   */
  static final double VISIBLE = 0.1;

  /**
   * Modes beyond the lines add a smooth residual term, which delays of up to this many samples
   * approximate.
   */
  private static final int SMOOTH = 3;

  /** The smooth columns are nearly dependent, and need a ridge. */
  private static final double RIDGE = 1e-8;

  /** For each fraction, by how much the cost rises without it. */
  final double[] wald;

  private final FractionFit fit;

  private final List<Integer> visible;

  Visibility(FractionFit fit) {
    this.fit = fit;
    int count = fit.fractions.size();
    wald = new double[count];
    visible = new ArrayList<>(IntStream.range(0, count).boxed().toList());
    double[] sizes = WeightedLines.power(fit.lines.values().scaleRows(fit.lines.weights()));
    double[] around =
        fit.fractions.stream()
            .map(each -> WeightedLines.power(fit.lines.columns(List.of(each), false)))
            .mapToDouble(power -> MathArrays.linearCombination(power, sizes) / StatUtils.max(power))
            .toArray();
    Matrix columns =
        Matrix.join(List.of(fit.lines.columns(fit.fractions, false), fit.lines.taps(SMOOTH)));
    Matrix gram = columns.transposeTimes(columns);
    Matrix projections = columns.transposeTimes(fit.lines.values().scaleRows(fit.lines.weights()));
    // Correlated errors measure the distortion of this response, and raise the threshold.
    double least =
        Math.max(VISIBLE * VISIBLE, 4 * fit.correlation(k -> 1) * fit.cost / StatUtils.sum(sizes));
    // Two poles that share a peak hide each other, so the weaker is removed before the other is
    // tested.
    for (Optional<Integer> faintest = Optional.of(-1); faintest.isPresent(); ) {
      visible.remove(faintest.get());
      measure(gram, projections);
      faintest =
          visible.stream()
              .filter(i -> wald[i] < least * around[i])
              .min(Comparator.comparingDouble(i -> wald[i] / around[i]));
    }
  }

  boolean shows(int fraction) {
    return visible.contains(fraction);
  }

  /** The fractions that show. */
  List<PartialFraction> fractions() {
    return visible.stream().map(fit.fractions::get).toList();
  }

  private void measure(Matrix gram, Matrix projections) {
    int[] taken =
        IntStream.concat(
                visible.stream().flatMapToInt(i -> IntStream.range(fit.start(i), fit.start(i + 1))),
                IntStream.range(fit.order(), gram.rows()))
            .toArray();
    Matrix normal =
        Matrix.of(
            taken.length,
            taken.length,
            (i, j) -> gram.get(taken[i], taken[j]) * (i == j ? 1 + RIDGE : 1));
    Matrix inverse = Decompositions.solveSemidefinite(normal, Matrix.identity(taken.length));
    Matrix unknowns =
        Decompositions.solveSemidefinite(
            normal,
            Matrix.of(taken.length, projections.columns(), (i, j) -> projections.get(taken[i], j)));
    int at = 0;
    for (int i : visible) {
      int order = fit.fractions.get(i).order();
      wald[i] = Significance.wald(unknowns, inverse, at, at + order);
      at += order;
    }
  }
}
