package hokalman.internal.cli;

import hokalman.internal.assess.Timings;
import hokalman.internal.gate.StoredModel;
import hokalman.internal.io.run.ModelFile;
import hokalman.internal.job.Job;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Option;
import hokalman.internal.problem.Setting;
import hokalman.internal.realize.Order;
import hokalman.internal.request.Request;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Makes a smaller model of a stored one. */
@Command(
    description = "Make a smaller model by balanced truncation, and give its error.",
    footer = "hokalman reduce runs/first --order 20 --band 10:500 --out runs/small")
final class ReduceCommand implements Cli.Command {
  @Parameters(
      paramLabel = "MODEL",
      description = "A run folder, or a .npz or .mat file with A, B, C, D and dt.")
  String model = "";

  @Override
  public List<Option<?>> options() {
    return List.of(
        Setting.ORDER,
        Setting.TOLERANCE
            .describedAs("Take the smallest order with this relative error.")
            .everyday(),
        Setting.BAND.everyday(),
        Setting.OUT,
        Setting.OVERWRITE,
        Setting.NO_REPORT,
        Setting.MIN_FIT,
        Setting.REQUIRE_STABLE,
        Setting.REQUIRE_VERDICT);
  }

  @Override
  public Status run(Session session, Invocation invocation) {
    Request request = new Request(invocation.settings());
    Job job = request.job(request.gates());
    if (job.realize().order() instanceof Order.AboveNoise) {
      throw new BadInput(
          "Say how small the model shall be. Give %s or %s.", Setting.ORDER, Setting.TOLERANCE);
    }
    String path = session.path(model);
    Run run = new Run(session, invocation, List.of(path), Long.MAX_VALUE);
    StoredModel stored =
        session
            .timings()
            .time(
                Timings.Phase.READ,
                () -> ModelFile.readWhole(session.storage(), path, session.warnings()));
    return run.finish(job.reduce(stored, session.context()));
  }
}
