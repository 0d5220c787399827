package hokalman.internal.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import hokalman.internal.assess.Timings;
import hokalman.internal.gate.Gate;
import hokalman.internal.gate.Gates;
import hokalman.internal.io.run.MemberFolders;
import hokalman.internal.io.run.RunFolder;
import hokalman.internal.io.storage.Storage;
import hokalman.internal.job.Job;
import hokalman.internal.job.Result;
import hokalman.internal.present.Fact;
import hokalman.internal.present.Facts;
import hokalman.internal.present.Printout;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Settings;
import hokalman.internal.realize.Realizer;
import hokalman.internal.report.Provenance;
import hokalman.internal.report.Report;
import hokalman.internal.spark.Resources;
import hokalman.internal.spark.Tasks;
import java.util.List;
import java.util.stream.Collectors;

/**
 * The steps that identify, realize and ambient share: checks before the job, and the run folder
 * after it.
 */
final class Run {
  /** The sizes of more files than this take longer to ask for than Spark takes to start. */
  private static final int FEW_FILES = 32;

  private final Session session;
  private final Invocation invocation;
  private final Settings settings;
  private final Baselines baselines;
  private final List<String> sources;
  private final String out;

  /** Refuses what can be refused before any data is read, and starts Spark. */
  Run(Session session, Invocation invocation, List<String> sources) {
    this(session, invocation, sources, 0);
  }

  /** The same, but Spark is left until it is needed if the files have fewer than so many bytes. */
  Run(Session session, Invocation invocation, List<String> sources, long bytes) {
    this.session = session;
    this.invocation = invocation;
    this.settings = invocation.settings();
    this.baselines = new Baselines(session, settings);
    this.sources = sources;
    this.out = settings.get(Setting.OUT);
    if (SparkLauncher.isKubernetesDriver()
        && !out.matches("/.*|.*:/.*")
        && session.storage().canonical(out).startsWith("file:")) {
      throw new BadInput(
          "--out %s is on the driver's own disk, which goes with its pod. Give it a scheme such as"
              + " s3a://, or the absolute path of a mounted volume.",
          out);
    }
    if (session.isTable(sources) && settings.is(Setting.EACH, "file")) {
      throw new BadInput("A table has no files. Give --each the column that names its systems.");
    }
    List<String> files = session.files(sources);
    session.warmUp(
        bytes == 0
            || files.size() > FEW_FILES
            || files.stream().mapToLong(file -> session.storage().file(file).size()).sum()
                >= bytes);
    boolean secondAttempt = RunFolder.isWrittenBy(session.storage(), out, session.runId());
    RunFolder.checkTarget(
        session.storage(), out, settings.get(Setting.OVERWRITE) || secondAttempt, files);
  }

  Baselines baselines() {
    return baselines;
  }

  /** Prints the plan, and refuses what cannot fit. */
  Status dryRun(Job job, Realizer.Plan plan) {
    Resources resources = Resources.of(session.spark());
    DryRun.print(session.out(), plan, resources, job.realize(), out);
    plan.footprint().check(plan.shape(), job.realize(), resources);
    return Status.OK;
  }

  /** Writes the run folder, and prints the result. */
  Status finish(Result result) {
    List<Fact> facts = Facts.of(result, Flags.WORDING);
    String results;
    try (RunFolder folder = begin()) {
      session
          .timings()
          .run(
              Timings.Phase.WRITE,
              () -> {
                RunFiles.write(folder::write, result.model());
                RunFiles.writeDetails(folder, result.model());
                report(folder, stream -> Report.write(stream, result, facts, provenance()));
              });
      results = commit(folder, Summary.of(result.passed(), facts), result.passed(), List.of());
    }
    Printout.print(session.out(), facts);
    return status(result.gates(), results);
  }

  RunFolder begin() {
    return RunFolder.begin(
        session.storage(), out, settings.get(Setting.OVERWRITE), session.runId());
  }

  Provenance provenance() {
    return new Provenance(sources, invocation.command(session), Cli.version(), Flags.WORDING);
  }

  void report(RunFolder folder, Storage.Content page) {
    if (!settings.get(Setting.NO_REPORT)) {
      folder.write("report.html", page);
    }
  }

  /** Returns where the results are, which is not {@code --out} if they would replace a baseline. */
  String commit(
      RunFolder folder, ObjectNode summary, boolean passed, List<MemberFolders.Staged> members) {
    Summary.write(
        folder,
        summary.putPOJO("seconds", Summary.seconds(session)).putPOJO("sources", sources),
        session,
        invocation);
    return folder.commit(
        passed, baselines.areInOutputFolder(), new Tasks(session::spark, 0), members);
  }

  /** The exit status of a run whose results have been written to {@code results}. */
  Status status(List<Gate> judged, String results) {
    session.wrote(results);
    String failures =
        judged.stream()
            .filter(gate -> !gate.passed())
            .map(Gate::toString)
            .collect(Collectors.joining(" "));
    return failures.isEmpty()
        ? Status.OK
        : new Status(
            Status.GATE_FAILED,
            "%s The results are in %s, without _SUCCESS%s."
                .formatted(
                    failures,
                    results,
                    results.equals(out) ? "" : ", and the good run in " + out + " stays"));
  }

  FleetRun fleet(FleetOptions options, Gates gates) {
    return new FleetRun(session, this, options, gates, sources);
  }
}
