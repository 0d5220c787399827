package hokalman.internal.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;

/** Words and numbers as the page shows them, whatever the locale. */
final class Text {
  private static final int LONGEST_NAME = 40;

  private Text() {}

  /** Text that stays text in HTML and XML, between tags and in a quoted attribute. */
  static String escape(String text) {
    StringBuilder out = new StringBuilder(text.length() + 16);
    for (int at = 0; at < text.length(); ) {
      int letter = text.codePointAt(at);
      at += Character.charCount(letter);
      switch (letter) {
        case '&' -> out.append("&amp;");
        case '<' -> out.append("&lt;");
        case '>' -> out.append("&gt;");
        case '"' -> out.append("&quot;");
        case '\'' -> out.append("&#39;");
        default -> out.appendCodePoint(isHarmless(letter) ? letter : 0xFFFD);
      }
    }
    return out.toString();
  }

  /** False for what XML forbids, and for the marks that would reverse the text around a name. */
  private static boolean isHarmless(int letter) {
    if (letter < ' ') {
      return letter == '\n' || letter == '\t';
    }
    return !(letter >= 0xD800 && letter <= 0xDFFF)
        && !(letter >= 0x202A && letter <= 0x202E)
        && !(letter >= 0x2066 && letter <= 0x2069)
        && letter != 0xFFFE
        && letter != 0xFFFF;
  }

  /** At most {@code most} characters. The middle goes, since names differ at either end. */
  static String clip(String text, int most) {
    return text.length() <= most
        ? text
        : text.substring(0, most / 2) + "…" + text.substring(text.length() - (most - 1) / 2);
  }

  /** A channel's name, short enough for a title. */
  static String name(String name) {
    return clip(name, LONGEST_NAME);
  }

  /** Such as "1 input" or "1,200 inputs". */
  static String count(long count, String noun) {
    StringBuilder digits = new StringBuilder(Long.toString(count));
    for (int at = digits.length() - 3; at > 0; at -= 3) {
      digits.insert(at, ',');
    }
    return digits.append(' ').append(noun).append(count == 1 ? "" : "s").toString();
  }

  /** Rounded to so many significant digits, with no trailing zeros. */
  static String number(double value, int digits) {
    if (!Double.isFinite(value)) {
      return Double.isNaN(value) ? "undefined" : value > 0 ? "∞" : "−∞";
    }
    BigDecimal rounded = BigDecimal.valueOf(value).round(new MathContext(digits));
    return decimal(rounded, value != 0 && (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e7));
  }

  /** With so many decimals, so that a column lines up. */
  static String fixed(double value, int decimals) {
    return Math.abs(value) < 1e4
        ? BigDecimal.valueOf(value)
            .setScale(decimals, RoundingMode.HALF_UP)
            .toPlainString()
            .replace('-', '−')
        : number(value, decimals);
  }

  /** A percentage to one decimal, which reads 100 only if it is. */
  static String percent(double value) {
    if (!(Math.abs(value) >= 1 && Math.abs(value) < 1000)) {
      return number(value, 2) + "%";
    }
    RoundingMode mode = value > 99.9 && value < 100 ? RoundingMode.DOWN : RoundingMode.HALF_UP;
    return decimal(BigDecimal.valueOf(value).setScale(1, mode), false) + "%";
  }

  static String decimal(BigDecimal value, boolean scientific) {
    BigDecimal plain = value.stripTrailingZeros();
    int exponent = plain.precision() - plain.scale() - 1;
    String text =
        scientific && plain.signum() != 0
            ? plain.movePointLeft(exponent).toPlainString() + "e" + exponent
            : plain.toPlainString();
    return text.replace('-', '−');
  }
}
