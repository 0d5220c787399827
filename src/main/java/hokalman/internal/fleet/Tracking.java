package hokalman.internal.fleet;

import hokalman.internal.assess.ModeJudge;
import hokalman.internal.model.Channels;
import hokalman.internal.model.ModeRow;
import hokalman.internal.model.Pole;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Warnings;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;

/** Gives each mode one identity across the members, and holds it against a baseline. */
public final class Tracking {
  /** Members that are all different systems would each start tracks of their own. */
  private static final int MOST_TRACKS = 1000;

  /** A mode of the same shape is the same mode this far away, in the logarithm of frequency. */
  private static final double FAR = 0.15;

  /** On the same peak, it is enough that the shapes have more in common than not. */
  private static final double NEAR = 0.02;

  /** What shapes with nothing in common count for, beside a distance in frequency. */
  private static final double SHAPE_WEIGHT = 0.25;

  private final List<MemberRow> members;

  private final Warnings warnings;
  private final List<String> outputs;
  private final String unit;
  private final List<Integer> tracked;
  private final double[] usual;
  private final List<BitSet> dead = new ArrayList<>();
  private final List<Track> tracks = new ArrayList<>();
  private final Map<Track, Habit> own = new LinkedHashMap<>();

  private record Candidacy(Track track, ModeRow row, double cost) {}

  /** Follows the members in their order. Those with other outputs than the first are left out. */
  public Tracking(List<MemberRow> members, @Nullable Reference baseline, Warnings warnings) {
    this.members = members;

    this.warnings = warnings;
    Channels first =
        members.stream()
            .filter(each -> !each.hasFailed())
            .findFirst()
            .orElseThrow()
            .sighted()
            .channels();
    outputs = baseline == null ? first.outputs() : baseline.outputs();
    unit = baseline == null ? first.frequencyUnit() : baseline.unit();
    tracked =
        IntStream.range(0, members.size())
            .filter(k -> !members.get(k).sighted().modes().isEmpty() && fits(members.get(k)))
            .boxed()
            .toList();
    usual =
        Sensors.usual(tracked.stream().map(k -> members.get(k).sighted()).toList(), outputs.size());
    for (MemberRow member : members) {
      dead.add(
          Sensors.dead(member.sighted().shares(), baseline == null ? usual : baseline.shares()));
    }

    if (baseline != null) {
      baseline.tracks().forEach(habit -> tracks.add(new Track(habit)));
    }
    tracked.forEach(this::follow);
    // Different structures share no mode, and what their sensors show is not comparable.
    if (tracks.stream().anyMatch(track -> 2 * track.points().size() > tracked.size())) {
      Sensors.warn(members, dead, outputs, warnings);
    }
    int next = tracks.stream().mapToInt(Track::number).max().orElse(0);
    for (Track track :
        tracks.stream()
            .filter(each -> each.habit().isEmpty())
            .sorted(Comparator.comparingDouble(Track::frequency))
            .toList()) {
      track.renumber(++next);
    }
    tracks.sort(Comparator.comparingInt(Track::number));
    tracks.forEach(
        track -> Habit.of(track, longestAbsence(track)).ifPresent(habit -> own.put(track, habit)));
  }

  public List<Track> tracks() {
    return tracks;
  }

  public String unit() {
    return unit;
  }

  /** The baseline's, or else what these members show. */
  public Optional<Habit> habit(Track track) {
    return track.habit().or(() -> Optional.ofNullable(own.get(track)));
  }

  /** These members, as a baseline for later ones. */
  public Reference reference(List<String> covariates) {
    return new Reference(
        Reference.FORMAT,
        tracked.size(),
        unit,
        outputs,
        covariates,
        extremes(covariates.size(), StatUtils::min),
        extremes(covariates.size(), StatUtils::max),
        usual,
        List.copyOf(own.values()));
  }

  /** Whether a member has the outputs and the unit of frequency of the tracks. */
  boolean fits(MemberRow member) {
    Channels channels = member.sighted().channels();
    return channels.outputs().size() == outputs.size() && channels.frequencyUnit().equals(unit);
  }

