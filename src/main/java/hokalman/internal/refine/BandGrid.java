package hokalman.internal.refine;

import hokalman.internal.hankel.Misfit;
import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Householder;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.FrequencyBand;
import hokalman.internal.model.FrequencyResponse;
import hokalman.internal.model.Modal;
import hokalman.internal.model.StableSplit;
import hokalman.internal.model.StateSpace;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.complex.ComplexUtils;
import org.apache.commons.math3.stat.StatUtils;

/**
 * A quadrature over a frequency band, which resolves a system's peaks and is relative to its level.
 * Every octave counts alike, as on a Bode plot.
 *
 * <p>The level is the geometric mean of the gain over an octave to either side. Without it, the
 * lowest frequencies of a motion system would outweigh every resonance. The channels are first
 * scaled to equal mean gains, so that neither a small unit nor a heavy axis loses its states.
 */
final class BandGrid {
  /** So many points are evenly spaced, and as many again logarithmically. */
  private static final int POINTS = 150;

  /** A band from 0 starts at this fraction of its upper end, or at a tenth of the slowest pole. */
  private static final double LOWEST = 1e-3;

  /** A gain more than 120 dB below the highest counts as that. */
  private static final double RANGE = 1e-6;

  /** Sweeps of Sinkhorn's scaling, which divides by the norms of rows and of columns in turn. */
  private static final int SWEEPS = 10;

  /** In radians per sample, rising. */
  private final double[] angles;

  /** The part of the band that each angle stands for, on a logarithmic axis. */
  private final double[] widths;

  private final int outputs;

  /** The system's {@link FrequencyResponse#table}. */
  private final Matrix response;

  private final double[] outputScales;
  private final double[] inputScales;

  private final double[] levels;

  /** Angles × outputs: one over the larger of each output's own gain and its own level. */
  private final Matrix weights;

  /** {@code band} is in cycles per sample. The poles are the stable ones. */
  BandGrid(StateSpace system, List<Complex> poles, FrequencyBand band) {
    double high = 2 * Math.PI * band.high();
    double slowest = poles.stream().mapToDouble(pole -> pole.log().abs()).min().orElse(high);
    double low = band.low() > 0 ? 2 * Math.PI * band.low() : Math.min(LOWEST * high, slowest / 10);
    angles =
        Stream.of(
                points(at -> low * Math.pow(high / low, at)),
                points(at -> low + (high - low) * at),
                poles.stream().flatMapToDouble(pole -> aroundPeak(pole, (high - low) / POINTS)))
            .flatMapToDouble(part -> part)
            .filter(angle -> angle > low && angle < high)
            .sorted()
            .toArray();
    int count = angles.length;
    IntToDoubleFunction edge =
        k -> k == 0 ? low : k == count ? high : (angles[k - 1] + angles[k]) / 2;
    widths =
        IntStream.range(0, count)
            .mapToDouble(k -> Math.log(edge.applyAsDouble(k + 1) / edge.applyAsDouble(k)))
            .toArray();
    outputs = system.outputs();
    response = new FrequencyResponse(system).table(angles);
    Matrix means = Matrix.of(outputs, system.inputs(), (i, j) -> meanGain(i + j * outputs));
    double[] rows = inverseNorms(means.transpose());
    double[] columns = inverseNorms(means.scaleRows(rows));
    for (int sweep = 1; sweep < SWEEPS; sweep++) {
      rows = inverseNorms(means.scaleColumns(columns).transpose());
      columns = inverseNorms(means.scaleRows(rows));
    }
    outputScales = rows;
    inputScales = columns;
    Matrix gains = Matrix.zeros(count, outputs);
    double[] scaled = new double[count];
    for (int pair = 0; pair < response.columns(); pair++) {
      double scale = rows[pair % outputs] * columns[pair / outputs];
      for (int k = 0; k < count; k++) {
        double gain = gain(k, pair);
        gains.set(k, pair % outputs, Math.hypot(gains.get(k, pair % outputs), gain));
        scaled[k] = Math.hypot(scaled[k], scale * gain);
      }
    }
    levels = levels(scaled);
    List<double[]> own =
        IntStream.range(0, outputs).mapToObj(i -> levels(gains.column(i))).toList();
    weights =
        Matrix.of(
            count,
            outputs,
            (k, i) -> own.get(i)[k] > 0 ? 1 / Math.max(gains.get(k, i), own.get(i)[k]) : 0);
  }

  /** The system with its channels scaled to equal mean gains. */
  StateSpace levelled(StateSpace system) {
    return new StateSpace(
        system.a(),
        system.b().scaleColumns(inputScales),
        system.c().scaleRows(outputScales),
        system.d());
  }

  /** A factor F of the controllability Gramian FᵀF over the band. It takes half of the weight. */
  Matrix factor(StateSpace system) {
    FrequencyResponse solver = new FrequencyResponse(system);
    return triangle(
        k ->
            solver.states(angles[k]).transpose().times(Math.sqrt(widths[k] / levels[k] / Math.PI)));
  }

  /** The modes in the band and then the others, each group by falling energy. */
  List<StateSpace> ranked(List<Modal.Mode> modes) {
    record Ranked(StateSpace system, boolean outside, double energy) {}
    return modes.stream()
        .map(
            mode -> {
              double angle = mode.pole().getArgument();
              boolean outside = angle < angles[0] || angle > angles[angles.length - 1];
              return new Ranked(mode.system(), outside, energy(mode));
            })
        .sorted(Comparator.comparing(Ranked::outside).thenComparingDouble(each -> -each.energy))
        .map(Ranked::system)
        .toList();
  }

