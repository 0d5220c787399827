package hokalman.internal.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.regex.Pattern;
import org.apache.commons.text.StringEscapeUtils;

/** Words and numbers as the page shows them, whatever the locale. */
final class Text {
  private static final int LONGEST_NAME = 40;

  /** Controls, and the marks that would reverse the text around a name. */
  private static final Pattern UNSHOWN =
      Pattern.compile("[\\p{Cc}\\p{Cs}\\x{202A}-\\x{202E}\\x{2066}-\\x{2069}&&[^\\n\\t]]");

  private Text() {}

  /** Text that stays text in HTML and XML, between tags and in a quoted attribute. */
  static String escape(String text) {
    return StringEscapeUtils.escapeXml10(UNSHOWN.matcher(text).replaceAll("\uFFFD"));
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
