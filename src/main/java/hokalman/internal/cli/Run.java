package hokalman.internal.cli;

import hokalman.internal.assess.Drift;
import hokalman.internal.assess.Gates;
import hokalman.internal.assess.Guarantees;
import hokalman.internal.identify.Outcome;
import hokalman.internal.identify.Timings;
import hokalman.internal.io.run.RunFolder;
import hokalman.internal.model.Channels;
import hokalman.internal.problem.BadInput;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.realize.Realizer;
import hokalman.internal.records.HeldOut;
import hokalman.internal.spark.Libraries;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What identify and realize share: the checks before the work, and the verdict after it. */
final class Run {
  private final Session session;
  private final Invocation invocation;
  private final RunFlags flags;
  private final RealizeOptions options;
  private final List<String> sources;
  private final String out;
  private final Gates gates;
  private final Optional<GateFlags.Baseline> baseline;

  /** Refuses what can be refused before any data is read, and starts Spark. */
  Run(
      Session session,
      Invocation invocation,
      RunFlags flags,
      RealizeOptions options,
      List<String> sources) {
    this.session = session;
    this.invocation = invocation;
    this.flags = flags;
    this.options = options;
    this.sources = sources;
    this.out = session.path(flags.out);
    this.gates = flags.gates.gates();
    if (flags.bounds != null
        && (flags.bounds < 0 || options.svd() == RealizeOptions.Method.LANCZOS)) {
      throw new BadInput("--bounds must be 0 or more, and does not describe --svd lanczos.");
    }
    session.setQuiet(flags.common.quiet);
    List<String> files = session.storage().expand(sources);
    session.warmUp();
    boolean secondAttempt = RunFolder.isWrittenBy(session.storage(), out, session.runId());
    RunFolder.checkTarget(session.storage(), out, flags.overwrite || secondAttempt, files);
    this.baseline = flags.gates.baseline(session, out);
  }

  /** Refuses a baseline that has other channels. */
  void check(Channels channels) {
    baseline.ifPresent(
        found -> Drift.check(found.plant(), found.path(), channels, session.warnings()));
  }

  /** Sizes the realization, and prints the plan of a dry run. Refuses what cannot fit. */
  void plan(int horizon, Channels channels) {
    Realizer realizer = Realizer.on(session.spark());
    Realizer.Plan plan =
        realizer.plan(horizon, channels.outputs().size(), channels.inputs().size(), options);
    if (flags.dryRun) {
      Printout.plan(session.out(), plan, realizer.resources(), options, out);
    }
    plan.footprint().check(plan.shape(), options, realizer.resources());
  }

  /** Judges the outcome, and writes the run folder. */
  Status finish(Outcome outcome, @Nullable HeldOut scoring) {
    Result result = session.timings().time(Timings.Phase.VALIDATE, () -> judge(outcome, scoring));
    try (RunFolder folder =
        RunFolder.begin(session.storage(), out, flags.overwrite, session.runId())) {
      session
          .timings()
          .run(Timings.Phase.WRITE, () -> RunFiles.write(folder, result, !flags.noReport));
      folder.write("summary.json", stream -> Summary.write(stream, result, session, invocation));
      folder.commit(result.passed());
    }
    Printout.result(session.out(), result);
    session.remark(
        String.format(Locale.ROOT, "Wrote %s in %.1f s.", out, session.elapsedSeconds()));
    return result.passed()
        ? Status.OK
        : new Status(
            Status.GATE_FAILED,
            result.gates().stream()
                    .filter(gate -> !gate.passed())
                    .map(gate -> "--" + gate.name() + ": " + gate.message())
                    .collect(Collectors.joining(" "))
                + " The results are in "
                + out
                + ", without _SUCCESS.");
  }

  private Result judge(Outcome outcome, @Nullable HeldOut scoring) {
    List<String> libraries = Libraries.inUse(session.spark(), session.warnings());
    Optional<Drift> drift = baseline.map(found -> Drift.of(found.plant(), outcome, scoring));
    Optional<Guarantees> guarantees =
        Optional.ofNullable(flags.bounds).map(norm -> Guarantees.of(outcome, options, norm));
    return new Result(
        outcome,
        options,
        sources,
        invocation.command(session),
        libraries,
        session.warnings().in(Flags.WORDING),
        gates.judge(outcome, drift),
        baseline.map(GateFlags.Baseline::path),
        drift,
        guarantees);
  }
}
