package hokalman.internal.fleet;

import hokalman.internal.ambient.Rotor;
import hokalman.internal.gate.ChannelOrder;
import hokalman.internal.gate.Matching;
import hokalman.internal.gate.ModeMatch;
import hokalman.internal.model.Channels;
import hokalman.internal.model.ModeRow;
import hokalman.internal.model.Pole;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Warnings;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Follows each mode of one asset through its members, and compares it with a baseline. */
public final class Tracking {
  /** A frequency lies on a multiple of a rotor's mean speed if it is within this share of it. */
  private static final double ON_MULTIPLE = 0.02;

  private final String asset;
  private final List<MemberRow> members;
  private final @Nullable AssetBaseline baseline;
  private final Warnings warnings;

  /** The covariates, as inputs, and the outputs, in the order that the tracks have them. */
  private final Channels channels;

  /** By their places in the fleet, the members that could show modes. */
  private final NavigableMap<Integer, Seen> seen = new TreeMap<>();

  private final List<String> misfits = new ArrayList<>();
  private final List<Track> tracks = new ArrayList<>();
  private final Map<Track, BaselineTrack> own = new LinkedHashMap<>();
  private final Map<Track, ModeCheck.Outcome> outcomes = new LinkedHashMap<>();
  private final List<SensorFault> faults = new ArrayList<>();
  private double lag;

  /**
   * A member, with its channels in the tracks' order.
   *
   * @param suspects the sensors that its shapes are compared without
   */
  record Seen(Conditions when, MemberRow.Observed observed, BitSet suspects) {
    /** Whether the other sensors carry most of a mode's shape. */
    boolean shows(Pole mode) {
      return suspects.isEmpty() || SensorDiagnosis.without(mode, suspects).mac(mode) >= 0.5;
    }
  }

  private Tracking(
      String asset,
      List<MemberRow> members,
      @Nullable AssetBaseline baseline,
      Channels channels,
      Warnings warnings) {
    this.asset = asset;
    this.members = members;
    this.baseline = baseline;
    this.channels = channels;
    this.warnings = warnings;
  }

  /**
   * Follows some members in their order. Those of other channels than the baseline, or else than
   * the first, are left out.
   *
   * @param places of the asset's members, of which one at least has a model
   */
  static Tracking of(
      String asset,
      List<MemberRow> members,
      List<Integer> places,
      @Nullable AssetBaseline baseline,
      ModeCheck.Limits limits,
      Warnings warnings) {
    List<Integer> made = places.stream().filter(k -> !members.get(k).hasFailed()).toList();
    Channels channels =
        baseline == null
            ? members.get(made.get(0)).observed().channels()
            : new Channels(
                baseline.covariates(), baseline.outputs(), 1, baseline.unit().equals("Hz"));
    Tracking tracking = new Tracking(asset, members, baseline, channels, warnings);
    made.forEach(tracking::admit);
    if (baseline == null && !tracking.misfits.isEmpty()) {
      warnings.add(
          Concern.NOTE,
          "tracks.csv leaves out %s with other channels than '%s'. Each has its own modes.csv.",
          Phrase.count(tracking.misfits.size(), "member"),
          members.get(made.get(0)).name());
    }
    tracking.follow();
    if (baseline != null && !tracking.seen.isEmpty()) {
      tracking.outcomes.putAll(ModeCheck.of(tracking.tracks, baseline, tracking.seen, limits));
    }
    return tracking;
  }

  public String asset() {
    return asset;
  }

  public List<Track> tracks() {
    return tracks;
  }

  public String unit() {
    return channels.frequencyUnit();
  }

  Channels channels() {
    return channels;
  }

  /** The members that could show modes, with their covariates in the order of the regressions. */
  List<Conditions> tracked() {
    return seen.values().stream().map(Seen::when).toList();
  }

  Optional<AssetBaseline> baseline() {
    return Optional.ofNullable(baseline);
  }

