package hokalman.internal.cli;

import hokalman.internal.assess.RunContext;
import hokalman.internal.io.records.RecordRequest;
import hokalman.internal.job.Job;
import hokalman.internal.present.Facts;
import hokalman.internal.present.Printout;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Option;
import hokalman.internal.problem.Option.Group;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Settings;
import hokalman.internal.records.Records;
import hokalman.internal.request.Request;
import hokalman.internal.spark.Resources;
import hokalman.internal.subspace.SharedPoles;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Makes a model from records of inputs and outputs. */
@Command(
    description = "Make a model from measured inputs and outputs.",
    footer = "hokalman identify records.csv --inputs 'force*' --outputs 4-6 --out runs/first")
final class IdentifyCommand implements Cli.Command {
  /** The horizon that a dry run assumes if the search is to choose it. */
  private static final int LIKELY_HORIZON = 1000;

  @Parameters(
      arity = "1..*",
      paramLabel = "RECORDS",
      description = "Files, folders or globs. Each file is an experiment of its own.")
  List<String> files = new ArrayList<>();

  @Override
  public List<Option<?>> options() {
    return Option.in(
        Group.INPUT_FILES,
        Group.RECORDS,
        Group.DRIVEN_RECORDS,
        Group.MODEL,
        Group.FREQUENCY_BAND,
        Group.MARKOV_ESTIMATE,
        Group.SEARCH,
        Group.VALIDATION_RECORDS,
        Group.RUN,
        Group.DRIVEN_RUN,
        Group.RECORD_FLEET);
  }

  @Override
  public Status run(Session session, Invocation invocation) {
    Settings settings = invocation.settings();
    Request request = Request.checked(settings);
    Job asked = request.job(request.gates(), session.storage());
    FleetOptions fleet = new FleetOptions(settings, true);
    requireConsistent(settings, fleet.isFleet());
    RecordRequest reading = request.records(request.columns());
    List<String> paths = session.paths(files);
    Run run = new Run(session, invocation, paths);
    if (fleet.isFleet()) {
      return run.fleet(fleet, asked.gates())
          .records(
              reading,
              (own, baselines, context) ->
                  asked.against(baselines).identify(Request.requireDriven(own), null, context));
    }
    Job job = asked.against(run.baselines().models());
    Records all = Request.requireDriven(session.read(paths, reading));
    String validation = settings.find(Setting.VALIDATION);
    Records other = null;
    if (validation != null) {
      requireUntouched(session, validation, paths);
      other =
          Pairing.of(
              all.channels(),
              all.name(),
              Request.requireDriven(session.read(List.of(validation), reading)));
    }
    return settings.get(Setting.DRY_RUN)
        ? dryRun(session, run, job, all)
        : run.finish(job.identify(all, other, session.context()));
  }

  private static void requireConsistent(Settings settings, boolean fleet) {
    if (settings.has(Setting.HOLDOUT) && settings.has(Setting.VALIDATION)) {
      throw new BadInput(
          "--holdout and --validation both name the samples for the fit. Give one of them.");
    }
    if (fleet && settings.has(Setting.VALIDATION)) {
      throw new BadInput(
          "--validation names the records of one system. For a fleet, give --holdout.");
    }
    if (!fleet && settings.has(Setting.COVARIATES)) {
      throw new BadInput("--covariates is for a fleet. Give --each or --window.");
    }
  }

  private static Status dryRun(Session session, Run run, Job job, Records all) {
    Printout.print(session.out(), Facts.channels(all.channels(), Flags.WORDING));
    Printout.line(
        session.out(),
        "Records",
        "%s in %s, on the %s",
        Phrase.count(all.samples(), "sample"),
        Phrase.count(all.rollouts().size(), "rollout"),
        all.segments().isLocal() ? "driver" : "executors");
    Printout.line(
        session.out(),
        "Fits",
        "need up to %.1f GB each, so an executor runs %d at a time",
        RunContext.TASK_BYTES / 1e9,
        Resources.of(session.spark()).roomFor(RunContext.TASK_BYTES));
    int unknowns = SharedPoles.firstUnknowns(all.inputs() + all.outputs(), job.estimate().lags());
    Printout.line(
        session.out(),
        "Lags",
        "up to %,d past values at first, whose products need %.1f GB on the driver and in each"
            + " task",
        unknowns,
        SharedPoles.bytes(unknowns) / 1e9);
    long likely =
        Math.max(3, Math.min(LIKELY_HORIZON, Arrays.stream(all.lengths()).max().orElse(0)));
    int horizon = Objects.requireNonNullElse(job.estimate().horizon(), (int) likely);
    return run.dryRun(job, job.plan(horizon, all.channels(), session.context()));
  }

  private static void requireUntouched(Session session, String path, List<String> paths) {
    if (!Collections.disjoint(session.files(List.of(path)), session.files(paths))) {
      throw new BadInput(
          "--validation %s is among the records too, so it would not be untouched. Give other"
              + " records, or --holdout.",
          path);
    }
  }
}
