package hokalman.internal.fleet;

import hokalman.internal.assess.Verdict;
import hokalman.internal.gate.Gate;
import hokalman.internal.gate.Gates;
import hokalman.internal.io.storage.Names;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** From the members' rows to the fleet's tracks, gates and verdict. */
public final class FleetJudge {
  /** The most faults of sensors that get a warning. summary.json has all. */
  private static final int MOST_FAULTS = 20;

  private final Fleet.Requirements requirements;
  private final Warnings warnings;
  private final List<MemberRow> members = new ArrayList<>();

  /** The indices of each asset's members. */
  private final Map<String, List<Integer>> places = new LinkedHashMap<>();

  private FleetJudge(Fleet.Requirements requirements, Warnings warnings) {
    this.requirements = requirements;
    this.warnings = warnings;
  }

  /** At least one member must have a model. */
  public static Fleet judge(
      List<MemberRow> found, Fleet.Requirements requirements, Warnings warnings) {
    FleetJudge judge = new FleetJudge(requirements, warnings);
    // Each asset's stretches are sorted by time. Assets are sorted by time only if they do not
    // overlap.
    found.stream()
        .collect(
            Collectors.groupingBy(
                row -> requirements.stretches() ? row.member().asset() : "",
                LinkedHashMap::new,
                Collectors.toList()))
        .values()
        .forEach(rows -> MemberOrder.sort(rows, warnings).forEach(judge::add));
    return judge.judge();
  }

  private void add(MemberRow row) {
    places.computeIfAbsent(row.member().asset(), asset -> new ArrayList<>()).add(members.size());
    members.add(row);
  }

  private Fleet judge() {
    int present = members.size();
    double perAsset = (double) present / places.size();
    requirements.baselines().forEach(this::addAbsent);
    List<Gate> gates = new ArrayList<>();
    if (requirements.stretches()
        && (requirements.shared() || !requirements.baselines().isEmpty())) {
      BaselineGate.ofCalm(members, places).ifPresent(gates::add);
    }
    List<Tracking> shown = null;
    List<Tracking> latest = null;
    for (FleetBaseline baseline : requirements.baselines()) {
      latest = track(baseline);
      gates.add(new BaselineGate(baseline, requirements, warnings).judge(members, latest));
      if (shown == null || (!hasAlarm(shown) && hasAlarm(latest))) {
        shown = latest;
      }
    }
    // Tracks that an earlier fleet pooled over the assets are not handed on.
    if (latest == null
        || (requirements.stretches() && !places.containsKey(latest.get(0).asset()))) {
      latest = track(null);
    }
    List<Tracking> trackings = Objects.requireNonNullElse(shown, latest);
    trackings.stream()
        .flatMap(each -> each.faults().stream())
        .limit(MOST_FAULTS)
        .forEach(fault -> warnings.add(Concern.SAMPLES, "%s", fault.describe()));
    // Every message names a change of the system before any fault of the data.
    gates.addAll(broken());
    gates.add(failures(present, requirements.stretches() ? perAsset : 1));
    if (requirements.gates().worstVerdict() == Verdict.Grade.GOOD
        && trackings.stream().anyMatch(each -> !each.faults().isEmpty())) {
      gates.add(
          new Gate(
              Gates.VERDICT, 0, 1, false, "A sensor is at fault, and the verdict must be good."));
    }
    boolean quiet =
        gates.stream().allMatch(Gate::passed)
            && !requirements.driven()
            && requirements.stretches()
            && trackings.stream().allMatch(each -> each.baseline().isPresent());
    return new Fleet(
        members,
        made().findFirst().orElseThrow().observed().channels().inputs(),
        trackings,
        assets(latest),
        gates,
        verdict(quiet),
        warnings.list());
  }

  private void addAbsent(FleetBaseline baseline) {
    Set<String> names =
        members.stream().map(row -> row.member().asset()).collect(Collectors.toSet());
    for (String asset : baseline.assets().keySet()) {
      if (!asset.isEmpty() && !names.contains(asset)) {
        add(
            MemberRow.failed(
                new Member(asset, asset),
                "It is absent: %s has it, and these records do not.".formatted(baseline.path())));
      }
    }
  }

  private List<Tracking> track(@Nullable FleetBaseline baseline) {
    // Assets that are one member each, and have no tracks yet, are shown side by side.
    boolean tracked = requirements.stretches() || (baseline != null && baseline.hasTracks());
    boolean together = !tracked || (baseline != null && baseline.isPooled());
    Map<String, List<Integer>> groups =
        together ? Map.of("", IntStream.range(0, members.size()).boxed().toList()) : places;
    ModeCheck.Limits limits = requirements.limits(groups.size());
    return groups.entrySet().stream()
        .filter(group -> group.getValue().stream().anyMatch(k -> !members.get(k).hasFailed()))
        .map(
            group ->
                Tracking.of(
                    group.getKey(),
                    members,
                    group.getValue(),
                    baseline == null ? null : baseline.tracks(group.getKey()).orElse(null),
                    limits,
                    warnings))
        .toList();
  }

  private static boolean hasAlarm(List<Tracking> trackings) {
    return trackings.stream().anyMatch(each -> !each.alarms().isEmpty());
  }

