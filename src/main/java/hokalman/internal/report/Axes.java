package hokalman.internal.report;

import hokalman.internal.ambient.AmbientEvidence;
import hokalman.internal.assess.Identified;
import hokalman.internal.model.Channels;
import hokalman.internal.model.FrequencyBand;
import hokalman.internal.model.Pole;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Time and frequency in the user's units, the same in every chart.
 *
 * @param logarithmic whether frequency is
 * @param lowest the frequency axis's lower end, in cycles per sample
 * @param highest its upper end
 */
record Axes(Channels channels, boolean logarithmic, double lowest, double highest) {
  /** How far a magnitude axis reaches below its peak. */
  static final int DECIBELS = 120;

  /** The samples in a close-up. */
  static final int CLOSE_UP = 60;

  private static final double NYQUIST = 0.5;

  /**
   * Frequency is logarithmic if the strongest mode is no resonance, or if a linear axis would crowd
   * most strong modes into its first tenth.
   */
  static Axes of(Identified model) {
    Channels channels = model.channels();
    if (!model.hasInputs()) {
      FrequencyBand band =
          model
              .find(AmbientEvidence.class)
              .map(AmbientEvidence::band)
              .orElseGet(() -> FrequencyBand.ALL.within(channels));
      return new Axes(channels, false, band.low() * channels.dt(), band.high() * channels.dt());
    }

    List<Pole> modes = model.figures().poles();
    boolean resonant = modes.stream().allMatch(mode -> mode.strength() < 1 || mode.resonates());
    List<Double> strong =
        modes.stream()
            .filter(mode -> mode.strength() >= Pole.STRONG)
            .map(mode -> mode.frequency() * channels.dt())
            .sorted()
            .toList();
    if (strong.isEmpty() || (resonant && strong.get((strong.size() - 1) / 2) > NYQUIST / 10)) {
      return new Axes(channels, false, 0, NYQUIST);
    }
    // The axis spans at least two decades, and one below the slowest strong mode, as far as the
    // transform has lines.
    double firstLine = 1.0 / Transform.length(model.response().markov().horizon());
    return new Axes(
        channels, true, Math.max(firstLine, Math.min(NYQUIST / 100, strong.get(0) / 10)), NYQUIST);
  }

  Axis time(String label) {
    return channels.timed() ? Axis.linear(label + " (s)") : Axis.whole(label + " (samples)");
  }

  double[] times(long first, int count) {
    return LongStream.range(first, first + count).mapToDouble(k -> k * channels.dt()).toArray();
  }

  Axis frequency() {
    String label = "Frequency (" + channels.frequencyUnit() + ")";
    return (logarithmic ? Axis.log(label) : Axis.linear(label))
        .between(lowest / channels.dt(), highest / channels.dt());
  }

  /** From cycles per sample. */
  double[] frequencies(double[] cycles) {
    return Arrays.stream(cycles).map(at -> at / channels.dt()).toArray();
  }

  /** Fits curves in decibels, but for notches and rounding errors far below the first's peak. */
  static Axis magnitude(String label, double[]... curves) {
    Axis axis = Axis.linear(label);
    double peak = Range.of(curves[0]).high();
    Range all = Range.of(curves);
    return axis.between(
        all.low() < peak - DECIBELS ? peak - DECIBELS : Double.NaN,
        all.high() > peak + DECIBELS / 2.0 ? peak + DECIBELS / 2.0 : Double.NaN);
  }

  /** Where a close-up starts: a little before the sample that lies farthest from the mean. */
  static int closeUp(double[] signal) {
    double mean = StatUtils.mean(signal);
    int peak = 0;
    for (int t = 0; t < signal.length; t++) {
      peak = Math.abs(signal[t] - mean) > Math.abs(signal[peak] - mean) ? t : peak;
    }
    return Math.max(0, Math.min(signal.length - CLOSE_UP, peak - CLOSE_UP / 3));
  }

  /** Fits signals, but lets a model that diverges leave the plot, and the data stay readable. */
  static Axis signal(String label, double[] data, double[] model) {
    Range own = Range.of(data);
    Range other = Range.of(model);
    double low = own.low() - 2 * own.width();
    double high = own.high() + 2 * own.width();
    return own.width() > 0 && (other.low() < low || other.high() > high)
        ? Axis.linear(label).between(low, high)
        : Axis.linear(label);
  }
}
