package hokalman.internal.ambient;

import hokalman.internal.linalg.Fourier;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.ModeKind;
import hokalman.internal.model.ModeRow;
import hokalman.internal.model.Pole;
import hokalman.internal.records.Periodogram;
import hokalman.internal.records.Records;
import hokalman.internal.records.Segment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.apache.commons.math3.optim.univariate.UnivariatePointValuePair;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Finds steady sinusoids that stand on a resonance's peak. The correlations' lags are too few to
 * tell such a line from the mode, which it would pull, so it is taken out of the records first.
 */
final class SpectralLines {
  /** The chance that random forces alone show a line in a record. */
  private static final double LEVEL = 1e-3;

  /** The Fourier lines on each side that give the level of the spectrum under a sinusoid. */
  private static final int NEIGHBOURS = 16;

  /** So many of those are near. Around a lightly damped mode, they stand far above the rest. */
  private static final int NEAR = 4;

  /** The factor by which one level of the spectrum must exceed another to count as higher. */
  private static final double HIGHER = 3;

  private static final int PADDING = 2;
  private static final int MOST_LINES = 16;

  private SpectralLines() {}

  /** The lines' frequencies in radians per sample, from the excerpt's longest stretch. */
  static double[] in(SpectralSurvey survey) {
    Matrix y = longest(survey.components().leading(survey.excerpt()));
    int n = y.columns();
    Fourier fourier = Fourier.atLeast(PADDING * n);
    double spacing = Math.PI / (fourier.frequencies() - 1);
    double perLine = 2 * Math.PI / n / spacing;
    int margin = (int) ((NEIGHBOURS + 2) * perLine);
    double tried = n * (double) y.rows();
    double least = least(tried, NEIGHBOURS);
    List<Double> lines = new ArrayList<>();
    for (int i = 0; i < y.rows(); i++) {
      Periodogram periodogram = new Periodogram(fourier, 1).add(y.rowRange(i, i + 1));
      double[] power = new double[fourier.frequencies()];
      Arrays.setAll(power, k -> periodogram.power(0, k));
      // The median of an exponential number is ln 2 times its mean.
      double floor = StatUtils.percentile(power, 50) / Math.log(2);
      for (int k = margin; k < power.length - margin && lines.size() < MOST_LINES; k++) {
        double angle = k * spacing;
        if (power[k] > least * floor
            && standsOut(power, k, margin, least)
            && survey.band().contains(angle / (2 * Math.PI * survey.dt()))
            && lines.stream()
                .noneMatch(line -> Math.abs(line - angle) < NEAR * perLine * spacing)) {
          line(y.row(i), angle, spacing, tried, floor).ifPresent(lines::add);
        }
      }
    }
    return lines.stream().mapToDouble(line -> line).toArray();
  }

  /**
   * What no line among so many reaches by chance, over the mean of m others on each side of it.
   * That ratio is F(2, 4m).
   */
  private static double least(double tried, int m) {
    return 2 * m * Math.expm1(Math.log(tried / LEVEL) / (2 * m));
  }

  /** Whether a series has a steady sinusoid within some reach of an angle. */
  static boolean hasLine(double[] y, double angle, double reach) {
    double spacing = 2 * Math.PI / y.length / PADDING;
    double top =
        DoubleStream.iterate(angle - reach, at -> at <= angle + reach, at -> at + spacing)
            .boxed()
            .max(Comparator.comparingDouble(at -> power(y, at)))
            .orElseThrow();
    return line(y, top, spacing, y.length, 0).isPresent();
  }

  /** A cheap first test: the highest of its neighbourhood, and far above the median there. */
  private static boolean standsOut(double[] power, int line, int reach, double least) {
    return power[line] >= StatUtils.max(power, line - reach, 2 * reach + 1)
        && power[line] > least / 2 * StatUtils.percentile(power, line - reach, 2 * reach + 1, 50);
  }

  /**
   * The frequency of the best sinusoid near an angle, if what it leaves is level on both sides, far
   * below it, and above the spectrum's floor. The transform of a sinusoid is zero at whole Fourier
   * lines from its frequency, so those show what it leaves.
   */
  private static OptionalDouble line(
      double[] y, double angle, double reach, double tried, double floor) {
    UnivariatePointValuePair top =
        new BrentOptimizer(1e-14, 1e-4 * reach)
            .optimize(
                MaxEval.unlimited(),
                new UnivariateObjectiveFunction(at -> power(y, at)),
                GoalType.MAXIMIZE,
                new SearchInterval(angle - reach, angle + reach, angle));
    double step = 2 * Math.PI / y.length;
    double[] sides = new double[NEIGHBOURS];
    Arrays.setAll(
        sides,
        k ->
            (power(y, top.getPoint() - (k + 1) * step) + power(y, top.getPoint() + (k + 1) * step))
                / 2);
    double far = StatUtils.mean(sides, NEAR, NEIGHBOURS - NEAR);
    double near = StatUtils.mean(sides, 0, NEAR);
    // On a resonance the spectrum falls away, so the far lines alone would understate its level.
    return top.getValue()
                > Math.max(
                    least(tried, NEAR) * near, least(tried, NEIGHBOURS) * StatUtils.mean(sides))
            && near < HIGHER * far
            && far > HIGHER * floor
        ? OptionalDouble.of(top.getPoint())
        : OptionalDouble.empty();
  }

  /** |Σ y(t)·e^(−iωt)|², by Goertzel's recursion. */
  private static double power(double[] y, double angle) {
    double twice = 2 * Math.cos(angle);
    double last = 0;
    double before = 0;
    for (double value : y) {
      double next = value + twice * last - before;
      before = last;
      last = next;
    }
    return last * last + before * before - twice * last * before;
  }

  /** A line as a tone, with its motion in channels of unit variance. */
  static ModeRow tone(SpectralSurvey survey, double angle) {
    Matrix y = longest(survey.excerpt());
    int n = y.columns();
    Matrix states =
        Matrix.of(n, 2, (t, part) -> part == 0 ? Math.cos(angle * t) : -Math.sin(angle * t));
    PrincipalComponents components = survey.components();
    Matrix motion =
        components
            .colour()
            .times(components.whiten())
            .times(y.times(states))
            .times(Math.sqrt(2) / n);
    Pole pole = Pole.at(Math.cos(angle), Math.sin(angle), survey.dt(), motion.norm(), motion);
    return new ModeRow(pole, ModeKind.TONE, true, Double.NaN, Double.NaN);
  }

  /** The outputs of the longest stretch of records on the driver. */
  static Matrix longest(Records records) {
    return Collections.max(records.segments().collect(), Comparator.comparingInt(Segment::length))
        .y();
  }
}
