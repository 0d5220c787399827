package hokalman.internal.cli;

import hokalman.internal.assess.RunContext;
import hokalman.internal.assess.Timings;
import hokalman.internal.assess.Timings.Phase;
import hokalman.internal.io.records.DatasetRecords;
import hokalman.internal.io.records.RecordReader;
import hokalman.internal.io.records.RecordRequest;
import hokalman.internal.io.storage.PathTemplate;
import hokalman.internal.io.storage.Storage;
import hokalman.internal.linalg.Decompositions;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Progress;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.Records;
import java.io.PrintWriter;
import java.lang.management.ManagementFactory;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** The environment of one command: Spark, the file systems, the clock and the terminal. */
final class Session implements AutoCloseable {
  /** Stands for the caller's table among the paths of records. */
  static final String TABLE = "the table";

  private final PrintWriter out;
  private final PrintWriter err;
  private final Interruption interruption = new Interruption(this::interrupt);
  private final SparkLauncher launcher = new SparkLauncher();
  private final @Nullable JavaSparkContext callers;
  private final @Nullable Dataset<Row> table;
  private final Storage storage;
  private final long startMillis;
  private final Warnings warnings = new Warnings();
  private final Timings timings = new Timings();
  private final Submission submission = Submission.current();
  private final String randomId = UUID.randomUUID().toString();
  private LocalDate day = LocalDate.ofInstant(submission.time(), ZoneOffset.UTC);
  private @Nullable String statusPath;
  private String results = "";
  private boolean quiet;
  private boolean ended;
  private final List<Records> opened = new ArrayList<>();

  Session(PrintWriter out, PrintWriter err) {
    this(out, err, null, null);
  }

  /** Inside a program, a command runs on the {@code callers} context, and may read its table. */
  Session(
      PrintWriter out,
      PrintWriter err,
      @Nullable JavaSparkContext callers,
      @Nullable Dataset<Row> table) {
    this.out = out;
    this.err = err;
    this.callers = callers;
    this.table = table;
    storage =
        callers == null
            ? new Storage(SparkLauncher::hadoopConfiguration)
            : new Storage(callers.hadoopConfiguration());
    startMillis = callers == null ? 0 : ManagementFactory.getRuntimeMXBean().getUptime();
  }

  /**
   * Reads the date and the status file's path. The file says "unfinished" until {@link #report}.
   */
  void begin(Arguments arguments) {
    if (SparkLauncher.isYarnDriver()) {
      spark();
    }
    String before = statusPath;
    locate(arguments);
    if (statusPath != null && !statusPath.equals(before)) {
      report(Status.UNFINISHED);
      interruption.watch();
    }
  }

  /** Reads the date and the status file's path, and writes nothing. */
  void locate(Arguments arguments) {
    // The path is first filled in with today's date, so that a malformed --date is reported there.
    statusPath = arguments.value(Setting.STATUS_FILE).map(this::path).orElse(null);
    try {
      day = arguments.value(Setting.DATE).map(LocalDate::parse).orElse(day);
    } catch (DateTimeParseException malformed) {
      throw new BadInput("--date is '%s'. Give a day as YYYY-MM-DD.", malformed.getParsedString());
    }
    statusPath = arguments.value(Setting.STATUS_FILE).map(this::path).orElse(null);
  }

  Optional<StatusFile> statusFile() {
    return Optional.ofNullable(statusPath)
        .map(path -> new StatusFile(storage, path, submission.id()));
  }

  /** Writes the status file, if there is one, and returns the status. */
  Status report(Status status) {
    statusFile().ifPresent(file -> file.write(status));
    return status;
  }

  /**
   * Whether the caller should report the status. Of the main thread and the shutdown hook, only the
   * first does.
   */
  synchronized boolean end() {
    boolean first = !ended;
    ended = true;
    return first;
  }

  private void interrupt() {
    if (end()) {
      Status.INTERRUPTED.printFailure(err);
      report(Status.INTERRUPTED);
    }
  }

  /** Starts Spark and loads BLAS, while the caller goes on. */
  void warmUp() {
    warmUp(true);
  }

  /** An embedded Spark that is not {@code likely} to be needed is left until it is. */
  void warmUp(boolean likely) {
    interruption.watch();
    if (callers != null) {
      return;
    }
    if (likely || SparkLauncher.isSubmitted()) {
      launcher.start();
    }
    new Thread(Decompositions::warmUp, "blas-load").start();
  }

  /** Waits for Spark, which counts as start-up. */
  JavaSparkContext spark() {
    interruption.watch();
    return callers != null ? callers : timings.time(Phase.STARTUP, launcher::context);
  }

  /** The same for every attempt of one YARN application. */
  String runId() {
    return callers == null && SparkLauncher.isYarnDriver()
        ? spark().sc().applicationId()
        : randomId;
  }

  /** The path with its dates filled in. */
  String path(String template) {
    return PathTemplate.expand(template, day, submission.time());
  }

  List<String> paths(List<String> templates) {
    return templates.stream().map(this::path).toList();
  }

  /** Whether these paths of records stand for the caller's table. */
  boolean isTable(List<String> paths) {
    return table != null && paths.equals(List.of(TABLE));
  }

  /** The files that paths, folders and globs stand for. A table has none. */
  List<String> files(List<String> paths) {
    return isTable(paths) ? List.of() : storage.expand(paths);
  }

  /** Reads records, which stay cached until the session ends. */
  Records read(List<String> paths, RecordRequest request) {
    Records records =
        timings.time(
            Phase.READ,
            () ->
                isTable(paths)
                    ? DatasetRecords.read(Objects.requireNonNull(table), TABLE, request, warnings)
                    : RecordReader.read(storage, this::spark, paths, request, warnings));
    opened.add(records);
    return records;
  }

  /** Says where the run folder is. */
  void wrote(String folder) {
    results = folder;
    remark(String.format(Locale.ROOT, "Wrote %s in %.1f s.", folder, elapsedSeconds()));
  }

  /** The run folder that was written, or an empty string. */
  String results() {
    return results;
  }

  void setQuiet(boolean value) {
    quiet = value;
    Progress.setSilent(value);
  }

  /** A line for standard error that {@code --quiet} leaves out. */
  void remark(String line) {
    if (!quiet) {
      err.println(line);
    }
  }

  void printWarnings() {
    warnings.in(Flags.WORDING).forEach(warning -> err.println("Warning: " + warning));
  }

  /** The time since the JVM started or, inside a program, since the call. */
  double elapsedSeconds() {
    return (ManagementFactory.getRuntimeMXBean().getUptime() - startMillis) / 1e3;
  }

  PrintWriter out() {
    return out;
  }

  PrintWriter err() {
    return err;
  }

  Storage storage() {
    return storage;
  }

  Warnings warnings() {
    return warnings;
  }

  Timings timings() {
    return timings;
  }

  @Override
  public void close() {
    if (interruption.stopWatching()) {
      opened.forEach(records -> records.segments().release());
      launcher.close();
    }
  }

  RunContext context() {
    return new RunContext(
        this::spark, () -> callers != null || launcher.isStarted(), warnings, timings);
  }
}
