package hokalman.internal.cli;

import hokalman.internal.assess.StoredModel;
import hokalman.internal.fleet.Dispatch;
import hokalman.internal.fleet.Fleet;
import hokalman.internal.fleet.MemberRow;
import hokalman.internal.fleet.Reference;
import hokalman.internal.fleet.Roster;
import hokalman.internal.identify.Timings;
import hokalman.internal.identify.Workplace;
import hokalman.internal.io.arrays.FileKind;
import hokalman.internal.io.records.RecordColumns;
import hokalman.internal.io.records.RecordRequest;
import hokalman.internal.io.run.ModelFile;
import hokalman.internal.io.run.RunFolder;
import hokalman.internal.io.storage.Names;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.Records;
import hokalman.internal.report.FleetReport;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;

/** A run that makes many models, and one folder of them all. */
final class FleetRun {
  private final Session session;
  private final Run run;
  private final FleetFlags flags;
  private final double leastShift;
  private final List<String> paths;
  private final List<StoredModel> shared = new ArrayList<>();
  private final Map<String, Reference> fleets = new LinkedHashMap<>();

  /** Reads the baselines, and refuses one with other covariates. */
  FleetRun(Session session, Run run, FleetFlags flags, GateFlags gates, List<String> paths) {
    this.session = session;
    this.run = run;
    this.flags = flags;
    this.paths = paths;
    leastShift = Objects.requireNonNullElse(gates.maxFrequencyShift, 0.0);
    Warnings theirs = new Warnings();
    for (String path : run.baselinePaths(Reference.FILE)) {
      if (Reference.isFleet(session.storage(), path)) {
        Reference baseline = Reference.read(session.storage(), path, theirs);
        if (baseline.covariates().size() != RecordColumns.count(flags.covariates)) {
          throw new BadInput(
              "The baseline %s was made with these --covariates: %s. Give the same, in that order,"
                  + " or make it again.",
              path, Names.list(baseline.covariates()));
        }
        fleets.put(path, baseline);
      } else {
        shared.add(ModelFile.readWhole(session.storage(), path, theirs));
      }
    }
    run.noteOfBaselines(theirs);
  }

  /** A member for each file, each value or each window of records. */
  Status records(RecordRequest plain, MemberJob.Modeller modeller) {
    RecordRequest request = flags.request(plain);
    int covariates = RecordColumns.count(flags.covariates);
    Double window = flags.window;
    boolean skip = plain.repairs().skip();
    boolean byFile = "file".equals(flags.each);
    List<String> files = session.storage().expand(paths);
    boolean several = files.size() > 1;
    return finish(
        (dispatch, job) -> {
          Dispatch.Maker maker = job.maker(modeller, covariates);
          if (!byFile && (flags.each != null || !several || isTable(files))) {
            Records all = dispatch.read(paths, request, session.warnings());
            session.releaseAtEnd(all);
            return dispatch.members(all, new Roster.Rule(window, "", false, skip), maker);
          }
          if (window == null) {
            return dispatch.files(
                files,
                false,
                (name, path, here) -> {
                  Workplace at = here.workplace();
                  return List.of(
                      maker.make(
                          name,
                          () -> here.read(List.of(path), request, at.warnings()),
                          here.storage(),
                          at));
                });
          }
          return dispatch.files(
              files,
              true,
              (name, path, here) ->
                  windows(
                      name,
                      path,
                      request,
                      new Roster.Rule(window, name, byFile, skip),
                      maker,
                      here));
        });
  }

  /** A file that cannot be read or divided is one member that failed. */
  private static List<MemberRow> windows(
      String name,
      String path,
      RecordRequest request,
      Roster.Rule rule,
      Dispatch.Maker maker,
      Dispatch here) {
    Records all;
    try {
      all = here.read(List.of(path), request, here.warnings());
    } catch (Exception failure) {
      return List.of(MemberJob.failed(name, failure));
    }
    try {
      return here.members(all, rule, maker);
    } catch (BadInput failure) {
      return List.of(MemberJob.failed(name, failure));
    } finally {
      all.segments().release();
    }
  }

  /** The files of a Parquet table are no experiments of their own. */
  private boolean isTable(List<String> files) {
    return FileKind.of(session.storage().file(files.get(0))) == FileKind.PARQUET;
  }

  /** Runs the members into the staging folder, and then judges and writes the whole. */
  Status finish(BiFunction<Dispatch, MemberJob, List<MemberRow>> work) {
    Fleet fleet;
    try (RunFolder folder = run.begin()) {
      String staged = folder.stagingPath(MemberJob.MEMBERS);
      // A window's name is a time, and a gate on one earlier model cannot allow for covariates.
      boolean namesakes = flags.window == null && flags.covariates == null;
      MemberJob job =
          new MemberJob(
              staged,
              shared,
              namesakes ? List.copyOf(fleets.keySet()) : List.of(),
              Json.object().put("version", Cli.version()).put("run_id", session.runId()));
      Dispatch dispatch = Dispatch.of(session.storage(), session.workplace());
      List<MemberRow> members =
          session.timings().time(Timings.Phase.ESTIMATE, () -> work.apply(dispatch, job));
      requireFolders(members, staged);
      Fleet.Demands demands =
          new Fleet.Demands(Objects.requireNonNullElse(flags.maxFailed, 0.0), leastShift, fleets);
      fleet =
          session
              .timings()
              .time(
                  Timings.Phase.VALIDATE, () -> Fleet.judge(members, demands, session.warnings()));
      session
          .timings()
          .run(
              Timings.Phase.WRITE,
              () -> {
                FleetFiles.write(folder, fleet);
                run.report(folder, out -> FleetReport.write(out, fleet, run.provenance()));
              });
      run.commit(folder, FleetFiles.summary(fleet), fleet.passed());
    }
    FleetFiles.print(session.out(), fleet);
    return run.status(fleet.gates());
  }

  private void requireFolders(List<MemberRow> members, String staged) {
    long made = members.stream().filter(each -> !each.hasFailed()).count();
    if (made == 0) {
      throw new BadInput(
          "Every member failed. The first is '%s': %s",
          members.get(0).name(), members.get(0).message());
    }
    int found = session.storage().list(staged).size();
    if (found < made) {
      throw new BadInput(
          "The tasks wrote %,d members, but the driver finds %,d. Give an --out that the executors"
              + " and the driver share, and names that differ by more than case.",
          made, found);
    }
  }
}
