package hokalman.internal.fleet;

import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.Records;
import hokalman.internal.records.RolloutOrigin;
import java.io.Serializable;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Sorts members by their times, which need not be the order of their files' names. */
public final class MemberOrder {
  /** Seconds beyond this count from 1970, and smaller ones from some start of their own. */
  private static final double DATED = 1e8;

  private static final int MONTHS = 12;

  /**
   * When a member's samples were taken, in seconds after its file's first timestamp.
   *
   * @param mayBeMonthFirst whether that was read day first from a spelling such as 01/04/2026
   */
  public record TimeSpan(OffsetDateTime epoch, boolean mayBeMonthFirst, double from, double to)
      implements Serializable {
    /** Null if the records have no dates. */
    public static @Nullable TimeSpan of(Records records) {
      List<RolloutOrigin> origins = records.origins();
      int last = origins.size() - 1;
      RolloutOrigin.Take source = origins.get(0).source();
      double dt = records.channels().dt();
      TimeSpan spell =
          new TimeSpan(
              Objects.requireNonNullElse(source.epoch(), Instant.EPOCH.atOffset(ZoneOffset.UTC)),
              source.mayBeMonthFirst(),
              source.first() + origins.get(0).start() * dt,
              source.first() + (origins.get(last).start() + (double) records.lengths()[last]) * dt);
      return spell.start() > DATED ? spell : null;
    }

    double start() {
      return (double) epoch.toEpochSecond() + from;
    }

    /** One file alone cannot tell 01/04 from 04/01. */
    private TimeSpan withDayAndMonthSwapped() {
      int day = epoch.getDayOfMonth();
      return !mayBeMonthFirst
          ? this
          : new TimeSpan(
              epoch.withDayOfMonth(epoch.getMonthValue()).withMonth(day), false, from, to);
    }
  }

  private MemberOrder() {}

  /**
   * The members by time. Those that overlap in time are of different systems and keep their order,
   * as do those without dates. A member that failed stays behind its predecessor.
   */
  static List<MemberRow> sort(List<MemberRow> members, Warnings warnings) {
    List<TimeSpan> spells = new ArrayList<>();
    List<Integer> places = new ArrayList<>();
    for (MemberRow member : members) {
      TimeSpan spell = member.observed().spell();
      if (spell != null) {
        spells.add(spell);
      } else if (!member.hasFailed()) {
        return members;
      }
      places.add(Math.max(0, spells.size() - 1));
    }
    List<TimeSpan> likelier = likelier(spells);
    List<MemberRow> dated =
        IntStream.range(0, members.size())
            .mapToObj(
                k ->
                    members.get(k).hasFailed()
                        ? members.get(k)
                        : members.get(k).during(likelier.get(places.get(k))))
            .toList();
    if (followOn(likelier)
        || !followOn(
            likelier.stream().sorted(Comparator.comparingDouble(TimeSpan::start)).toList())) {
      return dated;
    }
    warnings.add(
        Concern.NOTE, "The members are in the order of their times, and not of their names.");
    return IntStream.range(0, members.size())
        .boxed()
        .sorted(Comparator.comparingDouble(k -> likelier.get(places.get(k)).start()))
        .map(dated::get)
        .toList();
  }

  /**
   * The spans with their dates read day first or month first, whichever covers less time. A day
   * beyond the 12th shows that days come first.
   */
  private static List<TimeSpan> likelier(List<TimeSpan> spells) {
    if (spells.stream()
        .anyMatch(each -> each.mayBeMonthFirst && each.epoch.getDayOfMonth() > MONTHS)) {
      return spells;
    }
    List<TimeSpan> swapped = spells.stream().map(TimeSpan::withDayAndMonthSwapped).toList();
    return reach(swapped) < reach(spells) ? swapped : spells;
  }

  /**
   * Whether the spans follow each other. Loggers let their files overlap a little, so each need
   * only start in the later half of the one before.
   */
  private static boolean followOn(List<TimeSpan> spells) {
    return IntStream.range(1, spells.size())
        .allMatch(
            k -> {
              TimeSpan before = spells.get(k - 1);
              return spells.get(k).start() - before.start() > (before.to - before.from) / 2;
            });
  }

  private static double reach(List<TimeSpan> spells) {
    DoubleSummaryStatistics starts =
        spells.stream().mapToDouble(TimeSpan::start).summaryStatistics();
    return starts.getMax() - starts.getMin();
  }
}
