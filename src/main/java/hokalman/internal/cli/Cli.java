package hokalman.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Option;
import hokalman.internal.problem.Progress;
import hokalman.internal.problem.Setting;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Timer;
import java.util.TimerTask;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.ParseResult;

/** Parses a command line, runs the command, and turns whatever happens into an exit code. */
public final class Cli {
  private Cli() {}

  /** What a command left behind inside a program. {@code folder} is empty if it wrote no run. */
  public record Ended(Status status, String folder, String printout, List<String> warnings) {}

  /** A command of the program. */
  interface Command {
    /**
     * The rows of the table that it takes. It also takes the common options, and those that its own
     * class declares as constants.
     */
    default List<Option<?>> options() {
      return List.of();
    }

    /** Returns the exit status, or throws. */
    Status run(Session session, Invocation invocation);
  }

  public static void main(String[] args) {
    new Timer("progress", true)
        .schedule(
            new TimerTask() {
              @Override
              public void run() {
                Progress.remind(SparkLauncher.tasksDone());
              }
            },
            1000,
            1000);
    Status status =
        run(
            Stream.of(args).map(Arguments::withDoubleBraces).toList(),
            new PrintWriter(System.out, true, UTF_8),
            new PrintWriter(System.err, true, UTF_8));
    // YARN counts any call of System.exit as a failure, and only an exception as a reason.
    if (!SparkLauncher.isYarnDriver()) {
      System.exit(status.code());
    } else if (status.code() != 0) {
      throw new IllegalStateException(
          "hokalman ended with code " + status.code() + ": " + status.message());
    }
  }

  /** Runs one command, on the JVM's Spark context if there is one. Throws nothing. */
  public static Status run(List<String> args, PrintWriter out, PrintWriter err) {
    try (Session session = new Session(out, err)) {
      return run(session, args);
    } finally {
      out.flush();
      err.flush();
    }
  }

  /**
   * Runs one command inside a program, and prints nothing. A table takes the place of its files.
   */
  public static Ended run(
      JavaSparkContext spark,
      String command,
      @Nullable Dataset<Row> table,
      List<String> arguments) {
    List<String> args = new ArrayList<>(List.of(command));
    args.addAll(table == null ? List.of() : List.of(Session.TABLE));
    args.addAll(arguments);
    StringWriter out = new StringWriter();
    Progress.restart();
    try (Session session =
        new Session(new PrintWriter(out), new PrintWriter(Writer.nullWriter()), spark, table)) {
      Status status = run(session, args);
      return new Ended(
          status, session.results(), out.toString(), session.warnings().in(Flags.WORDING));
    }
  }

  private static Status run(Session session, List<String> args) {
    Arguments arguments = new Arguments(args);
    Status status = attempt(() -> dispatch(session, arguments));
    if (!session.end()) {
      return Status.INTERRUPTED;
    }
    session.printWarnings();
    status.printFailure(session.err());
    Status unwritten = attempt(() -> session.report(status));
    if (unwritten.code() != status.code()) {
      session.err().println("Error: " + unwritten.message());
    }
    return status.code() != 0 ? status : unwritten;
  }

  static String version() {
    return Objects.requireNonNullElse(
        Cli.class.getPackage().getImplementationVersion(), "unpackaged");
  }

  private static Status dispatch(Session session, Arguments given) {
    session.begin(given);
    Arguments arguments = given.withJobFile(session);
    session.begin(arguments);
    CommandLine line = Usage.commandLine(arguments.command());
    line.setOut(session.out());
    ParseResult parsed = line.parseArgs(arguments.list().toArray(String[]::new));
    if (CommandLine.printHelpIfRequested(parsed)) {
      return Status.OK;
    }
    if (!parsed.hasSubcommand()) {
      throw new BadInput(
          "Name a command: %s. For more, run: hokalman --help",
          String.join(", ", line.getSubcommands().keySet()));
    }
    Command command = (Command) parsed.subcommand().commandSpec().userObject();
    Invocation invocation = Invocation.of(parsed.subcommand(), Usage.optionsOf(command), session);
    session.setQuiet(invocation.settings().get(Setting.QUIET));
    return command.run(session, invocation);
  }

  private static Status attempt(Callable<Status> work) {
    try {
      return work.call();
    } catch (Exception | OutOfMemoryError | LinkageError failure) {
      if (Boolean.getBoolean("hokalman.trace")) {
        failure.printStackTrace(System.err);
      }
      return Status.of(failure);
    }
  }
}
