package hokalman.internal.report;

import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Round times of day, days or months on an axis of seconds from 1970, in UTC. */
final class TimeTicks {
  private static final long DAY = 86_400;
  private static final long[] STEPS = {
    1, 5, 15, 60, 120, 300, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200, DAY, 2 * DAY, 4 * DAY,
    7 * DAY, 14 * DAY
  };

  private TimeTicks() {}

  static List<Scale.Tick> between(double from, double to, int most) {
    double least = (to - from) / Math.max(2, most);
    OptionalLong step = LongStream.of(STEPS).filter(each -> each >= least).findFirst();
    if (step.isEmpty()) {
      long months = (long) Math.ceil(least / (30 * DAY));
      return Stream.iterate(
              at((long) from).withDayOfYear(1).truncatedTo(ChronoUnit.DAYS),
              each -> each.toEpochSecond() <= to,
              each -> each.plusMonths(months))
          .filter(each -> each.toEpochSecond() >= from)
          .map(each -> tick(each, "MMM uuuu"))
          .toList();
    }
    long seconds = step.getAsLong();
    return LongStream.iterate(
            (long) Math.ceil(from / seconds) * seconds, each -> each <= to, each -> each + seconds)
        .mapToObj(
            each -> tick(at(each), each % DAY == 0 ? "d MMM" : seconds < 60 ? "HH:mm:ss" : "HH:mm"))
        .toList();
  }

  static OffsetDateTime at(long seconds) {
    return Instant.ofEpochSecond(seconds).atOffset(ZoneOffset.UTC);
  }

  private static Scale.Tick tick(OffsetDateTime time, String pattern) {
    return new Scale.Tick(
        (double) time.toEpochSecond(),
        DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH).format(time));
  }
}
