package hokalman.internal.spectra;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Dynamics;
import hokalman.internal.model.FrequencyBand;
import hokalman.internal.model.FrequencyResponse;
import hokalman.internal.model.Markov;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Setting;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.rank.Median;
import org.jspecify.annotations.Nullable;
import org.jtransforms.fft.DoubleFFT_1D;

/**
 * A frequency response at some frequencies.
 *
 * @param frequencies rising, in cycles per unit of time
 * @param values a row for each line's real part, then one for each imaginary part; a column for
 *     each pair, with the output running fastest
 * @param dt the model's sample time
 * @param measurement null unless the lines were made from records
 */
@SuppressWarnings("ArrayRecordComponent")
public record FrequencyLines(
    double[] frequencies,
    Matrix values,
    int outputs,
    double dt,
    Origin origin,
    @Nullable Measurement measurement) {
  /** Fewer lines cannot tell a pole from noise. */
  public static final int FEWEST = 8;

  /** An even grid for lines that are uneven has at most so many steps. */
  private static final int FINEST = 1 << 14;

  /** Where the lines come from, which decides how their sample time is fixed. */
  public enum Origin {
    /** All those of a transform, from 0 to half the sample rate. */
    WHOLE,
    /** Any lines, with a sample time that follows from them. */
    FREE,
    /** Any lines, with a sample time that the user or a record gave. */
    TIMED
  }

  public FrequencyLines(
      double[] frequencies, Matrix values, int outputs, double dt, Origin origin) {
    this(frequencies, values, outputs, dt, origin, null);
  }

  /**
   * Lines without a sample time. A discrete model is real at half its sample rate, and a measured
   * response is not real at its last line. So the sample rate is four times the last frequency.
   */
  public static FrequencyLines free(double[] frequencies, Matrix values, int outputs) {
    return new FrequencyLines(
        frequencies, values, outputs, 0.25 / frequencies[frequencies.length - 1], Origin.FREE);
  }

  /** The discrete Fourier transform of an impulse response, at its own length. */
  public static FrequencyLines of(Markov g, double dt) {
    int length = g.horizon();
    int count = length / 2 + 1;
    Matrix values = Matrix.zeros(2 * count, g.outputs() * g.inputs());
    DoubleFFT_1D fft = new DoubleFFT_1D(length);
    double[] series = new double[2 * length];
    for (int pair = 0; pair < values.columns(); pair++) {
      for (int t = 0; t < length; t++) {
        series[t] = g.get(t, pair % g.outputs(), pair / g.outputs());
      }
      fft.realForwardFull(series);
      for (int k = 0; k < count; k++) {
        values.set(k, pair, series[2 * k]);
        values.set(count + k, pair, series[2 * k + 1]);
      }
    }
    double[] frequencies = IntStream.range(0, count).mapToDouble(k -> k / (length * dt)).toArray();
    return new FrequencyLines(frequencies, values, g.outputs(), dt, Origin.TIMED);
  }

  public int count() {
    return frequencies.length;
  }

  public int inputs() {
    return values.columns() / outputs;
  }

  /** In radians per sample. */
  public double[] angles() {
    return Arrays.stream(frequencies).map(f -> Math.min(Math.PI, 2 * Math.PI * f * dt)).toArray();
  }

  /** From the first line to the last. */
  public FrequencyBand span() {
    return new FrequencyBand(frequencies[0], frequencies[count() - 1]);
  }

  public FrequencyLines with(Matrix other) {
    return new FrequencyLines(frequencies, other, outputs, dt, origin);
  }

  /** The lines in a band. Refuses one that holds too few. */
  public FrequencyLines within(FrequencyBand band) {
    int[] kept = IntStream.range(0, count()).filter(k -> band.contains(frequencies[k])).toArray();
    if (kept.length == count()) {
      return this;
    }
    if (kept.length < FEWEST) {
      throw new BadInput(
          "%s holds %d of the response's lines, which span %s, and a model needs at least %d. Give"
              + " a wider band.",
          Setting.BAND.to(band), kept.length, span(), FEWEST);
    }
    double[] places = IntStream.of(kept).mapToDouble(k -> frequencies[k]).toArray();
    return origin == Origin.TIMED
        ? new FrequencyLines(places, rows(values, kept), outputs, dt, origin)
        : free(places, rows(values, kept), outputs);
  }

  /** The lines from one up to another, at the same sample time. */
  FrequencyLines range(int from, int to) {
    return to - from == count()
        ? this
        : new FrequencyLines(
            Arrays.copyOfRange(frequencies, from, to),
            rows(values, IntStream.range(from, to).toArray()),
            outputs,
            dt,
            Origin.TIMED);
  }

  public FrequencyLines sampledAt(double other) {
    return new FrequencyLines(frequencies, values, outputs, other, Origin.TIMED);
  }

  /** A model's response at these lines, laid out as their values. */
  public Matrix response(Dynamics model) {
    double[] angles = angles();
    Matrix response = new FrequencyResponse(model.core()).table(angles);
    return turned(response, angles, pair -> -model.delays().of(pair % outputs, pair / outputs));
  }

  /**
   * Advances each column of values by so many samples, which multiplies it by e^(i·angle·samples).
   */
  static Matrix turned(Matrix values, double[] angles, IntToDoubleFunction samples) {
    int count = angles.length;
    Matrix turned = values.copy();
    for (int j = 0; j < values.columns(); j++) {
      double shift = samples.applyAsDouble(j);
      for (int k = 0; k < count && shift != 0; k++) {
        double cos = Math.cos(shift * angles[k]);
        double sin = Math.sin(shift * angles[k]);
        turned.set(k, j, cos * values.get(k, j) - sin * values.get(count + k, j));
        turned.set(count + k, j, sin * values.get(k, j) + cos * values.get(count + k, j));
      }
    }
    return turned;
  }

  Measurement measurementOrNone() {
    return measurement == null ? Measurement.none(count()) : measurement;
  }

  /** The norm of each pair's values, outputs × inputs. */
  public Matrix norms() {
    return Matrix.of(
        outputs,
        inputs(),
        (i, j) -> values.columnRange(i + j * outputs, i + j * outputs + 1).norm());
  }

  /** The real and the imaginary parts of some lines. */
  public static Matrix rows(Matrix values, int[] kept) {
    int half = values.rows() / 2;
    return Matrix.of(
        2 * kept.length,
        values.columns(),
        (k, j) -> values.get(k / kept.length * half + kept[k % kept.length], j));
  }

  /** The steps of an even grid from 0 to half the sample rate that is as fine as most lines. */
  public int steps() {
    if (origin == Origin.WHOLE) {
      return count() - 1;
    }
    double usual =
        new Median()
            .evaluate(
                IntStream.range(1, count())
                    .mapToDouble(k -> frequencies[k] - frequencies[k - 1])
                    .toArray());
    return (int)
        Math.max(2 * FEWEST, Math.min(Math.max(FINEST, 2 * count()), Math.rint(0.5 / dt / usual)));
  }

  /**
   * The impulse response of the values on that grid, interpolated linearly between the lines and 0
   * beyond them.
   */
  public Markov transform(int horizon) {
    int steps = steps();
    Markov markov = Markov.zeros(horizon, outputs, inputs());
    DoubleFFT_1D fft = new DoubleFFT_1D(2L * steps);
    double[] packed = new double[2 * steps];
    double[] places =
        IntStream.rangeClosed(0, steps)
            .mapToDouble(k -> origin == Origin.WHOLE ? k : place(0.5 / dt * k / steps))
            .toArray();
    for (int pair = 0; pair < values.columns(); pair++) {
      for (int k = 0; k < packed.length; k++) {
        // The first and the last line are real, and JTransforms packs them into the first two
        // entries.
        packed[k] =
            k == 1
                ? interpolate(places[steps], 0, pair)
                : interpolate(places[k / 2], k % 2 * count(), pair);
      }
      fft.realInverse(packed, true);
      for (int t = 0; t < Math.min(horizon, packed.length); t++) {
        markov.set(t, pair % outputs, pair / outputs, packed[t]);
      }
    }
    return markov;
  }

  /** A frequency's fractional index among the lines; NaN beyond them. */
  private double place(double frequency) {
    int found = Arrays.binarySearch(frequencies, frequency);
    int above = Math.max(1, Math.min(count() - 1, found < 0 ? -found - 1 : found));
    double part =
        (frequency - frequencies[above - 1]) / (frequencies[above] - frequencies[above - 1]);
    return part < -0.01 || part > 1.01 ? Double.NaN : above - 1 + Math.max(0, Math.min(1, part));
  }

  private double interpolate(double place, int firstRow, int pair) {
    if (Double.isNaN(place)) {
      return 0;
    }
    int below = (int) place;
    double value = values.get(firstRow + below, pair);
    return place == below
        ? value
        : value + (place - below) * (values.get(firstRow + below + 1, pair) - value);
  }
}
