package hokalman.internal.cli;

import hokalman.internal.assess.RunContext;
import hokalman.internal.assess.Timings;
import hokalman.internal.fleet.Member;
import hokalman.internal.fleet.MemberRunner;
import hokalman.internal.io.responses.MarkovData;
import hokalman.internal.io.responses.MarkovFormat;
import hokalman.internal.io.responses.MarkovReader;
import hokalman.internal.io.responses.ShardReader;
import hokalman.internal.io.signals.InputOptions;
import hokalman.internal.job.Job;
import hokalman.internal.job.Result;
import hokalman.internal.present.Facts;
import hokalman.internal.present.Printout;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Option;
import hokalman.internal.problem.Option.Group;
import hokalman.internal.problem.Parser;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Settings;
import hokalman.internal.request.Request;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Makes a model from an impulse, step or frequency response. */
@Command(
    description = "Make a model from an impulse response (Markov parameters).",
    footer = "hokalman realize response.npy --sample-rate 1000 --out runs/first")
final class RealizeCommand implements Cli.Command {
  /** It has the name of {@link Setting#HORIZON}, by which {@link Request#input} finds its value. */
  private static final Option<Integer> HORIZON =
      Group.OWN
          .option(
              "horizon", Parser.whole("T", 3, Setting.MAX_LAGS), "Use only the first T samples.")
          .everyday();

  /** Responses of fewer bytes are mostly realized in one thread. */
  private static final long SMALL_BYTES = 1 << 20;

  @Parameters(
      arity = "1..*",
      paramLabel = "MARKOV",
      description = "Files, folders or globs. Several files are one input each.")
  List<String> files = new ArrayList<>();

  @Override
  public List<Option<?>> options() {
    List<Option<?>> options =
        new ArrayList<>(
            Option.in(
                Group.INPUT_FILES,
                Group.RESPONSES,
                Group.MODEL,
                Group.FREQUENCY_BAND,
                Group.RUN,
                Group.DRIVEN_RUN));
    options.add(HORIZON);
    return options;
  }

  @Override
  public Status run(Session session, Invocation invocation) {
    Settings settings = invocation.settings();
    Request request = Request.checked(settings);
    Job asked = request.job(request.gates());
    InputOptions reading = request.input();
    MarkovFormat format = request.format();
    FleetOptions fleet = new FleetOptions(settings, true);
    if (fleet.column() != null) {
      throw new BadInput("A response has no column that names its system. Give --each file.");
    }
    List<String> paths = session.paths(files);
    Run run = new Run(session, invocation, paths, SMALL_BYTES);
    if (fleet.isFleet()) {
      List<String> all = session.storage().expand(paths);
      return run.fleet(fleet, asked.gates())
          .finish(
              (runner, member) ->
                  runner.files(all, false, memberTask(member, asked, reading, format)));
    }
    Job job = asked.against(run.baselines().models());
    boolean dryRun = settings.get(Setting.DRY_RUN);
    try (ShardReader shards = new ShardReader(session.storage(), session::spark, dryRun)) {
      MarkovData data =
          session
              .timings()
              .time(
                  Timings.Phase.READ,
                  () ->
                      MarkovReader.read(
                          session.storage(), paths, reading, format, session.warnings(), shards));
      if (dryRun) {
        Printout.print(session.out(), Facts.channels(data.channels(), Flags.WORDING));
        return run.dryRun(job, job.plan(data.shards(), data.channels(), session.context()));
      }
      return run.finish(job.realize(data, session.context()));
    }
  }

  private static MemberRunner.FileTask memberTask(
      MemberJob member, Job job, InputOptions reading, MarkovFormat format) {
    return (name, path, here) ->
        List.of(
            member.run(
                new Member(name, name),
                here,
                baselines -> {
                  RunContext context = here.context();
                  try (ShardReader shards = new ShardReader(here.storage(), here::spark, false)) {
                    MarkovData data =
                        MarkovReader.read(
                            here.storage(),
                            List.of(path),
                            reading,
                            format,
                            context.warnings(),
                            shards);
                    Result result = job.against(baselines).realize(data, context);
                    return new MemberJob.Made(result, List.of(), new double[0], null);
                  }
                }));
  }
}
