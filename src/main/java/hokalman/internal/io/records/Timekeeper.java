package hokalman.internal.io.records;

import hokalman.internal.io.records.Recording.Share;
import hokalman.internal.io.signals.Clock;
import hokalman.internal.io.signals.Repairs;
import hokalman.internal.io.signals.Ticks;
import hokalman.internal.io.signals.Ticks.OddStep;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Checks the clocks of some recordings, and finds where they break. */
final class Timekeeper {
  private final Slices slices;
  private final Repairs repairs;
  private final Map<Recording, Map<Share, Clock>> pieces = new LinkedHashMap<>();
  private final Map<Recording, Pace> paces = new HashMap<>();

  /**
   * How a recording's times go.
   *
   * @param step the mean of its ordinary steps
   * @param reach the longest step that is no break
   */
  record Pace(Clock clock, double step, double uncertainty, double reach, Ticks ticks) {}

  /** Some of a slice's samples, and a range of steps. */
  private record Sieve(int from, int to, double low, double high) implements Serializable {}

  Timekeeper(List<Recording> recordings, Slices slices, Repairs repairs) {
    this.slices = slices;
    this.repairs = repairs;
    List<Recording> timed =
        recordings.stream()
            .filter(each -> each.isTimed() && each.window(repairs).count() > 1)
            .toList();
    Map<String, Sieve> partial = new HashMap<>();
    timed.stream()
        .flatMap(each -> each.shares(each.window(repairs)).stream())
        .filter(share -> share.to() - share.from() < share.stored().extent().length())
        .forEach(share -> partial.put(share.name(), new Sieve(share.from(), share.to(), 0, 0)));
    Map<String, Clock> trimmed =
        slices.ask(partial, (part, slice) -> slice.clock(part.from, part.to));
    for (Recording recording : timed) {
      Map<Share, Clock> own = new LinkedHashMap<>();
      for (Share share : recording.shares(recording.window(repairs))) {
        Clock clock = trimmed.getOrDefault(share.name(), share.stored().extent().clock());
        own.put(share, Objects.requireNonNull(clock).after(share.stored().rowsBefore()));
      }
      pieces.put(recording, own);
      Clock clock = Clock.join(List.copyOf(own.values()));
      boolean even = clock.fault().isEmpty();
      double uncertainty = even ? clock.uncertainty() : clock.slack() / 4;
      paces.put(
          recording,
          new Pace(
              clock,
              even ? clock.mean() : repairs.holds() ? clock.brisk() : clock.usual(),
              uncertainty,
              clock.longest().size(),
              Ticks.NONE));
    }
  }

  /** Empty without a time column, or with one sample. */
  Optional<Pace> pace(Recording recording) {
    return Optional.ofNullable(paces.get(recording));
  }

  /**
   * Sorts the odd steps, and says why a recording's clock cannot be used, for each that cannot.
   *
   * @param grid the step of the grid that the samples are to go on, or NaN
   */
  Map<Recording, Phrase> check(double grid, Warnings warnings) {
    Map<Recording, Phrase> refused = new LinkedHashMap<>();
    boolean resampled = !Double.isNaN(grid);
    Map<Recording, Sieve> faulty = new LinkedHashMap<>();
    Map<String, Sieve> sieves = new HashMap<>();
    pieces.forEach(
        (recording, shares) -> {
          Clock clock = Objects.requireNonNull(paces.get(recording)).clock;
          Clock.Step fault = clock.fault().orElse(null);
          if (fault == null) {
            return;
          }
          if (resampled ? clock.usual() <= 0 : !clock.isMostlyEven()) {
            refused.put(recording, refusal(recording, clock, fault, false));
            return;
          }
          double low = resampled ? 0 : clock.usual() - clock.slack();
          double high =
              resampled
                  ? (repairs.holds()
                      ? Double.POSITIVE_INFINITY
                      : Ticks.BRIDGED * Math.max(grid, clock.usual()))
                  : clock.usual() + clock.slack();
          faulty.put(recording, new Sieve(0, 0, low, high));
          shares.forEach(
              (share, part) -> {
                if (part.shortest().size() < low || part.longest().size() > high) {
                  sieves.put(share.name(), new Sieve(share.from(), share.to(), low, high));
                }
              });
        });
    Map<String, List<OddStep>> found =
        slices.ask(
            sieves,
            (sieve, slice) -> slice.ticksOutside(sieve.from, sieve.to, sieve.low, sieve.high));
    List<String> late = new ArrayList<>();
    faulty.forEach(
        (recording, sieve) -> {
          Pace pace = sort(recording, odd(recording, sieve, found), sieve, resampled);
          paces.put(recording, pace);
          Ticks ticks = pace.ticks;
          if (!ticks.areFewLate(pace.clock)) {
            refused.put(
                recording, refusal(recording, pace.clock, ticks.late().get(0).step(), false));
          } else if (!repairs.cuts() && !ticks.breaks().isEmpty()) {
            refused.put(
                recording, refusal(recording, pace.clock, ticks.breaks().get(0).step(), true));
          } else {
            ticks.late().forEach(tick -> late.add(describe(recording, pace.clock, tick.step())));
          }
        });
    if (!late.isEmpty()) {
      warnings.add(
          Concern.NOTE,
          "The clock is off at %s, first at %s. No sample is lost, so they are taken as evenly"
              + " spaced. To follow the clock, give %s.",
          Phrase.count(late.size(), "tick"),
          late.get(0),
          Setting.RESAMPLE.to("auto"));
    }
    return refused;
  }

