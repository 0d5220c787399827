package hokalman.internal.cli;

import hokalman.internal.assess.RunContext;
import hokalman.internal.assess.Timings;
import hokalman.internal.fleet.Fleet;
import hokalman.internal.fleet.FleetBaseline;
import hokalman.internal.fleet.FleetJudge;
import hokalman.internal.fleet.Member;
import hokalman.internal.fleet.MemberRow;
import hokalman.internal.fleet.MemberRunner;
import hokalman.internal.fleet.MemberSplitter;
import hokalman.internal.gate.Gates;
import hokalman.internal.gate.StoredModel;
import hokalman.internal.io.arrays.FileKind;
import hokalman.internal.io.records.RecordRequest;
import hokalman.internal.io.run.MemberFolders;
import hokalman.internal.io.run.RunFolder;
import hokalman.internal.io.storage.Names;
import hokalman.internal.io.storage.Storage;
import hokalman.internal.present.Fact;
import hokalman.internal.present.FleetFacts;
import hokalman.internal.present.Json;
import hokalman.internal.present.Printout;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Setting;
import hokalman.internal.records.Records;
import hokalman.internal.report.FleetReport;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** A run that makes a model for each member of a fleet, and writes them to one run folder. */
final class FleetRun {
  private final Session session;
  private final Run run;
  private final FleetOptions options;
  private final Gates gates;
  private final List<String> paths;
  private final boolean stretches;
  private final List<StoredModel> shared = new ArrayList<>();
  private final List<FleetBaseline> fleets = new ArrayList<>();

  /** Reads the baselines, and refuses one that was made with other covariates. */
  FleetRun(Session session, Run run, FleetOptions options, Gates gates, List<String> paths) {
    this.session = session;
    this.run = run;
    this.options = options;
    this.gates = gates;
    this.paths = paths;

    Storage storage = session.storage();
    List<String> earlier = run.baselines().paths(FleetBaseline.FILE);
    // Files that made no tracks have only their names to be paired by.
    stretches =
        options.stretches()
            && !(options.mayBeAssets()
                && earlier.stream()
                    .anyMatch(
                        path ->
                            FleetBaseline.isFleet(storage, path)
                                && !FleetBaseline.read(storage, path, true).hasTracks()));
    for (String path : earlier) {
      if (FleetBaseline.isFleet(storage, path)) {
        FleetBaseline baseline = FleetBaseline.read(storage, path, stretches);
        if (baseline.covariates().size() != options.covariateCount()) {
          throw new BadInput(
              "The baseline %s was made with these --covariates: %s. Give the same, or make it"
                  + " again.",
              path, Names.list(baseline.covariates()));
        }
        fleets.add(baseline);
      } else if (options.settings().has(Setting.MAX_DAMPING_SHIFT)) {
        throw new BadInput(
            "--max-damping-shift is for tracks, and %s is one model. Give a fleet as the baseline.",
            path);
      } else {
        shared.add(run.baselines().model(path));
      }
    }
  }

  /**
   * Runs a fleet of records, with a member for each file, each value of a column or each window.
   */
  Status records(RecordRequest plain, MemberJob.Modeller modeller) {
    RecordRequest request = options.request(plain);
    int covariates = options.covariateCount();
    Double window = options.window();
    boolean skip = plain.repairs().skip();
    boolean byFile = options.byFile();
    List<String> files = session.files(paths);
    boolean fileAssets = options.filesAreAssets() || !stretches;
    boolean several = files.size() > 1;
    return finish(
        (runner, job) -> {
          MemberRunner.Maker maker = job.maker(modeller, covariates);
          if (!byFile && (options.column() != null || !several || isTable(files))) {
            Records all = session.read(paths, request);
            String asset = options.column() == null ? "" : null;
            return runner.members(
                all, new MemberSplitter.Rule(window, "", false, skip, asset), maker);
          }
          if (window == null) {
            return runner.files(
                files,
                false,
                (name, path, here) -> {
                  RunContext context = here.context();
                  return List.of(
                      maker.make(
                          new Member(name, fileAssets ? name : ""),
                          () -> here.read(List.of(path), request, context.warnings()),
                          here,
                          context));
                });
          }
          return runner.files(
              files,
              true,
              (name, path, here) ->
                  windows(
                      name,
                      path,
                      request,
                      new MemberSplitter.Rule(window, name, byFile, skip, fileAssets ? name : ""),
                      maker,
                      here));
        });
  }

