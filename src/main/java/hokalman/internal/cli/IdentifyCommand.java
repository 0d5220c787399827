package hokalman.internal.cli;

import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.identify.Identifier;
import hokalman.internal.problem.BadInput;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.realize.Realizer;
import hokalman.internal.records.HeldOut;
import hokalman.internal.records.Records;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Records to a model. */
@Command(
    description = "Make a model from measured inputs and outputs.",
    footer = "hokalman identify records.csv --inputs 'force*' --outputs 4-6 --out runs/first")
final class IdentifyCommand implements Cli.Command {
  /** The horizon that a dry run plans for where the trials would choose it. */
  private static final int LIKELY_HORIZON = 1000;

  @Parameters(
      arity = "1..*",
      paramLabel = "RECORDS",
      description = "Files, folders or globs. Each file is an experiment of its own.")
  List<String> files = new ArrayList<>();

  @Mixin RecordFlags records = new RecordFlags();

  @Mixin RunFlags run = new RunFlags();

  @Mixin ModelFlags model = new ModelFlags();

  @Mixin EstimatorFlags estimator = new EstimatorFlags();

  @Option(
      names = "--holdout",
      order = Usage.EVERYDAY,
      paramLabel = "FRACTION",
      description = "Keep this last part of the records untouched, for the fit.")
  @Nullable Double holdout;

  @Option(names = "--validation", paramLabel = "FILE", description = "Other records, for the fit.")
  @Nullable String validation;

  @Override
  public Status run(Session session, Invocation invocation) {
    RealizeOptions realize = model.options(run.bounds != null);
    EstimateOptions estimate = estimator.options(records, model);
    if (holdout != null && validation != null) {
      throw new BadInput(
          "--holdout and --validation both name the samples for the fit. Give one of them.");
    }
    if (run.bounds != null && estimate.scaling()) {
      throw new BadInput(
          "The bounds describe the unscaled model. With --bounds, give --scaling none.");
    }
    List<String> paths = session.paths(files);
    Run job = new Run(session, invocation, run, realize, paths);
    Records all = records.read(session, paths);
    job.check(all.channels());
    HeldOut untouched = untouched(session, all, paths);
    Records training = holdout != null && untouched != null ? untouched.training() : all;
    Integer horizon = estimate.horizon();
    if (run.dryRun) {
      Printout.channels(session.out(), all.channels());
      Printout.line(
          session.out(),
          "Records",
          "%s in %s, on the %s",
          Printout.count(all.samples(), "sample"),
          Printout.count(all.rollouts().size(), "rollout"),
          all.segments().isLocal() ? "driver" : "executors");
      job.plan(
          horizon != null
              ? horizon
              : (int)
                  Math.max(
                      3, Math.min(LIKELY_HORIZON, Arrays.stream(all.lengths()).max().orElse(0))),
          all.channels());
      return Status.OK;
    }
    if (horizon != null) {
      job.plan(horizon, all.channels());
    }
    Identifier.Identified found =
        new Identifier(estimate, realize, session.warnings(), session.timings())
            .identify(training, untouched, () -> Realizer.on(session.spark()));
    return job.finish(found.outcome(), found.scoring());
  }

  private @Nullable HeldOut untouched(Session session, Records all, List<String> paths) {
    if (validation == null) {
      return holdout == null ? null : HeldOut.of(all, holdout, records.fromRest()).requireScored();
    }
    List<String> path = List.of(session.path(validation));
    if (!Collections.disjoint(session.storage().expand(path), session.storage().expand(paths))) {
      throw new BadInput(
          "--validation %s is among the records too, so it would not be untouched. Give other"
              + " records, or --holdout.",
          path.get(0));
    }
    Records other = Pairing.of(all.channels(), all.name(), records.read(session, path));
    return HeldOut.none(other, records.fromRest()).named("the validation records").requireScored();
  }
}
