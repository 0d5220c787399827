package hokalman.internal.fleet;

import hokalman.internal.ambient.Rotor;
import hokalman.internal.gate.Drift;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;

/**
 * Asks of one of a baseline's modes whether it has moved, is no longer there, or has another
 * damping. A line beside a mode pulls its estimate, so no shift towards a line counts.
 */
final class ModeCheck {
  /** A line spoils a mode within this many times its damping ratio, and a percent more. */
  private static final double LINE_REACH = 3;

  /**
   * The multiples that count while a rotor's speed varies. Higher ones are weak, and pull each
   * member another way.
   */
  private static final int LOW_MULTIPLES = 6;

  /** A rotor is held if most members have its median speed to within this share. */
  private static final double HELD = 0.01;

  /** A peak that has lost this share of its width, by two standard errors, may be a line. */
  private static final double NARROWER = 0.25;

  private final Track track;
  private final BaselineTrack usual;
  private final AssetBaseline baseline;
  private final NavigableMap<Integer, Tracking.Seen> members;
  private final ChangeDetector frequency;
  private final @Nullable ChangeDetector damping;
  private final double reach;
  private final int multiples;
  private final int fewest;

  /** The members that show a usual mode that is weaker than this one. */
  private final BitSet showWeaker = new BitSet();

  /**
   * What all the tests of a run have in common. Smaller relative shifts raise no alarm, however
   * sure.
   *
   * @param assets how many share the run's chance of a false alarm
   */
  record Limits(double frequencyShift, double dampingShift, int assets) {}

  /**
   * What was found.
   *
   * @param detectable the least shift of the frequency that would have been; NaN if there is none
   * @param doubt what follows the mode's name in a sentence, if something casts doubt on it
   * @param hidden whether lines hid a mode that most members should show
   * @param dampingChecked whether enough members showed its damping
   */
  record Outcome(
      @Nullable Alarm alarm,
      double detectable,
      @Nullable Phrase doubt,
      boolean hidden,
      boolean dampingChecked,
      List<Integer> spoiled) {}

  private ModeCheck(
      Track track,
      List<Track> all,
      AssetBaseline baseline,
      NavigableMap<Integer, Tracking.Seen> members,
      Limits limits) {
    this.track = track;
    this.usual = track.usual().orElseThrow();
    this.baseline = baseline;
    this.members = members;
    double level = Drift.FALSE_ALARMS / baseline.tracks().size() / limits.assets;
    frequency =
        new ChangeDetector(
            track,
            Alarm.Kind.MOVED,
            usual.frequencies(),
            usual.members(),
            level,
            limits.frequencyShift);
    Regression dampings = usual.dampings();
    damping =
        dampings == null
            ? null
            : new ChangeDetector(
                track, Alarm.Kind.DAMPING, dampings, usual.members(), level, limits.dampingShift);
    reach =
        0.01
            + LINE_REACH
                * (dampings == null ? usual.damping() : Math.exp(dampings.coefficients()[0]));
    double[] speeds = members.values().stream().mapToDouble(each -> each.when().rpm()).toArray();
    double median = StatUtils.percentile(speeds, 50);
    boolean held =
        2 * Arrays.stream(speeds).filter(rpm -> Math.abs(rpm / median - 1) < HELD).count()
            > speeds.length;
    multiples = held ? Rotor.MULTIPLES : LOW_MULTIPLES;
    fewest = Math.min(Alarm.FEWEST, members.size());
    all.stream()
        .filter(
            other ->
                other.isOfBaseline()
                    && other
                        .usual()
                        .filter(
                            each -> baseline.isUsual(each) && each.strength() < usual.strength())
                        .isPresent())
        .forEach(weaker -> weaker.points().forEach(point -> showWeaker.set(point.member())));
  }

  /** The outcome of each of a baseline's tracks. */
  static Map<Track, Outcome> of(
      List<Track> tracks,
      AssetBaseline baseline,
      NavigableMap<Integer, Tracking.Seen> members,
      Limits limits) {
    List<ModeCheck> checks =
        tracks.stream()
            .filter(Track::isOfBaseline)
            .map(track -> new ModeCheck(track, tracks, baseline, members, limits))
            .toList();
    List<Double> lines =
        checks.stream()
            .flatMap(check -> check.moved().filter(check::mayBeLine).stream())
            .map(alarm -> alarm.track().frequency() * (1 + alarm.shift()))
            .toList();
    Map<Track, Outcome> outcomes = new LinkedHashMap<>();
    checks.forEach(check -> outcomes.put(check.track, check.outcome(lines)));
    return outcomes;
  }

  private Optional<Alarm> moved() {
    return Stream.of(-1, 1)
        .flatMap(
            side ->
                frequency
                    .lasting(residuals(track.points(), side), fewest)
                    .filter(found -> found.shift() * side > 0)
                    .stream())
        .findFirst();
  }