  /** A file that cannot be read or divided is one member that failed. */
  private static List<MemberRow> windows(
      String name,
      String path,
      RecordRequest request,
      MemberSplitter.Rule rule,
      MemberRunner.Maker maker,
      MemberRunner here) {
    Member whole = new Member(name, Objects.requireNonNull(rule.asset()));
    Records all;
    try {
      all = here.read(List.of(path), request, here.warnings());
    } catch (Exception failure) {
      return List.of(MemberJob.failed(whole, failure));
    }
    try {
      return here.members(all, rule, maker);
    } catch (BadInput failure) {
      return List.of(MemberJob.failed(whole, failure));
    } finally {
      all.segments().release();
    }
  }

  /** The files of a Parquet table are parts of one record, and not separate experiments. */
  private boolean isTable(List<String> files) {
    return FileKind.of(session.storage().file(files.get(0))) == FileKind.PARQUET;
  }

  /** Runs the members into the staging folder, and then judges and writes the whole. */
  Status finish(BiFunction<MemberRunner, MemberJob, List<MemberRow>> work) {
    Fleet fleet;
    List<Fact> facts;
    String results;

    try (RunFolder folder = run.begin()) {
      MemberJob job =
          new MemberJob(
              folder.attemptsPath(),
              shared,
              stretches ? StoredModel.Scope.STRETCH : StoredModel.Scope.WHOLE,
              fleets.stream()
                  .map(baseline -> baseline.counterparts(options.driven(), stretches))
                  .toList(),
              Json.object().put("version", Cli.version()).put("run_id", session.runId()));
      MemberRunner runner = MemberRunner.of(session.storage(), session.context());
      List<MemberRow> members =
          session.timings().time(Timings.Phase.ESTIMATE, () -> work.apply(runner, job));
      List<MemberFolders.Staged> staged =
          members.stream().flatMap(member -> Stream.ofNullable(member.staged())).toList();
      requireFolders(members, staged);
      Fleet.Requirements requirements =
          new Fleet.Requirements(
              options.maxFailed(),
              gates,
              options.settings().find(Setting.MAX_DAMPING_SHIFT),
              stretches,
              options.driven(),
              !shared.isEmpty(),
              fleets);
      fleet =
          session
              .timings()
              .time(
                  Timings.Phase.VALIDATE,
                  () -> FleetJudge.judge(members, requirements, session.warnings()));
      session
          .timings()
          .run(
              Timings.Phase.WRITE,
              () -> {
                FleetFiles.write(folder, fleet);
                run.report(folder, out -> FleetReport.write(out, fleet, run.provenance()));
              });
      facts = FleetFacts.of(fleet, Flags.WORDING);
      results = run.commit(folder, Summary.of(fleet.passed(), facts), fleet.passed(), staged);
    }
    Printout.print(session.out(), facts);
    return run.status(fleet.gates(), results);
  }

  private void requireFolders(List<MemberRow> members, List<MemberFolders.Staged> staged) {
    if (staged.isEmpty()) {
      throw new BadInput(
          "Every member failed. The first is '%s': %s",
          members.get(0).name(), members.get(0).message());
    }
    if (!session.storage().exists(staged.get(0).path())) {
      throw new BadInput(
          "The driver does not find what the tasks wrote. Give an --out that the executors and the"
              + " driver share.");
    }
  }
}
