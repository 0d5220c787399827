package hokalman.internal.present;

import com.fasterxml.jackson.databind.node.ObjectNode;
import hokalman.internal.assess.Verdict;
import hokalman.internal.fleet.Alarm;
import hokalman.internal.fleet.AssetSummary;
import hokalman.internal.fleet.Fleet;
import hokalman.internal.fleet.MemberRow;
import hokalman.internal.fleet.SensorFault;
import hokalman.internal.fleet.Track;
import hokalman.internal.fleet.Trend;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Warning;
import hokalman.internal.problem.Wording;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The facts of a fleet's run, in the order in which the terminal prints them. */
public final class FleetFacts {
  private static final int MOST_LINES = 20;

  private FleetFacts() {}

  public static List<Fact> of(Fleet fleet, Wording wording) {
    return Stream.concat(
            Stream.of(
                alarms(fleet),
                verdict(fleet.verdict(), fleet.warnings(), wording),
                members(fleet),
                assets(fleet.summaries(wording))
                    .key(
                        "sensor_faults",
                        fleet.sensorFaults().stream().map(FleetFacts::fault).toList()),
                tracks(fleet)),
            Facts.gates(fleet.gates()).stream())
        .toList();
  }

  public static List<Fact> of(
      Trend trend, Verdict verdict, List<Warning> warnings, Wording wording) {
    int members = trend.summaries().stream().mapToInt(AssetSummary::members).sum();
    return List.of(
        Fact.section(
                "Drift",
                trend.drifts().stream().limit(MOST_LINES).map(Trend.Change::sentence).toList())
            .key(
                "drifts",
                trend.drifts().stream()
                    .map(
                        drift ->
                            Json.object()
                                .put("asset", drift.asset())
                                .put("track", drift.track())
                                .put("frequency_hz", drift.frequency())
                                .put("shift", drift.shift())
                                .put("shift_error", drift.error()))
                    .toList()),
        verdict(verdict, warnings, wording),
        Fact.detail(
                "Members",
                "%,d, of %s in %s",
                members,
                Phrase.count(trend.parts().size(), "asset"),
                Phrase.count(trend.runs().size(), "run"))
            .key("members", members)
            .key("runs", trend.runs())
            .key("covariates", trend.covariates())
            .key(
                "tracks",
                trend.parts().stream().mapToInt(part -> part.shapes().tracks().size()).sum()),
        assets(trend.summaries()));
  }

  /** Without the advice that is worded for one model. */
  private static Fact verdict(Verdict verdict, List<Warning> warnings, Wording wording) {
    Fact whole = Facts.verdict(verdict, warnings, wording);
    List<String> lines =
        Stream.concat(
                Stream.of(verdict.grade().word()), whole.lines().stream().skip(1).limit(MOST_LINES))
            .toList();
    return new Fact(whole.place(), whole.label(), "", lines, whole.keys());
  }

  private static Fact alarms(Fleet fleet) {
    return Fact.section(
            "Alarm",
            fleet.alarms().stream()
                .limit(MOST_LINES)
                .map(alarm -> alarm.describe(fleet.members(), fleet.unit()))
                .toList())
        .key(
            "alarms", fleet.alarms().stream().map(alarm -> alarm(alarm, fleet.members())).toList());
  }

  private static ObjectNode alarm(Alarm alarm, List<MemberRow> members) {
    return Json.object()
        .put("asset", alarm.track().asset())
        .put("track", alarm.track().number())
        .put("frequency_hz", alarm.track().frequency())
        .put("status", alarm.kind().name().toLowerCase(Locale.ROOT))
        .put("shift", alarm.shift())
        .put("shift_error", alarm.error())
        .put("first_member", members.get(alarm.from()).name())
        .put("last_member", alarm.to() == Alarm.LASTS ? null : members.get(alarm.to()).name());
  }

  private static ObjectNode fault(SensorFault fault) {
    return Json.object()
        .put("asset", fault.asset())
        .put("fault", fault.kind().name().toLowerCase(Locale.ROOT))
        .putPOJO("sensors", fault.sensors())
        .put("members", fault.members())
        .put("first_member", fault.first());
  }

  /** Each asset's state. The run's detectable shift is that of its least sensitive asset. */
  private static Fact assets(List<AssetSummary> assets) {
    int spoiled = assets.stream().mapToInt(AssetSummary::spoiled).sum();
    return Fact.section(
            "Rotor",
            spoiled == 0
                ? List.of()
                : List.of(
                    "a multiple of its speed lay on a mode in "
                        + Phrase.count(spoiled, "member")
                        + ", where no shift towards it counts"))
        .key("members_spoiled", spoiled)
        .key(
            "detectable_shift",
            assets.stream()
                .map(AssetSummary::detectable)
                .filter(Double::isFinite)
                .max(Double::compare)
                .orElse(null))
        .key(
            "assets",
            assets.stream()
                .map(
                    asset ->
                        Json.object()
                            .put("asset", asset.name())
                            .put("verdict", asset.grade().word())
                            .put("members", asset.members())
                            .put("members_spoiled", asset.spoiled())
                            .put("detectable_shift", asset.detectable())
                            .putPOJO("findings", asset.findings()))
                .toList());
  }

  /** How many members there are, and how they fared. */
  public static Fact members(Fleet fleet) {
    return Fact.detail(
            "Members",
            "%,d: %,d ok, %,d failed a gate, %,d failed",
            fleet.members().size(),
            fleet.count("ok"),
            fleet.count("gate_failed"),
            fleet.count("failed"))
        .key("members", fleet.members().size())
        .key("members_ok", fleet.count("ok"))
        .key("members_gate_failed", fleet.count("gate_failed"))
        .key("members_failed", fleet.count("failed"));
  }

  private static Fact tracks(Fleet fleet) {
    return Fact.section(
            "Tracks",
            fleet.leading(MOST_LINES).stream()
                .sorted(Comparator.comparing(Track::asset).thenComparingInt(Track::number))
                .map(
                    track ->
                        String.format(
                            Locale.ROOT,
                            "%s: usually %.4g %s, in %s",
                            track.name(),
                            track.frequency(),
                            fleet.unit(),
                            Phrase.count(track.points().size(), "member")))
                .toList())
        .key("tracks", fleet.tracks().size())
        .key("frequency_unit", fleet.unit())
        .key("covariates", fleet.covariates());
  }
}