  private static String describe(Recording recording, Clock clock, Clock.Step step) {
    return "%s, %s, where the time %s"
        .formatted(recording.name, recording.locator.place(step), clock.describe(step, " s"));
  }

  /** The times of each piece's first and last sample; NaN without a time column. */
  List<double[]> ends(List<Fragment> cut) {
    Map<String, List<Integer>> wanted = new HashMap<>();
    cut.stream()
        .flatMap(Timekeeper::unknownEnds)
        .forEach(
            share ->
                wanted.computeIfAbsent(share.name(), name -> new ArrayList<>()).add(share.from()));
    Map<String, Map<Integer, Double>> times =
        slices.ask(
            wanted,
            (places, slice) ->
                places.stream().distinct().collect(Collectors.toMap(k -> k, slice::time)));
    List<double[]> ends = new ArrayList<>();
    for (Fragment piece : cut) {
      double first = piece.recording().firstTime();
      double[] asked =
          unknownEnds(piece)
              .mapToDouble(
                  share ->
                      times
                          .getOrDefault(share.name(), Map.of())
                          .getOrDefault(share.from(), Double.NaN))
              .toArray();
      ends.add(
          asked.length > 0
              ? asked
              : new double[] {
                first, pace(piece.recording()).map(pace -> pace.clock.last()).orElse(first)
              });
    }
    return ends;
  }

  /**
   * A piece's first and last sample, unless it is a whole recording, whose clock has their times.
   */
  private static Stream<Share> unknownEnds(Fragment piece) {
    Recording from = piece.recording();
    return !from.isTimed() || piece.length() == from.length()
        ? Stream.empty()
        : Stream.of(piece.from(), piece.last())
            .map(k -> from.shares(new Recording.Places(k, k + 1)).get(0));
  }

  /** Those within the slices and between them, at their places in the recording. */
  private List<OddStep> odd(Recording recording, Sieve sieve, Map<String, List<OddStep>> found) {
    List<OddStep> odd = new ArrayList<>();
    Clock before = null;
    for (Map.Entry<Share, Clock> piece : Objects.requireNonNull(pieces.get(recording)).entrySet()) {
      Share share = piece.getKey();
      Clock.Step between = before == null ? null : before.stepTo(piece.getValue());
      if (between != null && (between.size() < sieve.low || between.size() > sieve.high)) {
        odd.add(new OddStep(share.start(), between));
      }
      for (OddStep tick : found.getOrDefault(share.name(), List.of())) {
        odd.add(
            new OddStep(
                share.start() + tick.place(), tick.step().after(share.stored().rowsBefore())));
      }
      before = piece.getValue();
    }
    return odd;
  }

  private Pace sort(Recording recording, List<OddStep> odd, Sieve sieve, boolean resampled) {
    Pace rough = Objects.requireNonNull(paces.get(recording));
    Clock clock = rough.clock;
    Ticks ticks = resampled ? Ticks.ofResampled(odd) : Ticks.of(odd, clock);
    if (resampled) {
      Set<OddStep> breaks = Set.copyOf(ticks.breaks());
      double reach =
          odd.stream()
              .filter(tick -> !breaks.contains(tick))
              .mapToDouble(tick -> tick.step().size())
              .reduce(Math.min(sieve.high, rough.reach), Math::max);
      return new Pace(clock, rough.step, rough.uncertainty, reach, ticks);
    }
    double steps = (double) (clock.count() - 1 - odd.size());
    double time =
        clock.last() - clock.first() - odd.stream().mapToDouble(tick -> tick.step().size()).sum();
    // Each stretch between odd steps has the jitter of its own two ends.
    double uncertainty = Math.sqrt(1.0 + odd.size()) * clock.slack() / steps;
    return new Pace(clock, time / steps, uncertainty, sieve.high, ticks);
  }

  private Phrase refusal(Recording recording, Clock clock, Clock.Step step, boolean cuttable) {
    List<Phrase> cures = new ArrayList<>();
    if (cuttable) {
      cures.add(Phrase.of("%s to cut the record there", Repairs.SKIP));
    }
    if (repairs.resample() == null && step.size() >= 0 && clock.usual() > 0) {
      cures.add(Phrase.of("%s to put it on an even grid", Setting.RESAMPLE.to("auto")));
    }
    cures.add(
        step.size() > 0
            ? Phrase.of("%s to take a stretch", Setting.ROWS)
            : Phrase.of("%s if a column tells experiments apart", Setting.ROLLOUT));
    // Rows without numbers are those of a table that only its times put in order. And
    // times that are mostly uneven cannot be done without.
    Phrase ignore =
        step.row() == 0 || !clock.isMostlyEven()
            ? Phrase.EMPTY
            : Phrase.of(
                " To ignore the times, give %s and %s.", Setting.TIME.to("none"), Setting.DT);
    return Phrase.of(
        "%s, %s: the time %s. Samples must be evenly spaced. Give %s.%s%s",
        recording.name,
        recording.locator.place(step),
        clock.describe(step, " s"),
        cures.stream().reduce((first, next) -> Phrase.of("%s, or %s", first, next)).orElseThrow(),
        step.size() > clock.usual() && clock.isOftenLong() ? Repairs.IF_HELD : Phrase.EMPTY,
        ignore);
  }
}