  /** An asset with no usable member keeps what its baseline had, and is checked on its return. */
  private List<Asset> assets(List<Tracking> trackings) {
    Map<String, Asset> earlier = new HashMap<>();
    requirements.baselines().forEach(baseline -> earlier.putAll(baseline.assets()));
    Map<String, AssetBaseline> tracks = new HashMap<>();
    for (Tracking tracking : requirements.stretches() ? trackings : List.<Tracking>of()) {
      tracking.reference().ifPresent(found -> tracks.put(tracking.asset(), found));
    }
    List<Asset> assets = new ArrayList<>();
    places.forEach(
        (name, own) -> {
          Asset before = earlier.getOrDefault(name, new Asset(name, null, null));
          assets.add(
              new Asset(
                  name,
                  own.stream()
                      .map(members::get)
                      .filter(MemberRow::isOk)
                      .min(Comparator.comparingDouble(row -> -row.fit()))
                      .map(MemberRow::folder)
                      .orElse(before.model()),
                  tracks.getOrDefault(name, before.tracks())));
        });
    return assets;
  }

  private Stream<MemberRow> made() {
    return members.stream().filter(each -> !each.hasFailed());
  }

  /**
   * @param quiet whether ambient stretches passed against tracks. Their tests allow for each
   *     stretch's errors, so doubts of single stretches then need no attention.
   */
  private Verdict verdict(boolean quiet) {
    Warnings reasons = new Warnings();
    warnings.list().forEach(reasons::add);
    for (Verdict.Grade grade : List.of(Verdict.Grade.BAD, Verdict.Grade.CHECK)) {
      long count = members.stream().filter(each -> each.grade() == grade).count();
      if (count > 0) {
        Concern doubt = quiet ? Concern.NOTE : Concern.FIT;
        reasons.add(
            grade == Verdict.Grade.BAD ? Concern.MISLEADING : doubt,
            "The verdict is %s for %,d of %s. fleet.csv says why.",
            grade.word(),
            count,
            Phrase.count(members.size(), "member"));
      }
    }
    if (members.stream().anyMatch(MemberRow::hasFailed)) {
      reasons.add(Concern.READING, "Some members have no model. fleet.csv says why.");
    }
    return Verdict.of(
        reasons.list(),
        List.of(
            Phrase.of(
                "%s",
                quiet
                    ? "No mode has changed, and no sensor is at fault."
                    : "Nothing speaks against any member's model.")));
  }

  /** Unless the user asked for a verdict, a bad model counts as no model. */
  private boolean countsAsFailure(Gate gate) {
    return gate.name().equals(Gates.VERDICT) && requirements.gates().worstVerdict() == null;
  }

  /**
   * The gate on members with no usable model.
   *
   * @param present how many members the records gave. The others stand for absent assets.
   * @param perAsset how many members each absent asset would have had
   */
  private Gate failures(int present, double perAsset) {
    List<MemberRow> failed =
        members.stream()
            .filter(row -> row.hasFailed() || row.broken().stream().anyMatch(this::countsAsFailure))
            .toList();
    int absent = members.size() - present;
    double share = (failed.size() - absent + absent * perAsset) / (present + absent * perAsset);
    return Gate.of(
        "max-failed",
        requirements.maxFailed(),
        share,
        share <= requirements.maxFailed() && failed.size() < members.size(),
        "%,d of %s failed.%s",
        failed.size(),
        Phrase.count(members.size(), "member"),
        failed.isEmpty() ? "" : first(failed, failed.get(0).message()));
  }

  /** A failed gate of the fleet for each gate that any member failed. */
  private List<Gate> broken() {
    Map<String, Set<MemberRow>> rows = new LinkedHashMap<>();
    Map<String, Gate> firsts = new LinkedHashMap<>();
    for (MemberRow member : members) {
      for (Gate gate : member.broken()) {
        if (!countsAsFailure(gate)) {
          firsts.putIfAbsent(gate.name(), gate);
          rows.computeIfAbsent(gate.name(), none -> new LinkedHashSet<>()).add(member);
        }
      }
    }
    return firsts.values().stream()
        .map(
            gate -> {
              List<MemberRow> failed = List.copyOf(rows.getOrDefault(gate.name(), Set.of()));
              return Gate.of(
                  gate.name(),
                  gate.limit(),
                  gate.value(),
                  false,
                  "%s failed it.%s",
                  Phrase.count(failed.size(), "member"),
                  first(failed, gate.message() + advice(gate)));
            })
        .toList();
  }

  private String advice(Gate gate) {
    return gate.name().equals(Setting.MAX_FREQUENCY_SHIFT.name()) && !requirements.driven()
        ? " If the weather can do that, make a baseline of windows, with covariates."
        : "";
  }

  /** Names the first of these members with its reason, and a few of the others. */
  private static String first(List<MemberRow> rows, String message) {
    return " The first is '%s': %s%s"
        .formatted(
            rows.get(0).name(),
            message,
            rows.size() == 1
                ? ""
                : " Then come "
                    + Names.list(rows.stream().skip(1).map(MemberRow::name).toList())
                    + ".");
  }
}
