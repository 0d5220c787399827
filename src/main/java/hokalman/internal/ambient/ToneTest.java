package hokalman.internal.ambient;

import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Fourier;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.records.Periodogram;
import java.util.Comparator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;

/** Tells a tone from a lightly damped mode. On a short record, the damping alone cannot. */
final class ToneTest {
  /**
   * The share of a peak's power that a tone has in one spectral line. Random forces spread a mode's
   * power over several lines.
   */
  private static final double ONE_LINE = 0.9;

  /** The lines on either side that count as the same peak. */
  private static final int NEIGHBOURS = 8;

  /**
   * The zero padding of the transform. With it, a tone that falls between two lines loses 1% of its
   * power.
   */
  private static final int PADDING = 8;

  /**
   * The most that a tone's power varies from block to block, over its mean. That of a randomly
   * forced mode varies by as much as its mean in a short block.
   */
  private static final double EVEN = 0.35;

  /** The cycles in a stretch that is searched for a line, and the most such stretches. */
  private static final int CYCLES = 500;

  private static final int STRETCHES = 8;

  private ToneTest() {}

  /**
   * Whether a pole keeps its amplitude and phase, or its amplitude while a rotor's speed wanders.
   */
  static boolean isTone(PoleJackknife mode, SpectralSurvey survey, Correlogram correlations) {
    Complex rate = mode.pole().log();
    double decay = -rate.getReal();
    double samples = (double) correlations.samples();
    double memories = Math.max(1, decay * samples / correlations.blocks().columns());
    boolean wanders = Math.pow(mode.error() * samples, 2) > 10 && decay < 0.01 * rate.abs();
    if (wanders && mode.unevenness() < EVEN / Math.sqrt(memories)) {
      return true;
    }
    Matrix y = SpectralLines.longest(survey.excerpt());
    if ((decay - 4 * mode.error()) * y.columns() >= 2) {
      return false;
    }
    Matrix direction = direction(mode, survey);
    return (mode.unevenness() < 2 * EVEN
            && inOneLine(direction.times(y), rate.getImaginary(), mode.error()) > ONE_LINE)
        || recurs(mode, direction, survey);
  }

  /**
   * Whether two of the loudest stretches have a line there. A tone may rise and fall with the wind.
   */
  private static boolean recurs(PoleJackknife mode, Matrix direction, SpectralSurvey survey) {
    double angle = mode.pole().getArgument();
    int length = (int) (2 * Math.PI * CYCLES / angle);
    return survey.excerpt().segments().collect().stream()
            .flatMap(segment -> segment.cut(length).stream())
            .filter(stretch -> 2 * stretch.length() >= length)
            .map(stretch -> direction.times(stretch.y()))
            .sorted(
                Comparator.comparingDouble(series -> -series.norm() / Math.sqrt(series.columns())))
            .limit(STRETCHES)
            .filter(series -> SpectralLines.hasLine(series.row(0), angle, 2 * mode.error()))
            .count()
        >= 2;
  }

  /** The mixture of the channels in which the mode is strongest. */
  private static Matrix direction(PoleJackknife mode, SpectralSurvey survey) {
    return Decompositions.svd(mode.motion())
        .u()
        .columnRange(0, 1)
        .transposeTimes(survey.components().whiten());
  }

  /** The share of the peak near an angle that one sinusoid explains. */
  private static double inOneLine(Matrix series, double angle, double error) {
    Fourier fourier = Fourier.atLeast(PADDING * series.columns());
    int lines = fourier.frequencies();
    Periodogram periodogram = new Periodogram(fourier, 1).add(series);
    double perLine = 2.0 * (lines - 1) / series.columns();
    IntToDoubleFunction power = k -> k < 0 || k >= lines ? 0 : periodogram.power(0, k);
    int centre = (int) (angle / Math.PI * (lines - 1));
    int reach = (int) (perLine + Math.min(1, 4 * error / Math.PI) * lines);
    int top =
        IntStream.rangeClosed(centre - reach, centre + reach)
            .boxed()
            .max(Comparator.comparingDouble(power::applyAsDouble))
            .orElseThrow();
    int half = (int) (NEIGHBOURS * perLine);
    return power.applyAsDouble(top)
        * perLine
        / IntStream.rangeClosed(top - half, top + half).mapToDouble(power).sum();
  }
}