  /** What was found of each of the baseline's modes. */
  Map<Track, ModeCheck.Outcome> outcomes() {
    return outcomes;
  }

  List<Alarm> alarms() {
    return outcomes.values().stream().flatMap(each -> Stream.ofNullable(each.alarm())).toList();
  }

  /** The least shift that would have been seen of each mode that most members have. */
  DoubleStream detectable() {
    return outcomes.entrySet().stream()
        .filter(each -> baseline != null && baseline.isUsual(each.getKey().usual().orElseThrow()))
        .mapToDouble(each -> each.getValue().detectable())
        .filter(Double::isFinite);
  }

  List<SensorFault> faults() {
    return faults;
  }

  /** A sentence for each thing that fails the gate against the baseline; none without one. */
  List<String> failures() {
    if (baseline == null || !misfits.isEmpty()) {
      return misfits.stream().limit(baseline == null ? 0 : 1).toList();
    }
    List<String> failures = new ArrayList<>();
    alarms().forEach(alarm -> failures.add(alarm.describe(members, unit())));
    outcomes.forEach(
        (track, outcome) -> {
          if (outcome.hidden()) {
            failures.add(
                "The %s could not be checked: a rotor's line or a tone hid it in nearly every member."
                    .formatted(track.describe(unit())));
          }
        });
    if (failures.isEmpty() && found() == 0 && !seen.isEmpty()) {
      failures.add(
          "No member%s has any mode of the baseline. Check the sensors, and that it is the same system."
              .formatted(BaselineGate.ofAsset(asset)));
    }
    return failures;
  }

  /** A sentence for each mode whose check is in doubt. */
  List<Phrase> doubts() {
    return outcomes.entrySet().stream()
        .flatMap(
            each ->
                Stream.ofNullable(each.getValue().doubt())
                    .map(doubt -> Phrase.of("The %s %s", each.getKey().describe(unit()), doubt)))
        .toList();
  }

  /** How many of the baseline's modes any member has. */
  long found() {
    return tracks.stream().filter(each -> each.isOfBaseline() && !each.points().isEmpty()).count();
  }

  /**
   * The baseline for later members. It stays the present one if these members are too few to know
   * each of its usual modes, so that a short night cannot make a schedule forget one.
   */
  Optional<AssetBaseline> reference() {
    boolean forgets =
        baseline != null
            && tracks.stream()
                .anyMatch(
                    track ->
                        track.isOfBaseline()
                            && baseline.isUsual(track.usual().orElseThrow())
                            && !own.containsKey(track));
    return forgets || own.isEmpty()
        ? baseline()
        : Optional.of(
            AssetBaseline.of(tracked(), channels, lag, usualShares(), List.copyOf(own.values())));
  }

  double[] usualShares() {
    return SensorDiagnosis.usual(
        seen.values().stream().map(each -> each.observed.shares()), channels.outputs().size());
  }

  private void admit(int place) {
    MemberRow.Observed observed = members.get(place).observed();
    String name = "'" + members.get(place).name() + "'";
    if (!observed.channels().frequencyUnit().equals(unit())) {
      misfits.add(
          "%s cannot be held against the baseline, whose frequencies are in %s."
              .formatted(name, unit()));
      return;
    }
    try {
      ChannelOrder order =
          ChannelOrder.of(
              observed.channels(),
              "A member",
              channels,
              "the baseline",
              baseline == null ? new Warnings() : warnings);
      if (!observed.isCalm()) {
        MemberRow.Observed paired = observed.in(order);
        seen.put(
            place,
            new Seen(
                new Conditions(place, paired.time(), paired.covariates(), paired.rpm()),
                paired,
                new BitSet()));
      }
    } catch (BadInput other) {
      misfits.add(name + " cannot be held against the baseline. " + other.getMessage());
    }
  }

