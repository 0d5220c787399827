package hokalman;

import hokalman.internal.assess.RunContext;
import hokalman.internal.assess.Timings;
import hokalman.internal.cli.Cli;
import hokalman.internal.gate.Gates;
import hokalman.internal.hankel.WholeMarkov;
import hokalman.internal.io.records.DatasetRecords;
import hokalman.internal.io.records.RecordReader;
import hokalman.internal.io.records.RecordRequest;
import hokalman.internal.io.responses.MarkovData;
import hokalman.internal.io.responses.MarkovReader;
import hokalman.internal.io.responses.ShardReader;
import hokalman.internal.io.storage.Storage;
import hokalman.internal.job.Job;
import hokalman.internal.job.Result;
import hokalman.internal.model.Markov;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.Records;
import hokalman.internal.request.Request;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Makes state-space models on a caller's Spark context, which it leaves running with nothing
 * cached. The executors need this library's jar.
 *
 * <pre>{@code
 * Model model = HoKalman.on(spark).identify(u, y, Options.defaults().dt(0.01));
 * }</pre>
 *
 * <p>Bad data, bad options and a job too large for the memory are an {@link
 * IllegalArgumentException} whose message says what to change. A failure of a file system is an
 * {@link java.io.UncheckedIOException}. The caller's arrays are neither changed nor kept.
 */
public final class HoKalman {
  private final JavaSparkContext spark;

  /** Where records come from: arrays, files or a table. */
  private interface RecordSource {
    Records read(RecordRequest reading, Warnings warnings);
  }

  private HoKalman(JavaSparkContext spark) {
    this.spark = spark;
  }

  /** Uses this context. It starts no Spark job. */
  public static HoKalman on(JavaSparkContext spark) {
    SparkConf conf = spark.getConf();
    if (conf.get("spark.serializer", "").contains("Kryo")
        && conf.getBoolean("spark.kryo.registrationRequired", false)) {
      throw new IllegalArgumentException(
          "hokalman's classes are not registered with Kryo. Set"
              + " spark.kryo.registrationRequired=false.");
    }
    return new HoKalman(spark);
  }

  /**
   * The model of an impulse response.
   *
   * @param markov [time][output][input]: D, CB, CAB, …, not scaled by the sample time
   */
  public Model realize(double[][][] markov, Options options) {
    Request request = options.request();
    return fromResponse(
        context -> {
          Markov parameters = PlainArrays.markov(markov, request.input().horizon());
          return request
              .job(Gates.NONE)
              .realize(
                  WholeMarkov.onDriver(parameters),
                  PlainArrays.channels(
                      parameters.inputs(), parameters.outputs(), request.sampleTime()),
                  context);
        });
  }

  /** The model of the responses in files, folders or globs, as the command line reads them. */
  public Model realize(List<String> paths, Options options) {
    Request request = options.request();
    return fromResponse(
        context -> {
          Storage storage = storage();
          try (ShardReader shards = new ShardReader(storage, () -> spark, false)) {
            MarkovData data =
                MarkovReader.read(
                    storage, paths, request.input(), request.format(), context.warnings(), shards);
            return request.job(Gates.NONE).realize(data, context);
          }
        });
  }

  /**
   * The model of one experiment.
   *
   * @param u the inputs, as [sample][channel]
   * @param y the outputs at the same samples
   */
  public Model identify(double[][] u, double[][] y, Options options) {
    return identify(options, (reading, warnings) -> PlainArrays.records(u, y, reading, warnings));
  }

  /**
   * The model of the records in files, in any format that the command line reads.
   *
   * @param paths Hadoop paths of files, folders or globs
   */
  public Model identify(List<String> paths, Options options) {
    return identify(options, files(paths));
  }

  /**
   * The model of the records in a table, which may have any order and any partitioning. It needs a
   * time column.
   */
  public Model identify(Dataset<Row> table, Options options) {
    return identify(options, rows(table));
  }

  /**
   * The modes of a structure from its outputs alone, as a model with no inputs.
   *
   * @param y the outputs, as [sample][channel]
   */
  public Model ambient(double[][] y, Options options) {
    return ambient(options, (reading, warnings) -> PlainArrays.outputs(y, reading, warnings));
  }

  /** The same from files, folders or globs, in any format that the command line reads. */
  public Model ambient(List<String> paths, Options options) {
    return ambient(options, files(paths));
  }

  /** The same from a table, which needs a time column. */
  public Model ambient(Dataset<Row> table, Options options) {
    return ambient(options, rows(table));
  }

  /**
   * Runs any command of the command line on this context, with its run folder, its gates and its
   * fleets. It throws nothing, so check the outcome's code.
   *
   * @param arguments the words that follow the command's name, one in each item
   */
  public Outcome run(String command, List<String> arguments) {
    return outcome(Cli.run(spark, command, null, arguments));
  }

  /** The same for {@code identify} or {@code ambient}, with a table in place of their files. */
  public Outcome run(String command, Dataset<Row> table, List<String> options) {
    return List.of("identify", "ambient").contains(command)
        ? outcome(Cli.run(spark, command, table, options))
        : new Outcome(
            2,
            "Only identify and ambient read a Spark table. Give " + command + " files.",
            "",
            "",
            List.of());
  }

  private static Outcome outcome(Cli.Ended ended) {
    return new Outcome(
        ended.status().code(),
        ended.status().message(),
        ended.folder(),
        ended.printout(),
        ended.warnings());
  }

  private Model ambient(Options options, RecordSource source) {
    // No state is fitted without inputs, so the initial state does not apply.
    Request request = new Request(options.request().settings().without(Setting.INITIAL_STATE));
    Job job = request.job(Gates.NONE);
    return fromRecords(
        warnings -> source.read(request.records(request.ambientColumns()), warnings),
        (records, context) -> Model.of(job.ambient(records, context)));
  }

  private Model identify(Options options, RecordSource source) {
    Request request = options.request();
    return fromRecords(
        warnings -> source.read(request.records(request.columns()), warnings),
        (records, context) ->
            Model.of(
                request
                    .job(Gates.NONE, storage())
                    .identify(Request.requireDriven(records), null, context)));
  }

  private RecordSource files(List<String> paths) {
    return (reading, warnings) ->
        RecordReader.read(storage(), () -> spark, paths, reading, warnings);
  }

  private static RecordSource rows(Dataset<Row> table) {
    return (reading, warnings) -> DatasetRecords.read(table, "the table", reading, warnings);
  }

  private Model fromRecords(
      Function<Warnings, Records> reader, BiFunction<Records, RunContext, Model> job) {
    return inContext(
        context -> {
          Records records = reader.apply(context.warnings());
          try {
            return job.apply(records, context);
          } finally {
            records.segments().release();
          }
        });
  }

  private Model fromResponse(Function<RunContext, Result> job) {
    return inContext(job.andThen(Model::of));
  }

  private Model inContext(Function<RunContext, Model> job) {
    return Calls.worded(
        () -> job.apply(new RunContext(() -> spark, new Warnings(), new Timings())));
  }

  private Storage storage() {
    return new Storage(spark.hadoopConfiguration());
  }
}
