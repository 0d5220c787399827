package hokalman.internal.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import hokalman.internal.fleet.Alarm;
import hokalman.internal.fleet.Fleet;
import hokalman.internal.fleet.Habit;
import hokalman.internal.fleet.MemberNames;
import hokalman.internal.fleet.MemberRow;
import hokalman.internal.fleet.Reference;
import hokalman.internal.fleet.Track;
import hokalman.internal.io.run.RunFolder;
import hokalman.internal.io.text.CsvTable;
import hokalman.internal.model.ModeRow;
import hokalman.internal.problem.Phrase;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** A fleet's tables, its summary, and what is printed of it. */
final class FleetFiles {
  private static final int MOST_TRACKS = 20;

  private FleetFiles() {}

  static void write(RunFolder folder, Fleet fleet) {
    folder.write("fleet.csv", out -> members(out, fleet));
    folder.write("tracks.csv", out -> tracks(out, fleet));
    folder.write(
        Reference.FILE,
        out ->
            Json.write(
                out,
                Json.MAPPER.valueToTree(fleet.tracking().reference(fleet.covariates())),
                false));
  }

  private static void members(OutputStream out, Fleet fleet) {
    CsvTable table =
        new CsvTable(
            out, List.of("member", "status", "verdict", "order", "fit", "message", "folder"));
    for (MemberRow member : fleet.members()) {
      table.row(
          member.name(),
          member.status(),
          member.verdict(),
          member.hasFailed() ? "" : member.order(),
          known(member.fit()),
          member.message(),
          member.hasFailed() ? "" : MemberJob.MEMBERS + "/" + MemberNames.folder(member.name()));
    }
    table.flush();
  }

  private static void tracks(OutputStream out, Fleet fleet) {
    CsvTable table =
        new CsvTable(
            out,
            List.of(
                "track",
                "member",
                "frequency_hz",
                "frequency_error_hz",
                "damping_ratio",
                "damping_error",
                "expected_hz",
                "alarm"));
    for (Track track : fleet.tracking().tracks()) {
      Optional<Habit> habit = fleet.tracking().habit(track);
      Optional<Alarm> alarm = fleet.alarm(track);
      int from = alarm.map(Alarm::from).orElse(Integer.MAX_VALUE);
      for (Track.Observation point : track.points()) {
        ModeRow row = point.row();
        table.row(
            track.number(),
            fleet.members().get(point.member()).name(),
            row.mode().frequency(),
            known(row.frequencyError()),
            row.mode().damping(),
            known(row.dampingError()),
            known(habit.map(usual -> usual.expected(point.covariates())).orElse(Double.NaN)),
            point.member() >= from && point.member() <= alarm.orElseThrow().to());
      }
      // A lost mode has no figures, but its alarm must show.
      if (alarm.isPresent() && Double.isNaN(alarm.get().shift())) {
        for (MemberRow member : fleet.members().subList(from, fleet.members().size())) {
          if (!member.hasFailed() && !member.sighted().paired()) {
            table.row(
                track.number(),
                member.name(),
                "",
                "",
                "",
                "",
                habit.orElseThrow().expected(member.sighted().covariates()),
                true);
          }
        }
      }
    }
    table.flush();
  }

  static ObjectNode summary(Fleet fleet) {
    return Summary.begin(fleet.passed(), fleet.verdict())
        .put("members", fleet.members().size())
        .put("members_ok", fleet.count("ok"))
        .put("members_gate_failed", fleet.count("gate_failed"))
        .put("members_failed", fleet.count("failed"))
        .put("tracks", fleet.tracking().tracks().size())
        .put("frequency_unit", fleet.tracking().unit())
        .putPOJO("covariates", fleet.covariates())
        .putPOJO(
            "alarms",
            fleet.alarms().stream()
                .map(
                    alarm ->
                        Json.object()
                            .put("track", alarm.track().number())
                            .put("frequency_hz", alarm.track().frequency())
                            .put("status", Double.isNaN(alarm.shift()) ? "lost" : "moved")
                            .put("shift", alarm.shift())
                            .put("shift_error", alarm.error())
                            .put("first_member", fleet.members().get(alarm.from()).name())
                            .put(
                                "last_member",
                                alarm.to() == Alarm.LASTS
                                    ? null
                                    : fleet.members().get(alarm.to()).name()))
                .toList())
        .putPOJO(
            "warnings",
            fleet.warnings().stream().map(each -> each.phrase().in(Flags.WORDING)).toList())
        .putPOJO("gates", fleet.gates().stream().map(Summary::gate).toList());
  }

  static void print(PrintWriter out, Fleet fleet) {
    Printout.lines(
        out,
        "Alarm",
        fleet.alarms().stream()
            .limit(MOST_TRACKS)
            .map(alarm -> alarm.describe(fleet.members(), fleet.tracking().unit()))
            .toList());
    Printout.line(out, "Verdict", "%s", fleet.verdict().grade().word());
    Printout.lines(
        out, "", fleet.verdict().reasonsIn(Flags.WORDING).stream().limit(MOST_TRACKS).toList());
    Printout.line(
        out,
        "Members",
        "%,d: %,d ok, %,d failed a gate, %,d failed",
        fleet.members().size(),
        fleet.count("ok"),
        fleet.count("gate_failed"),
        fleet.count("failed"));
    Printout.lines(
        out,
        "Tracks",
        fleet.leading(MOST_TRACKS).stream()
            .sorted(Comparator.comparingInt(Track::number))
            .map(
                track ->
                    String.format(
                        Locale.ROOT,
                        "%d: usually %.4g %s, in %s",
                        track.number(),
                        track.frequency(),
                        fleet.tracking().unit(),
                        Phrase.count(track.points().size(), "member")))
            .toList());
    Printout.gates(out, fleet.gates());
  }

  private static Object known(double value) {
    return Double.isNaN(value) ? "" : value;
  }
}