  /** Of the members that had no model of their own to be gated against. */
  List<Alarm> alarms(Reference against, double leastShift) {
    List<Integer> held = tracked.stream().filter(k -> !members.get(k).sighted().paired()).toList();
    int count = against.tracks().size();
    List<Alarm> alarms = new ArrayList<>();
    for (Track track : tracks) {
      Habit habit = track.habit().orElse(null);
      if (habit != null) {
        List<Track.Observation> points =
            track.points().stream()
                .filter(each -> !members.get(each.member()).sighted().paired())
                .toList();
        int last = points.isEmpty() ? -1 : points.get(points.size() - 1).member();
        List<Integer> absent = held.stream().filter(k -> k > last && isVisible(track, k)).toList();
        Alarm.ofShift(track, habit, points, count, held.size())
            .filter(alarm -> Math.abs(alarm.shift()) > leastShift)
            .or(() -> Alarm.ofLoss(track, habit, absent, count, against.members()))
            .ifPresent(alarms::add);
      }
    }
    return alarms;
  }

  /** Whether the sensors that work in a member carry nearly all of a mode's shape. */
  private boolean isVisible(Track track, int member) {
    Pole pole = track.pole();
    return Sensors.without(pole, dead.get(member)).assurance(pole) >= ModeJudge.SAME_SHAPE;
  }

  private double[] extremes(int count, ToDoubleFunction<double[]> extreme) {
    return IntStream.range(0, count)
        .mapToDouble(
            j ->
                tracked.isEmpty()
                    ? 0
                    : extreme.applyAsDouble(
                        tracked.stream()
                            .mapToDouble(k -> members.get(k).sighted().covariates()[j])
                            .toArray()))
        .toArray();
  }

  private int longestAbsence(Track track) {
    int longest = 0;
    int before = -1;
    for (Track.Observation point : track.points()) {
      int place = Collections.binarySearch(tracked, point.member());
      longest = Math.max(longest, place - before - 1);
      before = place;
    }
    return Math.max(longest, tracked.size() - 1 - before);
  }

  /** Pairs a member's modes with the tracks, the nearest first. The rest start tracks. */
  private void follow(int member) {
    MemberRow.Sighted seen = members.get(member).sighted();
    BitSet silent = dead.get(member);
    int most = tracks.stream().mapToInt(Track::seen).max().orElse(1);
    List<Candidacy> links = new ArrayList<>();
    for (Track track : tracks) {
      double expected =
          track
              .habit()
              .map(habit -> habit.expected(seen.covariates()))
              .orElse(track.pole().frequency());
      for (ModeRow row : seen.modes()) {
        double apart = Math.abs(Math.log(row.mode().frequency() / expected));
        double alike =
            apart < FAR
                ? Sensors.without(track.pole(), silent)
                    .assurance(Sensors.without(row.mode(), silent))
                : 0;
        if (alike >= ModeJudge.SAME_SHAPE
            || (alike >= 0.5 && apart < NEAR + 2 * track.pole().damping())) {
          // Of two tracks that fit alike, the established one takes the mode.
          double rarity = NEAR * (1 - (double) track.seen() / most);
          links.add(new Candidacy(track, row, apart + SHAPE_WEIGHT * (1 - alike) + rarity));
        }
      }
    }
    links.sort(Comparator.comparingDouble(Candidacy::cost));
    List<ModeRow> left = new ArrayList<>(seen.modes());
    Set<Track> taken = new HashSet<>();
    for (Candidacy link : links) {
      if (!taken.contains(link.track) && left.remove(link.row)) {
        taken.add(link.track);
        link.track.add(
            new Track.Observation(member, link.row, seen.covariates()), silent.isEmpty());
      }
    }
    for (ModeRow row : left) {
      if (tracks.size() < MOST_TRACKS) {
        tracks.add(new Track(new Track.Observation(member, row, seen.covariates())));
      } else {
        warnings.add(
            Concern.NOTE,
            "The members' modes fill the limit of %,d tracks, so tracks.csv lacks some. Each"
                + " member's modes.csv has all of its own.",
            MOST_TRACKS);
      }
    }
  }
}
