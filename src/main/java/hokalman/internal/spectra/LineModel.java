package hokalman.internal.spectra;

import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Gaussian;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Markov;
import hokalman.internal.model.StateSpace;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;

/**
 * A stable model that is fitted to the lines of a frequency response.
 *
 * @param supports one for each real pole and each pair
 * @param misses the lines, less the model's response at them
 * @param gainErrors the standard errors of the steady-state gains
 * @param finished false if the lines hold more poles than the search could take
 * @param merged whether clusters of poles at the peaks were replaced by one each
 * @param tones the frequencies of the hum and the wild lines that were left out
 */
public record LineModel(
    StateSpace system,
    List<Support> supports,
    FrequencyLines misses,
    Matrix gainErrors,
    boolean finished,
    boolean merged,
    List<Double> tones) {
  /** The poles of more pairs than this are sought in so many random mixtures of them. */
  private static final int MOST_PAIRS = 64;

  /** {@code cutAt} is the length of the impulse response that the lines were made of, or 0. */
  public static LineModel of(FrequencyLines lines, int cutAt) {
    Matrix values = lines.values();
    double[] sizes =
        IntStream.range(0, values.columns())
            .mapToDouble(j -> values.columnRange(j, j + 1).norm() / Math.sqrt(lines.count()))
            .toArray();
    Matrix scaled =
        values.scaleColumns(Arrays.stream(sizes).map(size -> size > 0 ? 1 / size : 0).toArray());
    Matrix mixed =
        sizes.length > MOST_PAIRS
            ? scaled.times(new Gaussian(0, 0).matrix(sizes.length, MOST_PAIRS))
            : scaled;
    FractionSearch search = new FractionSearch(lines.count());
    FractionFit found = search.run(Weighted.evenly(lines.angles(), mixed));
    FractionFit fit = new FractionFit(found.lines.with(scaled), found.fractions);
    List<Support> supports = Support.of(found);
    ModalForm form = new ModalForm(fit, sizes, lines.outputs(), supports);
    return new LineModel(
        form.system(cutAt),
        supports,
        lines.with(values.minus(form.values())),
        gainErrors(fit, sizes, lines.outputs()),
        search.finished(),
        search.mergedPeaks(),
        search.tones().stream().map(angle -> angle / (2 * Math.PI * lines.dt())).toList());
  }

  /** Of the pole nearest to this one. */
  public Support support(Complex pole) {
    return supports.stream()
        .min(Comparator.comparingDouble(each -> each.pole().subtract(pole).abs()))
        .orElseThrow();
  }

  /**
   * The model's impulse response, plus that of what it misses. The latter is scaled so that each
   * output is missed by as much as on the lines, since the model's response beyond them is no data.
   */
  public Markov completed(FrequencyLines lines, int horizon) {
    Markov whole = system.markov(horizon);
    Matrix rest = misses.transform(horizon).blocks();
    double[] factors = new double[lines.outputs()];
    for (int i = 0; i < factors.length; i++) {
      double missed = norm(misses, i) / norm(lines, i);
      double wanted =
          missed
              / Math.sqrt(Math.max(1e-4, 1 - missed * missed))
              * whole.blocks().rowRange(i, i + 1).norm();
      double factor = wanted / rest.rowRange(i, i + 1).norm();
      factors[i] = Double.isFinite(factor) ? factor : 1;
    }
    whole.blocks().accumulate(1, rest.scaleRows(factors));
    return whole;
  }

  private static double norm(FrequencyLines lines, int output) {
    return IntStream.range(0, lines.inputs())
        .map(input -> output + input * lines.outputs())
        .mapToDouble(pair -> lines.values().columnRange(pair, pair + 1).norm())
        .reduce(0, Math::hypot);
  }

  /** Each pair's poles are taken as free, which overstates the errors of many pairs a little. */
  private static Matrix gainErrors(FractionFit fit, double[] sizes, int outputs) {
    double[] one = {1, 0};
    Matrix atRest =
        Matrix.join(
                List.of(
                    Fraction.columns(fit.fractions, one, false).rowRange(0, 1),
                    Matrix.identity(1),
                    Fraction.columns(fit.fractions, one, true).rowRange(0, 1)))
            .transpose();
    Matrix columns = Matrix.join(List.of(fit.columns, fit.lines.columns(fit.fractions, true)));
    double alike = fit.correlation(k -> 1);
    double spread =
        atRest.dot(Decompositions.solveSemidefinite(columns.transposeTimes(columns), atRest))
            * Math.min(columns.rows(), (1 + alike) / (1 - alike))
            / columns.rows();
    return Matrix.of(
        outputs,
        sizes.length / outputs,
        (i, j) -> {
          int pair = i + j * outputs;
          return Math.sqrt(spread) * sizes[pair] * fit.errors.columnRange(pair, pair + 1).norm();
        });
  }
}
