package hokalman.internal.cli;

import hokalman.internal.assess.Timings;
import hokalman.internal.assess.Verdict;
import hokalman.internal.fleet.Asset;
import hokalman.internal.fleet.FleetBaseline;
import hokalman.internal.fleet.TrackTable;
import hokalman.internal.fleet.Trend;
import hokalman.internal.io.run.RunFolder;
import hokalman.internal.io.storage.Names;
import hokalman.internal.io.storage.Storage;
import hokalman.internal.present.Fact;
import hokalman.internal.present.FleetFacts;
import hokalman.internal.present.Printout;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Option;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import hokalman.internal.report.FleetReport;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.lang3.StringUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Joins the tracks of many runs into one table and one page, which also serve as a baseline. */
@Command(
    description = "Join the tracks of many fleets' runs, as a trend and as a baseline.",
    footer = "hokalman trend 'runs/2026-01-*' --out trends/january")
final class TrendCommand implements Cli.Command {
  @Parameters(
      arity = "1..*",
      paramLabel = "RUNS",
      description = "Run folders, globs of them, or a folder that holds them.")
  List<String> folders = new ArrayList<>();

  @Override
  public List<Option<?>> options() {
    return List.of(Setting.OUT, Setting.OVERWRITE, Setting.NO_REPORT);
  }

  @Override
  public Status run(Session session, Invocation invocation) {
    Storage storage = session.storage();
    Warnings warnings = session.warnings();
    List<String> sources = session.paths(folders);
    List<String> runs = runs(storage, sources, invocation.settings().get(Setting.OUT));
    List<String> accepted = runs.stream().filter(run -> isAccepted(storage, run)).toList();
    Run run =
        new Run(
            session,
            invocation,
            runs.stream().map(each -> Storage.child(each, TrackTable.FILE)).toList());
    FleetBaseline latest = FleetBaseline.read(storage, runs.get(runs.size() - 1), true);
    Map<String, Asset> models =
        accepted.isEmpty()
            ? Map.of()
            : FleetBaseline.read(storage, accepted.get(accepted.size() - 1), true).assets();
    List<Fact> facts;
    String results;
    try (RunFolder folder = run.begin()) {
      Trend trend =
          session
              .timings()
              .time(
                  Timings.Phase.ESTIMATE,
                  () -> Trend.of(session.spark(), storage, runs, latest, folder.attemptsPath()));
      if (trend.parts().isEmpty()) {
        throw new BadInput(
            "No run has a mode in its %s, so there is no trend. Give other runs.", TrackTable.FILE);
      }
      Verdict verdict = verdict(trend, runs.size() - accepted.size(), warnings);
      session
          .timings()
          .run(
              Timings.Phase.WRITE,
              () -> {
                folder.write(TrackTable.FILE, out -> trend.writeTable(storage, out));
                FleetFiles.writeBaseline(
                    folder,
                    trend.covariates(),
                    trend.assets(models),
                    trend.parts().stream().map(Trend.Part::shapes).toList());
                run.report(folder, out -> FleetReport.write(out, trend, verdict, run.provenance()));
              });
      facts = FleetFacts.of(trend, verdict, warnings.list(), Flags.WORDING);
      results = run.commit(folder, Summary.of(true, facts), true, List.of());
    }
    Printout.print(session.out(), facts);
    return run.status(List.of(), results);
  }

  /** The runs that some paths name, each once, but for the trend that this one replaces. */
  private static List<String> runs(Storage storage, List<String> paths, String out) {
    Map<String, String> runs = new LinkedHashMap<>();
    for (String path : paths) {
      List<String> found;
      if (FleetBaseline.isFleet(storage, path)) {
        found = List.of(path);
      } else if (storage.isFolder(path)) {
        found =
            storage.list(path).stream()
                .filter(entry -> entry.folder() && !entry.name().startsWith("_"))
                .map(entry -> Storage.child(path, entry.name()))
                .filter(each -> FleetBaseline.isFleet(storage, each))
                .sorted(Names.NATURAL_ORDER)
                .toList();
      } else {
        found =
            storage.exists(path)
                ? List.of()
                : storage.expand(List.of(Storage.child(path, FleetBaseline.FILE))).stream()
                    .map(file -> StringUtils.substringBeforeLast(file, "/"))
                    .toList();
      }
      if (found.isEmpty()) {
        throw new BadInput(
            "%s is no fleet's run, and holds none. Give the --out of runs with --window or --each.",
            path);
      }
      found.forEach(run -> runs.putIfAbsent(storage.canonical(run), run));
    }
    if (runs.size() > 1) {
      runs.remove(storage.canonical(out));
    }
    return List.copyOf(runs.values());
  }

  /** Whether a run passed its gates. Refuses one that is unfinished, or that stored too little. */
  private static boolean isAccepted(Storage storage, String run) {
    Warnings rejected = new Warnings();
    RunFolder.requireFinished(storage, run, rejected);
    if (!storage.exists(Storage.child(run, TrackTable.SHAPES))) {
      throw new BadInput(
          "%s is of an earlier version, which stored no times or covariates with its tracks. Run it"
              + " again, or leave it out. It still serves as a --baseline.",
          run);
    }
    return rejected.list().isEmpty();
  }

  private static Verdict verdict(Trend trend, int rejected, Warnings warnings) {
    List<String> drifted = trend.drifts().stream().map(Trend.Change::asset).distinct().toList();
    String cure =
        "As a baseline, this trend takes that for normal scatter. For a new normal, give only the"
            + " runs since the change.";
    if (!drifted.isEmpty()) {
      warnings.add(
          Concern.FIT,
          "The modes%s drift. %s",
          drifted.equals(List.of("")) ? "" : " of " + Names.list(drifted),
          cure);
    }
    if (rejected > 0) {
      warnings.add(
          Concern.FIT,
          "%,d of %s failed a gate. As a baseline, this trend accepts them.",
          rejected,
          Phrase.count(trend.runs().size(), "run"));
    }
    List<String> brief =
        trend.parts().stream()
            .filter(part -> part.tracks() == null)
            .map(part -> "'" + part.summary().name() + "'")
            .toList();
    if (!brief.isEmpty()) {
      warnings.add(
          Concern.EXCITATION,
          "Too few members show the modes of %s for a baseline. Give more runs.",
          Names.list(brief));
    }
    return Verdict.of(
        warnings.list(), List.of(Phrase.of("No mode drifts, and no run failed a gate.")));
  }
}
