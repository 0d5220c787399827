package hokalman.internal.io.text;

import java.text.Normalizer;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Units of time, as they are written in and under the names of columns. */
public final class TimeUnits {
  private static final Pattern LAST_WORD = Pattern.compile("(\\p{L}+)[\\s)\\]]*$");

  private TimeUnits() {}

  /** The seconds in the unit that ends a text, such as "time (ms)", "t_us" or "min". */
  public static OptionalDouble seconds(String text) {
    Matcher word = LAST_WORD.matcher(Normalizer.normalize(text, Normalizer.Form.NFKC));
    double seconds =
        switch (text.length() < 200 && word.find() ? word.group(1).toLowerCase(Locale.ROOT) : "") {
          case "ps" -> 1e-12;
          case "ns", "nanoseconds" -> 1e-9;
          case "us", "μs", "usec", "microseconds", "micros" -> 1e-6;
          case "ms", "msec", "milliseconds", "millis" -> 1e-3;
          case "s", "sec", "secs", "second", "seconds" -> 1;
          case "min", "mins", "minute", "minutes" -> 60;
          case "h", "hr", "hrs", "hour", "hours" -> 3600;
          case "d", "day", "days" -> 86400;
          default -> 0;
        };
    return seconds > 0 ? OptionalDouble.of(seconds) : OptionalDouble.empty();
  }
}
