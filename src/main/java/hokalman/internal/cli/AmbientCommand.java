package hokalman.internal.cli;

import hokalman.internal.ambient.AmbientJob;
import hokalman.internal.io.records.RecordColumns;
import hokalman.internal.model.FrequencyBand;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Records without inputs to modes. */
@Command(
    description = "Find the modes of a structure from its outputs alone.",
    footer = "hokalman ambient bridge.csv --band 0.5:11 --out runs/first")
final class AmbientCommand implements Cli.Command {
  /** The shared options that need inputs. */
  private static final List<String> LEFT_OUT =
      List.of(
          "--inputs",
          "--initial-state",
          "--dry-run",
          "--bounds",
          "--min-fit",
          "--require-stable",
          "--max-fit-drop",
          "--max-gain-shift");

  @Parameters(
      arity = "1..*",
      paramLabel = "RECORDS",
      description = "Files, folders or globs. Each file is a record of its own.")
  List<String> files = new ArrayList<>();

  @Mixin RecordFlags records = new RecordFlags();
  @Mixin RunFlags run = new RunFlags();
  @Mixin BandFlag band = new BandFlag();

  @Option(
      names = "--references",
      paramLabel = "COLS",
      description = "The outputs to correlate with (the principal components).")
  @Nullable String references;

  @Option(names = "--seed", paramLabel = "N", description = "Fixes the sketch (0).")
  long seed;

  @Override
  public void tailor(CommandSpec spec) {
    LEFT_OUT.forEach(name -> spec.remove(spec.findOption(name)));
    OptionSpec outputs = spec.findOption("--outputs");
    spec.remove(outputs);
    spec.addOption(
        outputs.toBuilder()
            .description("Names, numbers from 1, ranges and globs, with commas between (all).")
            .build());
  }

  @Override
  public Status run(Session session, Invocation invocation) {
    FrequencyBand asked = band.band();
    List<String> paths = session.paths(files);
    Run started = new Run(session, invocation, run, paths);
    AmbientJob job = new AmbientJob(asked, seed, started.gates(), started.baselines());
    RecordColumns columns = records.columns(null, records.outputs).ambient(references);
    return started.finish(
        new AmbientProduct(job.run(records.read(session, paths, columns), session.workplace())));
  }
}
