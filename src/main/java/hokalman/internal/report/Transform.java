package hokalman.internal.report;

import hokalman.internal.linalg.Fourier;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.FrequencyResponse;
import hokalman.internal.model.Markov;
import hokalman.internal.model.Pole;
import hokalman.internal.model.StateSpace;
import hokalman.internal.spectra.FrequencyLines;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.util.MathArrays;

/**
 * The frequency response of one pair of channels.
 *
 * @param cycles the frequencies, rising, in cycles per sample
 */
@SuppressWarnings("ArrayRecordComponent")
record Transform(double[] cycles, List<Complex> values) {
  private static final int SHORTEST = 1024;
  private static final int LONGEST_DECAY = 1 << 16;
  private static final int GRID = 300;

  /** The length that a response is padded to, so that a short one still gives a smooth curve. */
  static int length(int horizon) {
    return Math.max(SHORTEST, Integer.highestOneBit(horizon - 1) * 2);
  }

  /** Σ g[t]·e^(−2πi·f·t) of a row g, from 0 to half the sample rate. */
  static Transform of(Matrix response) {
    Fourier fourier = Fourier.atLeast(length(response.columns()));
    int count = fourier.frequencies();
    Matrix spectrum = Matrix.zeros(1, 2 * count);
    fourier.forward(response, spectrum);
    return new Transform(
        IntStream.range(0, count).mapToDouble(f -> 0.5 * f / (count - 1)).toArray(),
        IntStream.range(0, count)
            .mapToObj(f -> new Complex(spectrum.get(0, 2 * f), spectrum.get(0, 2 * f + 1)))
            .toList());
  }

  /** One pair's measured lines. */
  static Transform of(FrequencyLines lines, int pair) {
    return new Transform(
        MathArrays.scale(lines.dt(), lines.frequencies()),
        IntStream.range(0, lines.count())
            .mapToObj(
                k ->
                    new Complex(
                        lines.values().get(k, pair), lines.values().get(lines.count() + k, pair)))
            .toList());
  }

  /** The transform of a longer response, at the frequencies of one with this horizon. */
  static Transform onGridOf(int horizon, Matrix response) {
    // Samples a whole length apart have the same phase at each of those frequencies.
    int length = length(horizon);
    Matrix folded = Matrix.zeros(1, length);
    for (int t = 0; t < response.columns(); t++) {
      folded.add(0, t % length, response.get(0, t));
    }
    return of(folded);
  }

  /** The samples in which a pole of this radius decays by 80 dB; infinite if it never does. */
  private static double decay(double radius) {
    return radius < 1 ? Math.log(1e-4) / Math.log(radius) : Double.POSITIVE_INFINITY;
  }

  /**
   * A model's response from input k to output k, for each k, with no horizon. Transforming its
   * whole impulse response is the fastest way. Where that lasts too long, it is solved for on a
   * grid and at each mode's peak.
   */
  static List<Transform> ofModel(StateSpace pairs, double radius, List<Pole> modes, Axes axes) {
    double samples = decay(radius) + pairs.order();
    if (samples <= LONGEST_DECAY) {
      Markov whole = pairs.markov(length((int) samples + 1));
      return IntStream.range(0, pairs.inputs())
          .mapToObj(k -> of(Pairs.response(whole, k, k)))
          .toList();
    }
    double lowest = axes.lowest();
    DoubleStream grid =
        IntStream.rangeClosed(0, GRID)
            .mapToDouble(i -> (double) i / GRID)
            .map(at -> axes.logarithmic() ? lowest * Math.pow(0.5 / lowest, at) : at / 2);
    double[] cycles =
        DoubleStream.concat(grid, modes.stream().flatMapToDouble(Transform::aroundPeak))
            .filter(at -> at >= 0 && at <= 0.5)
            .sorted()
            .toArray();
    FrequencyResponse response = new FrequencyResponse(pairs);
    var all = Arrays.stream(cycles).mapToObj(at -> response.at(2 * Math.PI * at)).toList();
    return IntStream.range(0, pairs.inputs())
        .mapToObj(
            k -> all.stream().map(g -> new Complex(g.real().get(k, k), g.imaginary().get(k, k))))
        .map(values -> new Transform(cycles, values.toList()))
        .toList();
  }

  /** The peak and its half-power points, if the grid would miss them. */
  private static DoubleStream aroundPeak(Pole mode) {
    double peak = Math.atan2(mode.poleImaginary(), mode.poleReal()) / (2 * Math.PI);
    double width = Math.abs(1 - Math.hypot(mode.poleReal(), mode.poleImaginary())) / (2 * Math.PI);
    return width < 1.0 / GRID
        ? DoubleStream.of(peak - width, peak, peak + width)
        : DoubleStream.empty();
  }

  /** Both must have the same frequencies. */
  Transform minus(Transform other) {
    var rest =
        IntStream.range(0, cycles.length)
            .mapToObj(f -> values.get(f).subtract(other.values.get(f)));
    return new Transform(cycles, rest.toList());
  }

  /** The largest real or imaginary part, in size. */
  double largestPart() {
    return values.stream()
        .mapToDouble(value -> Math.max(Math.abs(value.getReal()), Math.abs(value.getImaginary())))
        .reduce(0, Math::max);
  }

  double[] decibels() {
    return values.stream().mapToDouble(value -> 20 * Math.log10(value.abs())).toArray();
  }

  /** The phase, unwrapped: each value lies within half a turn of the one before. */
  double[] degrees() {
    double[] turned = new double[cycles.length];
    Arrays.setAll(turned, f -> degrees(f, f == 0 ? 0 : turned[f - 1]));
    return turned;
  }

  /** The phase within half a turn of another's. Unwrapped by itself, noise would slip turns. */
  double[] degreesNear(double[] guide) {
    return IntStream.range(0, cycles.length).mapToDouble(f -> degrees(f, guide[f])).toArray();
  }

  private double degrees(int f, double near) {
    double angle = Math.toDegrees(values.get(f).getArgument());
    return Double.isNaN(near) ? angle : angle - 360 * Math.rint((angle - near) / 360);
  }
}
