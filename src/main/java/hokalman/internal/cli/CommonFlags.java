package hokalman.internal.cli;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of every command. Those that are not read here are read by {@link Arguments}. */
final class CommonFlags {
  @Option(
      names = "--config",
      paramLabel = "FILE",
      description =
          "A job file: Java properties, with an option's name as the key. Flags override it.")
  @Nullable String config;

  @Option(
      names = "--date",
      paramLabel = "YYYY-MM-DD",
      description = "The day for {date} and {date-1} in paths (today, in UTC).")
  @Nullable String date;

  @Option(
      names = "--status-file",
      paramLabel = "PATH",
      description = "Gets the exit code and the message, whatever happens.")
  @Nullable String statusFile;

  @Option(names = "--quiet", description = "Print no progress and no times.")
  boolean quiet;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;
}
