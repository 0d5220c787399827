package hokalman.internal.fleet;

import hokalman.internal.assess.Gate;
import hokalman.internal.assess.Verdict;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Warning;
import hokalman.internal.problem.Warnings;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * All that a fleet's run found.
 *
 * @param alarms those of {@code tracking}
 */
public record Fleet(
    List<MemberRow> members,
    List<String> covariates,
    Tracking tracking,
    List<Alarm> alarms,
    List<Gate> gates,
    Verdict verdict,
    List<Warning> warnings) {
  /**
   * What a fleet must meet.
   *
   * @param maxFailed the fraction of the members that may fail
   * @param leastShift a smaller relative change of a frequency raises no alarm, however sure
   * @param baselines by their paths
   */
  public record Demands(double maxFailed, double leastShift, Map<String, Reference> baselines) {}

  /** At least one member must have a model. */
  public static Fleet judge(List<MemberRow> found, Demands demands, Warnings warnings) {
    List<MemberRow> members = Chronology.sort(found, warnings);
    List<Gate> gates = new ArrayList<>();
    Tracking shown = null;
    List<Alarm> alarms = List.of();
    for (Map.Entry<String, Reference> baseline : demands.baselines.entrySet()) {
      Tracking tracking = new Tracking(members, baseline.getValue(), warnings);
      List<Alarm> raised = tracking.alarms(baseline.getValue(), demands.leastShift);
      new BaselineGate(baseline.getKey(), baseline.getValue(), warnings)
          .judge(members, tracking, raised)
          .ifPresent(gates::add);
      if (shown == null || (alarms.isEmpty() && !raised.isEmpty())) {
        shown = tracking;
        alarms = raised;
      }
    }
    // A change of the system comes before the faults of its data, in every message.
    gates.addAll(broken(members));
    gates.add(failures(members, demands.maxFailed));
    Tracking tracking = shown != null ? shown : new Tracking(members, null, warnings);
    Warnings reasons = new Warnings();
    warnings.list().forEach(reasons::add);
    for (Verdict.Grade grade : List.of(Verdict.Grade.BAD, Verdict.Grade.CHECK)) {
      long count = members.stream().filter(each -> each.grade() == grade).count();
      if (count > 0) {
        reasons.add(
            grade == Verdict.Grade.BAD ? Concern.MISLEADING : Concern.FIT,
            "The verdict is %s for %,d of %s. fleet.csv says why.",
            grade.word(),
            count,
            Phrase.count(members.size(), "member"));
      }
    }
    if (members.stream().anyMatch(MemberRow::hasFailed)) {
      reasons.add(Concern.READING, "Some members have no model. fleet.csv says why.");
    }
    List<String> covariates =
        members.stream()
            .filter(each -> !each.hasFailed())
            .findFirst()
            .orElseThrow()
            .sighted()
            .channels()
            .inputs();
    return new Fleet(
        members,
        covariates,
        tracking,
        alarms,
        gates,
        Verdict.of(
            reasons.list(), List.of(Phrase.of("Nothing speaks against any member's model."))),
        warnings.list());
  }

  public boolean passed() {
    return gates.stream().allMatch(Gate::passed);
  }

  public long count(String status) {
    return members.stream().filter(each -> each.status().equals(status)).count();
  }

  /** The tracks with an alarm, and then those that most members have. */
  public List<Track> leading(int most) {
    Set<Track> chosen =
        Stream.concat(
                alarms.stream().map(Alarm::track),
                tracking.tracks().stream()
                    .filter(track -> !track.points().isEmpty())
                    .sorted(Comparator.comparingInt(track -> -track.points().size())))
            .distinct()
            .limit(most)
            .collect(Collectors.toSet());
    return tracking.tracks().stream()
        .filter(chosen::contains)
        .sorted(Comparator.comparing(track -> alarm(track).isEmpty()))
        .toList();
  }

  public Optional<Alarm> alarm(Track track) {
    return alarms.stream().filter(alarm -> alarm.track().equals(track)).findFirst();
  }

  private static Gate failures(List<MemberRow> members, double limit) {
    List<MemberRow> failed = members.stream().filter(MemberRow::hasFailed).toList();
    double share = (double) failed.size() / members.size();
    String message =
        String.format(
            Locale.ROOT,
            "%,d of %s failed.",
            failed.size(),
            Phrase.count(members.size(), "member"));
    return new Gate(
        "max-failed",
        limit,
        share,
        share <= limit,
        failed.isEmpty() ? message : message + first(failed.get(0), failed.get(0).message()));
  }

  /** One for each gate that any member failed. */
  private static List<Gate> broken(List<MemberRow> members) {
    Map<String, Long> counts =
        members.stream()
            .flatMap(each -> each.broken().stream().map(Gate::name).distinct())
            .collect(Collectors.groupingBy(name -> name, Collectors.counting()));
    Map<String, Gate> gates = new LinkedHashMap<>();
    for (MemberRow member : members) {
      for (Gate gate : member.broken()) {
        gates.computeIfAbsent(
            gate.name(),
            name ->
                new Gate(
                    name,
                    gate.limit(),
                    gate.value(),
                    false,
                    Phrase.count(counts.getOrDefault(name, 0L), "member")
                        + " failed it."
                        + first(member, gate.message())));
      }
    }
    return List.copyOf(gates.values());
  }

  private static String first(MemberRow member, String message) {
    return " The first is '" + member.name() + "': " + message;
  }
}
