package hokalman.internal.spectra;

import hokalman.internal.linalg.Gaussian;
import hokalman.internal.linalg.Matrix;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Poles that are fitted to lines, once given dead times are taken out.
 *
 * @param delays in samples, for each pair as the lines have them
 * @param sizes each pair's root mean square, which is its unit in the fits
 * @param found the search's own fit, which may be to mixtures of the pairs
 * @param fit the same poles, with the residues of every pair
 */
@SuppressWarnings("ArrayRecordComponent")
record LineFit(
    int[] delays, double[] sizes, FractionSearch search, FractionFit found, FractionFit fit) {
  /** With more pairs than this, the poles are sought in this many random combinations of them. */
  static final int MOST_PAIRS = 64;

  static LineFit of(FrequencyLines lines, int[] delays) {
    double[] sizes = lines.norms().times(1 / Math.sqrt(lines.count())).toArray();
    Matrix scaled = scaled(lines, delays, sizes);
    FractionSearch search = new FractionSearch(lines.count());
    Measurement known = lines.measurementOrNone();
    // Precursors would make up for a dead time that is too long.
    boolean late = IntStream.of(delays).anyMatch(delay -> delay > 0);
    FractionFit found =
        search.run(WeightedLines.of(lines.angles(), mixed(scaled), late ? known.causal() : known));
    return new LineFit(
        delays, sizes, search, found, new FractionFit(found.lines.with(scaled), found.fractions));
  }

  /**
   * As many poles, with the same weights and dead times, fitted to other values at the same lines.
   */
  FractionFit refitted(FrequencyLines other) {
    Matrix scaled = scaled(other, delays, sizes);
    FractionFit moved =
        new FractionSearch(other.count())
            .optimized(new FractionFit(found.lines.with(mixed(scaled)), found.fractions), 1);
    return new FractionFit(found.lines.with(scaled), moved.fractions);
  }

  private static Matrix scaled(FrequencyLines lines, int[] delays, double[] sizes) {
    return FrequencyLines.turned(lines.values(), lines.angles(), pair -> delays[pair])
        .scaleColumns(Arrays.stream(sizes).map(size -> size > 0 ? 1 / size : 0).toArray());
  }

  private static Matrix mixed(Matrix scaled) {
    return scaled.columns() > MOST_PAIRS
        ? scaled.times(new Gaussian(0, 0).matrix(scaled.columns(), MOST_PAIRS))
        : scaled;
  }

  /**
   * Whether this fit has the lower information criterion, even if it is charged for {@code more}
   * extra states.
   */
  boolean beats(LineFit other, int more) {
    double penalty = FractionSearch.penalty(found) / Math.max(Double.MIN_NORMAL, found.cost);
    return Math.log(cost() / other.cost()) < (other.fit.order() - fit.order() - more) * penalty;
  }

  /**
   * The cost for weights scaled to a geometric mean of 1, so that the likelihoods of different
   * weightings compare.
   */
  private double cost() {
    double weight = StatUtils.geometricMean(found.lines.weights(), 0, found.lines.count());
    double exact =
        FractionSearch.EXACT * found.lines.values().scaleRows(found.lines.weights()).norm();
    return Math.max(found.cost, exact * exact) / (weight * weight);
  }
}
