package hokalman.testing;

import java.util.Locale;

/** Writes the datasets 58 of a universal file, as text. */
public final class Universal {
  private Universal() {}

  /**
   * An abscissa.
   *
   * @param type 17 for time, 18 for frequency
   */
  public record Abscissa(int type, String unit, double start, double step) {}

  /** A function of this type at one node, from another. Complex values have their parts in turn. */
  public static String function(
      int type, int node, int reference, Abscissa axis, boolean complex, double[] values) {
    StringBuilder text = new StringBuilder("    -1\n    58\n" + "NONE\n".repeat(5));
    text.append(
        String.format(
            Locale.ROOT,
            "%5d%10d%5d%10d %-10s%10d%4d %-10s%10d%4d\n",
            type,
            0,
            0,
            0,
            "NONE",
            node,
            3,
            "NONE",
            reference,
            3));
    text.append(
        String.format(
            Locale.ROOT,
            "%10d%10d%10d%13.5E%13.5E%13.5E\n",
            complex ? 5 : 2,
            values.length / (complex ? 2 : 1),
            1,
            axis.start,
            axis.step,
            0.0));
    for (int k = 0; k < 4; k++) {
      text.append(
          String.format(
              Locale.ROOT,
              "%10d%5d%5d%5d %-20s %-20s\n",
              k == 0 ? axis.type : 0,
              0,
              0,
              0,
              "NONE",
              k == 0 ? axis.unit : "NONE"));
    }
    for (int k = 0; k < values.length; k++) {
      text.append(String.format(Locale.ROOT, "%13.5E", values[k]))
          .append(k % 6 == 5 || k == values.length - 1 ? "\n" : "");
    }
    return text + "    -1\n";
  }
}
