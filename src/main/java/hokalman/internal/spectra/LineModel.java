package hokalman.internal.spectra;

import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Delays;
import hokalman.internal.model.Dynamics;
import hokalman.internal.model.Markov;
import hokalman.internal.model.StateSpace;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;

/**
 * A stable model that is fitted to the lines of a frequency response.
 *
 * @param dynamics the poles, and the dead times apart from them
 * @param supports one for each real pole and each pair
 * @param misses the residuals: the lines less the model's response
 * @param deadTimes for each pair, in samples, with their fractions
 * @param gainErrors the standard errors of the steady-state gains
 * @param finished false if the lines hold more poles than the search could take
 * @param merged whether clusters of poles at the peaks were replaced by one each
 * @param tones the frequencies of the hum and the outliers that were left out
 * @param refit gives the dynamics of the same form for other values at the same lines
 */
public record LineModel(
    Dynamics dynamics,
    List<PoleSupport> supports,
    FrequencyLines misses,
    Matrix deadTimes,
    Matrix gainErrors,
    boolean finished,
    boolean merged,
    List<Double> tones,
    Function<FrequencyLines, Dynamics> refit) {
  /** A fit with this relative error is poor. */
  public static final double POOR = 0.2;

  /** A fit with a smaller relative error than this keeps the sample time that its lines imply. */
  private static final double CLOSE = 0.05;

  /** This many pairs are fitted to decide what kind of lines a file has. */
  public static final int TRIED = 3;

  /** {@code cutAt} is the length of the impulse response that the lines were made of, or 0. */
  public static LineModel of(FrequencyLines lines, int cutAt, boolean findsDelays) {
    LineFit plain = LineFit.of(lines, new int[lines.values().columns()]);
    LineFit best = findsDelays ? new DeadTimeSearch(lines).improve(plain) : plain;
    Delays delays = DeadTimeSearch.table(best.delays(), lines.outputs());
    if (!delays.less(delays.split()).isNone()) {
      return pairByPair(lines, cutAt);
    }
    List<PoleSupport> supports = PoleSupport.of(best.found());
    ModalForm modal = new ModalForm(best.fit(), best.sizes(), lines.outputs(), supports);
    Matrix fitted =
        FrequencyLines.turned(modal.values(), lines.angles(), pair -> -best.delays()[pair]);
    int cut = cutAt == 0 ? 0 : cutAt - delays.longest();
    Dynamics dynamics = new Dynamics(modal.system(cut), delays);
    Matrix whole = dynamics.deadTimes();
    // The transform of a sampled response is not a continuous system's response, so it has no
    // fractional delay.
    Matrix finer =
        findsDelays && cutAt == 0 && lines.origin() != FrequencyLines.Origin.WHOLE
            ? Matrix.wrap(lines.outputs(), lines.inputs(), FractionalDelays.of(best))
            : whole;
    return new LineModel(
        dynamics,
        supports,
        lines.with(lines.values().minus(fitted)),
        Matrix.of(
            lines.outputs(),
            lines.inputs(),
            (i, j) -> (Double.isNaN(finer.get(i, j)) ? whole : finer).get(i, j)),
        gainErrors(best.fit(), best.sizes(), lines.outputs()),
        best.search().finished(),
        best.search().mergedPeaks(),
        best.search().tones().stream().map(angle -> angle / (2 * Math.PI * lines.dt())).toList(),
        other ->
            new Dynamics(
                new ModalForm(best.refitted(other), best.sizes(), lines.outputs(), supports)
                    .system(cut),
                delays));
  }

  /**
   * Whether lines that end at half their implied sample rate need a higher rate. A sampled system's
   * response is real at that frequency, but a continuous system's is not. Where that matters, as
   * with a dead time, the model needs poles above the lines.
   */
  public static boolean needsRoomAbove(FrequencyLines whole) {
    int count = whole.count();
    Matrix values =
        Matrix.join(
            IntStream.of(DeadTimeSearch.spread(whole.values().columns(), TRIED))
                .mapToObj(j -> whole.values().columnRange(j, j + 1))
                .toList());
    if (count < FrequencyLines.FEWEST
        || values.rowRange(2 * count - 1, 2 * count).norm()
            <= FractionSearch.EXACT * values.norm() / count) {
      return false;
    }
    // If the lines do not start near 0 and had no room above, poles below them would be used to
    // approximate higher modes.
    double[] frequencies = whole.frequencies();
    if (frequencies[0] > 2 * (frequencies[1] - frequencies[0])) {
      return true;
    }
    FrequencyLines roomy = FrequencyLines.free(whole.frequencies(), values, values.columns());
    LineModel model = of(roomy, 0, true);
    FrequencyLines tight =
        new FrequencyLines(
            whole.frequencies(), values, values.columns(), whole.dt(), whole.origin());
    return model.finished
        && (!model.dynamics.delays().isNone()
            || of(tight, 0, false).misses.values().norm()
                > Math.max(CLOSE * values.norm(), 1.5 * model.misses.values().norm()));
  }

  /** Fits each pair apart, since pairs with unrelated dead times cannot share states. */
  private static LineModel pairByPair(FrequencyLines lines, int cutAt) {
    int outputs = lines.outputs();
    Matrix misses = lines.values().copy();
    Matrix errors = Matrix.zeros(outputs, lines.inputs());
    Matrix deadTimes = Matrix.zeros(outputs, lines.inputs());
    Matrix d = Matrix.zeros(outputs, lines.inputs());
    Delays delays = Delays.none(outputs, lines.inputs());
    List<LineModel> models = new ArrayList<>();
    List<StateSpace> parts = new ArrayList<>();
    for (int pair = 0; pair < misses.columns(); pair++) {
      Matrix values = lines.values().columnRange(pair, pair + 1);
      if (values.maxAbs() > 0) {
        LineModel own =
            of(
                new FrequencyLines(lines.frequencies(), values, 1, lines.dt(), lines.origin()),
                cutAt,
                true);
        int i = pair % outputs;
        int j = pair / outputs;
        StateSpace core = own.dynamics.core();
        models.add(own);
        parts.add(
            new StateSpace(
                core.a(),
                core.b().times(Matrix.identity(lines.inputs()).rowRange(j, j + 1)),
                Matrix.identity(outputs).columnRange(i, i + 1).times(core.c()),
                d));
        d.set(i, j, core.d().get(0, 0));
        delays.pairs()[i][j] = own.dynamics.delays().of(0, 0);
        deadTimes.set(i, j, own.deadTimes.get(0, 0));
        errors.set(i, j, own.gainErrors.get(0, 0));
        misses.columnRange(pair, pair + 1).assign(own.misses.values());
      }
    }
    return new LineModel(
        new Dynamics(StateSpace.parallel(parts, d), delays),
        models.stream().flatMap(each -> each.supports.stream()).toList(),
        lines.with(misses),
        deadTimes,
        errors,
        models.stream().allMatch(LineModel::finished),
        models.stream().anyMatch(LineModel::merged),
        models.stream().flatMap(each -> each.tones.stream()).sorted().toList(),
        other -> pairByPair(other, cutAt).dynamics);
  }

  /** The support of the fitted pole that is nearest to this one. */
  public PoleSupport support(Complex pole) {
    return supports.stream()
        .min(Comparator.comparingDouble(each -> each.pole().subtract(pole).abs()))
        .orElseThrow();
  }

  /**
   * An impulse response that stands for the data: the model's, plus the transform of the residuals.
   * The latter is scaled so that each output has the same relative error as on the lines, since the
   * model's response beyond them is not data. The result is exactly 0 during the dead times.
   */
  public Markov completed(FrequencyLines lines, int horizon) {
    Markov whole = dynamics.markov(horizon);
    Matrix all = misses.transform(horizon).blocks();
    int m = lines.inputs();
    Matrix rest =
        Matrix.of(
            all.rows(),
            all.columns(),
            (i, j) -> j / m < dynamics.delays().of(i, j % m) ? 0 : all.get(i, j));
    Matrix sizes = lines.norms();
    Matrix errors = misses.norms();
    double[] factors = new double[lines.outputs()];
    for (int i = 0; i < factors.length; i++) {
      double missed = errors.rowRange(i, i + 1).norm() / sizes.rowRange(i, i + 1).norm();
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

  /**
   * The standard errors of the steady-state gains, by the delta method. Each pair's poles are taken
   * as free, which slightly overstates the errors of many pairs. Below the first line the fit is an
   * extrapolation, so its whole change from there to 0 Hz is added as an error.
   */
  private static Matrix gainErrors(FractionFit fit, double[] sizes, int outputs) {
    double[] one = {1, 0};
    Matrix atRest =
        Matrix.join(
                List.of(
                    PartialFraction.columns(fit.fractions, one, false).rowRange(0, 1),
                    Matrix.of(1, fit.columns.columns() - fit.order(), (row, tap) -> 1),
                    PartialFraction.columns(fit.fractions, one, true).rowRange(0, 1)))
            .transpose();
    Matrix columns = Matrix.join(List.of(fit.columns, fit.lines.columns(fit.fractions, true)));
    Matrix extrapolated =
        PartialFraction.columns(fit.fractions, one, false)
            .minus(
                PartialFraction.columns(
                    fit.fractions,
                    PartialFraction.circle(new double[] {fit.lines.angles()[0]}),
                    false))
            .rowRange(0, 1)
            .times(fit.residues.rowRange(0, fit.order()));
    // Errors with a correlation ρ between neighbours inflate a variance by (1 + ρ) / (1 − ρ).
    double correlation = fit.correlation(k -> 1);
    double spread =
        atRest.dot(Decompositions.solveSemidefinite(columns.transposeTimes(columns), atRest))
            * Math.min(columns.rows(), (1 + correlation) / (1 - correlation))
            / columns.rows();
    return Matrix.of(
        outputs,
        sizes.length / outputs,
        (i, j) -> {
          int pair = i + j * outputs;
          return sizes[pair]
              * Math.hypot(
                  Math.sqrt(spread) * fit.errors.columnRange(pair, pair + 1).norm(),
                  extrapolated.get(0, pair));
        });
  }
}
