package hokalman.internal.model;

import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.stream.Stream;

/**
 * The frequencies that a model is kept to: in hertz, or in cycles per sample where the sample time
 * is unknown.
 *
 * @param high infinite where the band has no upper end
 */
public record FrequencyBand(double low, double high) implements Serializable {
  public static final FrequencyBand ALL = new FrequencyBand(0, Double.POSITIVE_INFINITY);

  public FrequencyBand {
    if (!(low >= 0 && low < high)) {
      throw new BadInput(
          "%s is %s:%s. Give LOW:HIGH in Hz, with LOW from 0 and below HIGH.",
          Setting.BAND, brief(low), brief(high));
    }
  }

  /** Reads LOW:HIGH, of which either may be left out. */
  public static FrequencyBand parse(String text) {
    String[] ends = text.split(":", -1);
    if (ends.length != 2
        || !Stream.of(ends)
            .allMatch(end -> end.matches("(-?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?)?"))) {
      throw new BadInput("%s is '%s'. Give LOW:HIGH in Hz, such as 20:500.", Setting.BAND, text);
    }
    return new FrequencyBand(
        ends[0].isEmpty() ? 0 : Double.parseDouble(ends[0]),
        ends[1].isEmpty() ? Double.POSITIVE_INFINITY : Double.parseDouble(ends[1]));
  }

  public boolean contains(double frequency) {
    return frequency >= low && frequency <= high;
  }

  /** The part of this band that such samples can show. Refuses a band that has none. */
  public FrequencyBand within(Channels channels) {
    double nyquist = 0.5 / channels.dt();
    if (low >= nyquist) {
      throw new BadInput(
          "%s starts at %s, but the data end at %s %s, half their sample rate. Give a lower"
              + " band%s.",
          Setting.BAND,
          brief(low),
          brief(nyquist),
          channels.frequencyUnit(),
          channels.timed() ? Phrase.EMPTY : Phrase.of(", or %s", Setting.DT));
    }
    return new FrequencyBand(low, Math.min(high, nyquist));
  }

  /** The same in cycles per sample. All frequencies stay {@link #ALL}. */
  public FrequencyBand inCycles(Channels channels) {
    FrequencyBand shown = within(channels);
    return equals(ALL)
        ? this
        : new FrequencyBand(shown.low * channels.dt(), shown.high * channels.dt());
  }

  /** As {@link #parse} reads it. */
  @Override
  public String toString() {
    return brief(low) + ":" + (Double.isInfinite(high) ? "" : brief(high));
  }

  private static String brief(double value) {
    return Double.isFinite(value)
        ? new BigDecimal(value, new MathContext(6)).stripTrailingZeros().toPlainString()
        : String.valueOf(value);
  }
}