  private void follow() {
    if (baseline != null) {
      baseline.tracks().forEach(usual -> tracks.add(new Track(asset, usual)));
      lag = baseline.lag();
      Conditions.lag(tracked(), lag);
      rewire(baseline);
    }
    double[] usual = baseline == null ? usualShares() : baseline.shares();
    Map<Integer, Map<Track, ModeRow>> linked = new TreeMap<>();
    seen.forEach(
        (place, member) -> {
          member.suspects.or(SensorDiagnosis.suspects(member.observed.shares(), usual));
          Map<Track, ModeRow> pairs = link(member);
          if (!member.suspects.isEmpty()) {
            linked.put(place, pairs);
          }
        });
    // Different structures share no mode, and what their sensors show is not comparable.
    if (tracks.stream().anyMatch(this::isUsual)) {
      findDeadSensors(linked);
    }
    List<Conditions> tracked = tracked();
    tracks.removeIf(track -> !track.isOfBaseline() && followsRotor(track, tracked));
    // Stray tracks come last, so that they do not change the usual ones' numbers between runs.
    int next = tracks.stream().mapToInt(Track::number).max().orElse(0);
    for (Track track :
        tracks.stream()
            .filter(each -> !each.isOfBaseline())
            .sorted(
                Comparator.comparing((Track each) -> !isUsual(each))
                    .thenComparingDouble(Track::frequency))
            .toList()) {
      track.renumber(++next);
    }
    tracks.sort(Comparator.comparingInt(Track::number));
    lag = baseline == null ? Conditions.fitLag(tracked, tracks) : lag;
    tracks.forEach(
        track -> BaselineTrack.of(track, tracked).ifPresent(found -> own.put(track, found)));
    own.forEach(Track::expect);
  }

  private boolean isUsual(Track track) {
    return 2 * track.points().size() > seen.size();
  }

  /** Undoes a rewiring that several members show, in each member whose shapes it improves. */
  private void rewire(AssetBaseline against) {
    List<Track> usual =
        tracks.stream().filter(track -> against.isUsual(track.usual().orElseThrow())).toList();
    Map<Integer, Map<Track, ModeRow>> pairs = new TreeMap<>();
    seen.forEach(
        (place, member) -> {
          Matching<Track, ModeRow> matching = new Matching<>();
          for (Track track : usual) {
            member.observed.modes().stream()
                .filter(row -> track.isNear(apart(track, row, member)))
                .forEach(row -> matching.allow(track, row, apart(track, row, member)));
          }
          pairs.put(place, matching.partners());
        });
    pairs.values().stream()
        .filter(each -> 2 * each.size() > usual.size())
        .flatMap(each -> Rewiring.of(each, channels.outputs().size()).stream())
        .collect(Collectors.groupingBy(each -> each, LinkedHashMap::new, Collectors.counting()))
        .entrySet()
        .stream()
        .filter(votes -> isEnough(votes.getValue()))
        .max(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey)
        .ifPresent(
            rewiring -> {
              List<Integer> places =
                  pairs.entrySet().stream()
                      .filter(
                          each ->
                              each.getValue().entrySet().stream()
                                      .mapToDouble(
                                          pair -> rewiring.gain(pair.getKey(), pair.getValue()))
                                      .sum()
                                  > 0)
                      .map(Map.Entry::getKey)
                      .toList();
              places.forEach(
                  place ->
                      seen.computeIfPresent(
                          place,
                          (same, member) ->
                              new Seen(
                                  member.when, rewiring.undo(member.observed), member.suspects)));
              fault(
                  rewiring.one() == rewiring.other()
                      ? SensorFault.Kind.REVERSED
                      : SensorFault.Kind.SWAPPED,
                  IntStream.of(rewiring.one(), rewiring.other()),
                  places);
            });
  }

