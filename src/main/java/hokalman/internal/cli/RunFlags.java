package hokalman.internal.cli;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of a command that makes a model and writes its run folder. */
final class RunFlags {
  @Option(
      names = "--out",
      order = Usage.EVERYDAY,
      required = true,
      paramLabel = "DIR",
      description = "The run folder.")
  String out = "";

  @Option(
      names = "--overwrite",
      order = Usage.EVERYDAY,
      description = "Replace an earlier run there.")
  boolean overwrite;

  @Option(
      names = "--dry-run",
      description = "Print the plan and the memory that it needs, and write nothing.")
  boolean dryRun;

  @Option(names = "--no-report", description = "Leave out report.html.")
  boolean noReport;

  @Option(
      names = "--bounds",
      paramLabel = "NORM",
      description =
          "Report the paper's error bounds, given the spectral norm of the Markov parameters'"
              + " error.")
  @Nullable Double bounds;

  @Mixin GateFlags gates = new GateFlags();

  @Mixin CommonFlags common = new CommonFlags();
}