  /** {@code lines} are the frequencies of peaks that are too narrow for their modes. */
  private Outcome outcome(List<Double> lines) {
    List<Track.Observation> points = track.points();
    List<Integer> spoiled =
        members.values().stream()
            .map(Tracking.Seen::when)
            .filter(this::isSpoiled)
            .map(Conditions::member)
            .toList();
    List<Conditions> visible =
        members.values().stream()
            .filter(each -> each.shows(usual.pole()))
            .map(Tracking.Seen::when)
            .toList();
    List<Conditions> clear =
        visible.stream().filter(when -> !isSpoiled(when) && !hasTone(when)).toList();

    List<Track.Observation> inPlace =
        points.stream().filter(point -> frequency.isInPlace(residual(point))).toList();
    List<List<Integer>> gaps = Track.gaps(withPoints(clear, inPlace), inPlace);
    Optional<Alarm> alarm = moved().or(() -> departure(gaps, clear));
    double detectable =
        points.size() < fewest ? Double.NaN : Math.max(detectable(-1), detectable(1));
    boolean hidden =
        alarm.isEmpty()
            && points.size() < fewest
            && baseline.isUsual(usual)
            && clear.size() < fewest
            && visible.size() >= fewest;
    boolean dampingChecked = damping != null && dampings(damping, points).size() >= fewest;
    if (alarm
        .filter(found -> mayBeLine(found) || lines.stream().anyMatch(line -> pulls(line, found)))
        .isPresent()) {
      double shift = Math.abs(alarm.orElseThrow().shift());
      return new Outcome(
          null,
          shift + detectable,
          Phrase.of(
              "seems %.2g%% off, towards a line that is too narrow for a mode, as a rotor's is."
                  + " Give %s.",
              100 * shift, Setting.RPM),
          false,
          false,
          spoiled);
    }
    Alarm found = alarm.or(this::dampingShift).orElse(null);
    return new Outcome(
        found,
        detectable,
        found == null && !hidden ? absence(gaps) : null,
        hidden,
        dampingChecked,
        spoiled);
  }

  /** The members that could have shown the mode, and any other that did. */
  private static List<Conditions> withPoints(
      List<Conditions> clear, List<Track.Observation> points) {
    return Stream.concat(clear.stream(), points.stream().map(Track.Observation::when))
        .sorted(Comparator.comparingInt(Conditions::member))
        .toList();
  }

  /**
   * How far a frequency may be from what is expected on one side, with no change: up to a multiple
   * of the rotor's speed, and up to where it would be if the covariates' effect ended with the
   * baseline's range. In logarithms, with the side's sign.
   */
  private double allowance(Conditions when, int side) {
    double beyond =
        Math.log(
            usual.frequencies().expected(baseline.within(when.covariates()))
                / track.expected(when));
    return side
        * (Math.max(0, side * beyond) + (isSpoiled(when) ? Math.max(0, side * offset(when)) : 0));
  }

  private boolean isSpoiled(Conditions when) {
    return Math.abs(offset(when)) < reach;
  }

  private double offset(Conditions when) {
    double expected = track.expected(when);
    return Math.log(Rotor.nearest(when.rpm(), expected, multiples) / expected);
  }

  private boolean hasTone(Conditions when) {
    return Objects.requireNonNull(members.get(when.member())).observed().tones().stream()
        .anyMatch(
            tone -> Math.abs(Math.log(tone.mode().frequency() / track.expected(when))) < reach);
  }

  /**
   * A point's residual in the test for a fall (−1) or a rise (1). Only what is beyond its allowance
   * counts, and that adds to its error, so a large one all but leaves the point out.
   */
  private ChangeDetector.Residual residual(Track.Observation point, int side) {
    Regression.Sample sample = point.frequency();
    double allowance = allowance(point.when(), side);
    double shared = usual.unsettled() * point.when().unsettled();
    return new ChangeDetector.Residual(
        point.when(),
        usual.frequencies().residual(sample) - allowance,
        usual.frequencies().variance(sample) + allowance * allowance + shared * shared,
        shared);
  }

  /** The same on the side where it lies. */
  private ChangeDetector.Residual residual(Track.Observation point) {
    return residual(point, residual(point, 0).value() < 0 ? -1 : 1);
  }

  private List<ChangeDetector.Residual> residuals(List<Track.Observation> points, int side) {
    return points.stream().map(point -> residual(point, side)).toList();
  }

  private double detectable(int side) {
    List<ChangeDetector.Residual> points = residuals(track.points(), side);
    double pulled =
        points.stream()
            .mapToDouble(each -> side * allowance(each.when(), side) / each.variance())
            .sum();
    return frequency.detectable(points, fewest)
        + pulled / points.stream().mapToDouble(each -> 1 / each.variance()).sum();
  }

