package hokalman.internal.io.storage;

import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.regex.Pattern;

/** Dates in paths, by which a scheduled run finds its records and names its folder. */
public final class PathTemplate {
  private static final Pattern FIELD = Pattern.compile("\\{(?:(timestamp)|date([-+]\\d{1,5})?)}");

  private PathTemplate() {}

  /**
   * Replaces {timestamp} by {@code now} in UTC, as 20260131T235959Z; {date} by {@code day}, as
   * 2026-01-31; and {date-N} by the day N days before. Other braces stay, for globs.
   */
  public static String expand(String path, LocalDate day, Instant now) {
    return FIELD
        .matcher(path)
        .replaceAll(
            field ->
                field.group(1) != null
                    ? DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss'Z'", Locale.ROOT)
                        .format(now.atOffset(ZoneOffset.UTC))
                    : day.plusDays(field.group(2) == null ? 0 : Integer.parseInt(field.group(2)))
                        .toString());
  }
}