  /** The square of a mode's response over the band, relative to the level. */
  private double energy(Modal.Mode mode) {
    StateSpace scaled = levelled(mode.system());
    double residue = scaled.b().norm() * scaled.c().norm() / mode.order();
    double sum = 0;
    for (int k = 0; k < angles.length; k++) {
      double distance = ComplexUtils.polar2Complex(1, angles[k]).subtract(mode.pole()).abs();
      sum += widths[k] * Math.pow(residue / distance / levels[k], 2);
    }
    return sum;
  }

  /**
   * The stable part of a model with the C and D that fit best, relative to the level. That makes up
   * for poles that were mirrored, and for the static share of the modes that were dropped.
   */
  StateSpace refitted(StableSplit parts, StateSpace stable) {
    Matrix missed = response.minus(new FrequencyResponse(parts.with(stable)).table(angles));
    FrequencyResponse solver = new FrequencyResponse(stable);
    int n = stable.order();
    int m = stable.inputs();
    double[] scales = IntStream.range(0, 2 * m).mapToDouble(j -> inputScales[j % m]).toArray();
    // A row for each input's real part, then for each imaginary part.
    Matrix r =
        triangle(
            k ->
                Matrix.join(
                        List.of(
                            solver.states(angles[k]).transpose(),
                            Matrix.identity(2 * m).columnRange(0, m),
                            Matrix.of(
                                2 * m,
                                outputs,
                                (j, i) ->
                                    missed.get(k + j / m * angles.length, i + j % m * outputs))))
                    .scaleRows(scales)
                    .times(Math.sqrt(widths[k]) / levels[k]));
    double[] units = inverseNorms(r.columnRange(0, n + m));
    Matrix change =
        Decompositions.leastSquares(
                r.columnRange(0, n + m).scaleColumns(units),
                r.columnRange(n + m, r.columns()),
                RANGE)
            .scaleRows(units)
            .transpose();
    return new StateSpace(
        stable.a(),
        stable.b(),
        stable.c().plus(change.columnRange(0, n)),
        stable.d().plus(change.columnRange(n, n + m)));
  }

  /** The R of the QR factorization of every angle's rows, few of which are held at once. */
  private Matrix triangle(IntFunction<Matrix> rowsAt) {
    List<Matrix> rows = new ArrayList<>();
    for (int k = 0; k < angles.length; k++) {
      Matrix own = rowsAt.apply(k);
      rows.add(own);
      if (k == angles.length - 1 || own.rows() * rows.size() > 4 * own.columns()) {
        rows = new ArrayList<>(List.of(Householder.of(Matrix.stack(rows)).r()));
      }
    }
    return rows.get(0);
  }

  /** Another model's relative error, in which every output and every octave count alike. */
  Misfit misfit(StateSpace model) {
    return new Misfit(
        norms(response), norms(response.minus(new FrequencyResponse(model).table(angles))));
  }

  private Matrix norms(Matrix table) {
    int count = angles.length;
    return Matrix.of(
        outputs,
        table.columns() / outputs,
        (i, j) ->
            Math.sqrt(
                IntStream.range(0, 2 * count)
                    .mapToDouble(
                        k ->
                            widths[k % count]
                                * Math.pow(
                                    weights.get(k % count, i) * table.get(k, i + j * outputs), 2))
                    .sum()));
  }

  /** The running geometric mean, on a logarithmic axis. Gains that are all 0 have a level of 0. */
  private double[] levels(double[] gains) {
    double floor = RANGE * StatUtils.max(gains);
    double[] lengths = new double[angles.length + 1];
    double[] sums = new double[angles.length + 1];
    for (int k = 0; k < angles.length; k++) {
      lengths[k + 1] = lengths[k] + widths[k];
      sums[k + 1] = sums[k] + widths[k] * Math.log(Math.max(floor, gains[k]));
    }
    double[] means = new double[angles.length];
    for (int k = 0, from = 0, to = 0; k < angles.length && floor > 0; k++) {
      while (angles[from] < angles[k] / 2) {
        from++;
      }
      while (to < angles.length && angles[to] <= 2 * angles[k]) {
        to++;
      }
      means[k] = Math.exp((sums[to] - sums[from]) / (lengths[to] - lengths[from]));
    }
    return means;
  }

  private double gain(int angle, int pair) {
    return Math.hypot(response.get(angle, pair), response.get(angles.length + angle, pair));
  }

  /** The geometric mean over the band. */
  private double meanGain(int pair) {
    return Math.exp(
        IntStream.range(0, angles.length)
                .mapToDouble(k -> widths[k] * Math.log(gain(k, pair)))
                .sum()
            / StatUtils.sum(widths));
  }

  /** One over each column's norm, or 0 for a channel that never responds. */
  private static double[] inverseNorms(Matrix matrix) {
    return IntStream.range(0, matrix.columns())
        .mapToDouble(j -> matrix.columnRange(j, j + 1).norm())
        .map(norm -> norm > 0 ? 1 / norm : 0)
        .toArray();
  }

  private static DoubleStream points(DoubleUnaryOperator place) {
    return IntStream.range(0, POINTS).mapToDouble(k -> (k + 0.5) / POINTS).map(place);
  }

  /** Points whose distance from the peak triples, from half its half-width up to the spacing. */
  private static DoubleStream aroundPeak(Complex pole, double spacing) {
    double peak = Math.abs(pole.getArgument());
    return DoubleStream.iterate((1 - pole.abs()) / 2, away -> away < spacing, away -> 3 * away)
        .flatMap(away -> DoubleStream.of(peak - away, peak + away));
  }
}
