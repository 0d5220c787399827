package hokalman.internal.cli;

import hokalman.internal.assess.Gates;
import hokalman.internal.assess.StoredModel;
import hokalman.internal.identify.Job;
import hokalman.internal.identify.Result;
import hokalman.internal.identify.Timings;
import hokalman.internal.io.run.ModelFile;
import hokalman.internal.io.run.RunFolder;
import hokalman.internal.model.Channels;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Warning;
import hokalman.internal.problem.Warnings;
import hokalman.internal.realize.Realizer;
import hokalman.internal.report.Provenance;
import hokalman.internal.report.Report;
import hokalman.internal.spark.Resources;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** What identify and realize share: the checks before the job, and its run folder after it. */
final class Run {
  private final Session session;
  private final Invocation invocation;
  private final RunFlags flags;
  private final List<String> sources;
  private final String out;
  private final Job job;

  /** Refuses what can be refused before any data is read, and starts Spark. */
  Run(Session session, Invocation invocation, RunFlags flags, List<String> sources, Job model) {
    this.session = session;
    this.invocation = invocation;
    this.flags = flags;
    this.sources = sources;
    this.out = session.path(flags.out);
    Gates gates = flags.gates.gates();
    session.setQuiet(flags.common.quiet);
    List<String> files = session.storage().expand(sources);
    session.warmUp();
    boolean secondAttempt = RunFolder.isWrittenBy(session.storage(), out, session.runId());
    RunFolder.checkTarget(session.storage(), out, flags.overwrite || secondAttempt, files);
    this.job =
        new Job(
            model.realize(), model.estimate(), model.holdout(), flags.bounds, gates, baselines());
  }

  Job job() {
    return job;
  }

  /** Prints the plan, and refuses what cannot fit. */
  Status dryRun(int horizon, Channels channels) {
    return dryRun(job.plan(horizon, channels, session.workplace()));
  }

  Status dryRun(Realizer.Plan plan) {
    Resources resources = Resources.of(session.spark());
    Printout.plan(session.out(), plan, resources, job.realize(), out);
    plan.footprint().check(plan.shape(), job.realize(), resources);
    return Status.OK;
  }

  /** Writes the run folder, and prints the result. */
  Status finish(Result result) {
    try (RunFolder folder =
        RunFolder.begin(session.storage(), out, flags.overwrite, session.runId())) {
      session.timings().run(Timings.Phase.WRITE, () -> write(folder, result));
      Summary.write(
          folder,
          Summary.of(result)
              .putPOJO("seconds", Summary.seconds(session))
              .putPOJO("sources", sources),
          session,
          invocation);
      folder.commit(result.passed());
    }
    Printout.result(session.out(), result);
    session.remark(
        String.format(Locale.ROOT, "Wrote %s in %.1f s.", out, session.elapsedSeconds()));
    String failures =
        result.gates().stream()
            .filter(gate -> !gate.passed())
            .map(gate -> "--" + gate.name() + ": " + gate.message())
            .collect(Collectors.joining(" "));
    return result.passed()
        ? Status.OK
        : new Status(
            Status.GATE_FAILED, failures + " The results are in " + out + ", without _SUCCESS.");
  }

  private void write(RunFolder folder, Result result) {
    RunFiles.write(folder, result.assessment());
    if (!flags.noReport) {
      Provenance provenance =
          new Provenance(sources, invocation.command(session), Cli.version(), Flags.WORDING);
      folder.write("report.html", stream -> Report.write(stream, result, provenance));
    }
  }

  /** What is doubtful about a baseline is no doubt about the new model. */
  private List<StoredModel> baselines() {
    Warnings theirs = new Warnings();
    List<StoredModel> models =
        flags.gates.baselines(session, out).stream()
            .map(path -> ModelFile.readWhole(session.storage(), path, theirs))
            .toList();
    theirs
        .list()
        .forEach(warning -> session.warnings().add(new Warning(Concern.NOTE, warning.phrase())));
    return models;
  }
}
