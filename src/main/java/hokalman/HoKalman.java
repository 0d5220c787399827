package hokalman;

import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.identify.Identifier;
import hokalman.internal.identify.Outcome;
import hokalman.internal.identify.Realization;
import hokalman.internal.identify.Timings;
import hokalman.internal.io.records.RecordReader;
import hokalman.internal.io.signals.InputOptions;
import hokalman.internal.io.storage.Storage;
import hokalman.internal.model.Markov;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Warnings;
import hokalman.internal.problem.Wording;
import hokalman.internal.realize.Realizer;
import hokalman.internal.records.HeldOut;
import hokalman.internal.records.Records;
import hokalman.internal.spark.Libraries;
import java.util.List;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * Makes state-space models on a caller's Spark context, which it leaves running with nothing
 * cached. The executors need this library's jar.
 *
 * <pre>{@code
 * Model model = HoKalman.on(spark).identify(u, y, Options.defaults().dt(0.01));
 * }</pre>
 *
 * <p>Bad data, bad options and a job too large for the memory are an {@link
 * IllegalArgumentException} that names the cure. A failure of a file system is an {@link
 * java.io.UncheckedIOException}. The caller's arrays are neither changed nor kept.
 */
public final class HoKalman {
  private final JavaSparkContext spark;

  private HoKalman(JavaSparkContext spark) {
    this.spark = spark;
  }

  /** Starts no job. */
  public static HoKalman on(JavaSparkContext spark) {
    SparkConf conf = spark.getConf();
    if (conf.get("spark.serializer", "").contains("Kryo")
        && conf.getBoolean("spark.kryo.registrationRequired", false)) {
      throw new BadInput(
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
    Options.Values values = options.values();
    Markov parameters = PlainArrays.markov(markov, values.horizon);
    Warnings warnings = new Warnings();
    return model(
        Realization.of(
            parameters,
            PlainArrays.channels(parameters.inputs(), parameters.outputs(), values.dt),
            values.realize,
            Realizer.on(spark),
            warnings,
            new Timings()),
        warnings);
  }

  /**
   * The model of one experiment.
   *
   * @param u the inputs, as [sample][channel]
   * @param y the outputs at the same samples
   */
  public Model identify(double[][] u, double[][] y, Options options) {
    return identify(PlainArrays.records(u, y, options.values().dt), options, new Warnings());
  }

  /**
   * The model of the records in files, in any format that the command line reads.
   *
   * @param paths Hadoop paths of files, folders or globs
   */
  public Model identify(List<String> paths, Options options) {
    Warnings warnings = new Warnings();
    Records records =
        RecordReader.read(
            new Storage(spark.hadoopConfiguration()),
            () -> spark,
            paths,
            new InputOptions(null, options.values().dt, null),
            options.values().columns,
            warnings);
    try {
      if (records.outputs() == 0) {
        throw new BadInput("The outputs name no column. A model needs at least one output.");
      }
      return identify(records, options, warnings);
    } finally {
      records.segments().release();
    }
  }

  private Model identify(Records records, Options options, Warnings warnings) {
    EstimateOptions estimate = options.values().estimate();
    Double holdout = options.values().holdout;
    HeldOut untouched =
        holdout == null
            ? null
            : HeldOut.of(records, holdout, estimate.zeroInitialState()).requireScored();
    return model(
        new Identifier(estimate, options.values().realize, warnings, new Timings())
            .identify(
                untouched == null ? records : untouched.training(),
                untouched,
                () -> Realizer.on(spark))
            .outcome(),
        warnings);
  }

  private Model model(Outcome outcome, Warnings warnings) {
    Libraries.inUse(spark, warnings);
    return new Model(outcome, warnings.in(Wording.PLAIN));
  }
}
