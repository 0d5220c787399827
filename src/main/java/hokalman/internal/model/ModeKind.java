package hokalman.internal.model;

import java.util.Locale;

/** What a pole of a model stands for. Lists give the kinds in this order. */
public enum ModeKind {
  /** A mode of the system. */
  PHYSICAL,
  /** A steady sinusoid in the outputs, such as mains hum or a rotor's. */
  TONE,
  /** It lies where the inputs had no power, or beyond the band, so the data cannot vouch for it. */
  UNEXCITED,
  /** It only makes a dead time. */
  DELAY,
  /** It fits noise, or what is not linear. */
  SPURIOUS;

  /** As the files spell it. */
  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