  /** {@code linked} has the modes of each member that has a suspect sensor. */
  private void findDeadSensors(Map<Integer, Map<Track, ModeRow>> linked) {
    Map<Integer, List<Integer>> silent = new TreeMap<>();
    linked.forEach(
        (place, pairs) -> {
          BitSet suspects = Objects.requireNonNull(seen.get(place)).suspects;
          suspects.stream()
              .filter(sensor -> SensorDiagnosis.isSilent(sensor, pairs, suspects))
              .forEach(
                  sensor -> silent.computeIfAbsent(sensor, first -> new ArrayList<>()).add(place));
        });
    silent.forEach(
        (sensor, places) -> {
          if (isEnough(places.size())) {
            fault(SensorFault.Kind.DEAD, IntStream.of(sensor), places);
          }
        });
  }

  private boolean isEnough(long count) {
    return count >= Math.min(Alarm.FEWEST, seen.size());
  }

  private void fault(SensorFault.Kind kind, IntStream sensors, List<Integer> places) {
    faults.add(
        new SensorFault(
            asset,
            kind,
            sensors.distinct().mapToObj(channels.outputs()::get).toList(),
            places.size(),
            members.get(places.get(0)).name()));
  }

  /**
   * Whether nearly all its points lie on a multiple of the speed, while most members have none
   * there.
   */
  private static boolean followsRotor(Track track, List<Conditions> tracked) {
    BiPredicate<Conditions, Double> lies =
        (when, frequency) ->
            Math.abs(Rotor.nearest(when.rpm(), frequency, Rotor.MULTIPLES) / frequency - 1)
                < ON_MULTIPLE;
    double usual = track.frequency();
    return 4
                * track.points().stream()
                    .filter(point -> lies.test(point.when(), point.row().mode().frequency()))
                    .count()
            >= 3L * track.points().size()
        && 2 * tracked.stream().filter(when -> lies.test(when, usual)).count() < tracked.size();
  }

  private static double apart(Track track, ModeRow row, Seen member) {
    double expected = track.isOfBaseline() ? track.expected(member.when) : track.pole().frequency();
    return Math.abs(Math.log(row.mode().frequency() / expected));
  }

  /**
   * Pairs a member's modes with the tracks, the nearest first, and returns the pairs. The rest
   * start tracks.
   */
  private Map<Track, ModeRow> link(Seen member) {
    int most = tracks.stream().mapToInt(Track::seen).max().orElse(1);
    Matching<Track, ModeRow> matching = new Matching<>();
    for (Track track : tracks) {
      // A mode that the baseline usually has is sought much farther away, so that a large shift is
      // measured and not taken for a loss.
      double reach =
          baseline != null && track.usual().filter(baseline::isUsual).isPresent()
              ? Math.log(ModeMatch.FARTHEST)
              : Track.FAR;
      for (ModeRow row : member.observed.modes()) {
        double apart = apart(track, row, member);
        if (apart < reach) {
          double mac =
              SensorDiagnosis.without(track.pole(), member.suspects)
                  .mac(SensorDiagnosis.without(row.mode(), member.suspects));
          matching.allow(track, row, track.cost(apart, mac, most));
        }
      }
    }
    Map<Track, ModeRow> pairs = matching.partners();
    pairs.forEach((track, row) -> add(track, row, member));
    for (ModeRow row :
        member.observed.modes().stream().filter(row -> !pairs.containsValue(row)).toList()) {
      if (tracks.size() < Track.MOST) {
        tracks.add(new Track(asset, row.mode()));
        add(tracks.get(tracks.size() - 1), row, member);
      } else {
        warnings.add(
            Concern.NOTE,
            "The members' modes fill the limit of %,d tracks, so tracks.csv lacks some. Each"
                + " member's modes.csv has all of its own.",
            Track.MOST);
      }
    }
    return pairs;
  }

  private static void add(Track track, ModeRow row, Seen member) {
    track.add(
        List.of(new Track.Observation(member.when, row)), row.mode(), member.suspects.isEmpty());
  }
}