  private List<ChangeDetector.Residual> dampings(
      ChangeDetector test, List<Track.Observation> points) {
    return points.stream()
        .filter(point -> !isSpoiled(point.when()))
        .map(
            point ->
                new ChangeDetector.Residual(
                    point.when(),
                    test.regression().residual(point.damping()),
                    test.regression().variance(point.damping()),
                    0))
        .toList();
  }

  private Optional<Alarm> dampingShift() {
    return damping == null
        ? Optional.empty()
        : damping.lasting(dampings(damping, track.points()), fewest);
  }

  /** Whether a line within reach lies beyond a shift. */
  private boolean pulls(double line, Alarm alarm) {
    double offset = line / track.frequency() - 1;
    return Math.abs(offset) < reach && offset / alarm.shift() > 1;
  }

  /** Whether a line of unknown frequency explains a small shift, since the peak is narrower too. */
  private boolean mayBeLine(Alarm alarm) {
    List<Track.Observation> points =
        track.points().stream().filter(point -> alarm.covers(point.member())).toList();
    if (damping == null
        || !(Math.abs(alarm.shift()) < reach)
        || baseline.shares().length == 0
        || !Double.isNaN(points.get(0).when().rpm())) {
      return false;
    }
    Alarm width = damping.through(dampings(damping, points), alarm.to());
    return width.shift() < -Math.max(NARROWER, 2 * width.error());
  }

  /**
   * The alarm for a run of members that have the mode elsewhere, or lack it for longer than chance
   * and the baseline's own absences explain. A dependable mode that no member has raises it too.
   *
   * @param gaps the runs of members that could have shown the mode in its place and did not. The
   *     last reaches the end.
   */
  private Optional<Alarm> departure(List<List<Integer>> gaps, List<Conditions> clear) {
    if (baseline.isDependable(usual) && track.points().isEmpty() && clear.size() >= fewest) {
      return Optional.of(lost(members.firstKey(), Alarm.LASTS));
    }
    for (int k = gaps.size() - 1; k >= 0; k--) {
      List<Integer> gap = gaps.get(k);
      boolean last = k == gaps.size() - 1;
      if (gap.size() < Alarm.FEWEST) {
        continue;
      }
      int to = last ? Alarm.LASTS : gap.get(gap.size() - 1);
      List<ChangeDetector.Residual> points =
          track.points().stream()
              .filter(point -> point.member() >= gap.get(0) && point.member() <= to)
              .map(this::residual)
              .toList();
      if (points.size() >= Alarm.FEWEST
          && frequency.isSignificant(frequency.through(points, to), members.size())) {
        return Optional.of(frequency.through(points, to));
      }
      // Calm weather hides weak modes for some time, so a gap with faint members must be twice as
      // long.
      if (isUnlikely(gap.size(), last ? 1 : members.size() - gap.size())
          && (gap.size() >= 2 * Alarm.FEWEST || gap.stream().noneMatch(this::isFaint))) {
        return Optional.of(lost(gap.get(0), to));
      }
    }
    return Optional.empty();
  }

  /** Names the longest gap that raised no alarm, if the baseline has none nearly so long. */
  private @Nullable Phrase absence(List<List<Integer>> gaps) {
    int longest =
        gaps.stream()
            .mapToInt(gap -> (int) gap.stream().filter(member -> !isFaint(member)).count())
            .max()
            .orElse(0);
    return baseline.isDependable(usual)
            && longest >= Alarm.FEWEST
            && longest > Alarm.FEWEST * usual.longestAbsence()
        ? Phrase.of(
            "was missing from %d members in a row. A longer baseline would tell whether that is"
                + " chance.",
            longest)
        : null;
  }

  /** Whether a calm may have hidden the mode. It would hide the weaker ones first. */
  private boolean isFaint(int member) {
    return !showWeaker.get(member)
        && SensorDiagnosis.areFaint(
            Objects.requireNonNull(members.get(member)).observed().shares(), baseline.shares());
  }

  private Alarm lost(int from, int to) {
    return new Alarm(track, Alarm.Kind.LOST, from, to, Double.NaN, Double.NaN);
  }

  /**
   * Whether so many absences in a row are significant. Their chance is beta-binomial, from the
   * baseline's count and Jeffreys's prior. Absences come in runs, so they must also outlast twice
   * the baseline's longest.
   */
  private boolean isUnlikely(int absences, int starts) {
    double missed = baseline.members() - usual.members() + 0.5;
    double chance =
        IntStream.range(0, absences)
            .mapToDouble(k -> (missed + k) / (baseline.members() + 1 + k))
            .reduce(1, (product, next) -> product * next);
    return baseline.isUsual(usual)
        && absences > 2 * usual.longestAbsence()
        && chance * starts < frequency.level();
  }
}
