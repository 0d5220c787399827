package hokalman;

import hokalman.internal.assess.Fit;
import hokalman.internal.assess.Identified;
import hokalman.internal.assess.Prediction;
import hokalman.internal.assess.Validation;
import hokalman.internal.gate.StoredModel;
import hokalman.internal.io.run.ModelFile;
import hokalman.internal.io.storage.Storage;
import hokalman.internal.job.Result;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Continuous;
import hokalman.internal.model.Figures;
import hokalman.internal.model.Plant;
import hokalman.internal.model.Predictor;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.HeldOut;
import hokalman.internal.records.Records;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkEnv;
import org.jspecify.annotations.Nullable;

/**
 * A discrete-time model with n states, m inputs and p outputs, in the units of its data:
 *
 * <pre>
 * x[k+1] = A·x[k] + B·(u[k] − inputOffset)
 * y[k]   = C·x[k] + D·(u[k] − inputOffset) + outputOffset
 * </pre>
 *
 * <p>It is immutable and needs no Spark. Every array is a new copy, and a matrix is an array of
 * rows.
 */
public final class Model {
  private final Plant plant;
  private final Figures figures;
  private final @Nullable Continuous continuous;
  private final List<Double> fits;
  private final double markovError;
  private final List<String> warnings;
  private final String verdict;
  private final List<String> reasons;

  private Model(
      Plant plant,
      Figures figures,
      @Nullable Continuous continuous,
      List<Double> fits,
      double markovError,
      List<String> warnings,
      String verdict,
      List<String> reasons) {
    this.verdict = verdict;
    this.reasons = reasons;
    this.plant = plant;
    this.figures = figures;
    this.continuous = continuous;
    this.fits = fits;
    this.markovError = markovError;
    this.warnings = warnings;
  }

  static Model of(Result result) {
    Identified found = result.model();
    return new Model(
        found.plant(),
        found.figures(),
        found.continuous().orElse(null),
        found.validation().map(Validation::fit).map(Fit::perOutput).orElse(List.of()),
        found.markovError(),
        result.warningsIn(Calls.WORDING),
        result.verdict().grade().word(),
        result.verdict().reasonsIn(Calls.WORDING));
  }

  /**
   * Reads a run folder, or a .npz or .mat file with A, B, C, D and dt. Such a model has no fit and
   * no verdict, and its {@link #markovError} is NaN.
   *
   * @param path a Hadoop path, resolved as by the running Spark context if there is one
   */
  public static Model load(String path) {
    Warnings warnings = new Warnings();
    StoredModel stored = Calls.worded(() -> ModelFile.readWhole(storage(), path, warnings));
    return new Model(
        stored.plant(),
        stored.figures(),
        null,
        List.of(),
        Double.NaN,
        warnings.in(Calls.WORDING),
        "",
        List.of());
  }

  /**
   * Writes or replaces a file whose name ends in .npz or .mat. It is whole or absent. It holds the
   * continuous-time model too, unless this one was loaded.
   */
  public void save(String path) {
    if (path.endsWith(".npz")) {
      storage().write(path, out -> ModelFile.writeNpz(out, plant, figures, continuous));
    } else if (path.endsWith(".mat")) {
      storage().write(path, out -> ModelFile.writeMat(out, plant, figures, continuous));
    } else {
      throw new IllegalArgumentException(path + " must end in .npz or .mat.");
    }
  }

  /**
   * The outputs from rest at the operating point, as [sample][channel].
   *
   * @param u the inputs, as [sample][channel]
   */
  public double[][] simulate(double[][] u) {
    Matrix inputs = Calls.worded(() -> PlainArrays.signals("u", u, plant.system().inputs()));
    Plant whole = plant.whole();
    return whole.respond(inputs, Matrix.zeros(whole.system().order(), 1)).transpose().toRows();
  }

  /**
   * The outputs as the Kalman filter predicts them from those up to {@code steps} samples before.
   * It needs a model that {@code identify} made with refinement.
   */
  public double[][] predict(double[][] u, double[][] y, int steps) {
    Predictor noise = plant.predictor();
    if (noise == null || steps < 1 || steps > Prediction.MAX_STEPS) {
      throw new IllegalArgumentException(
          noise == null
              ? "This model has no noise model. Call simulate."
              : "steps must be from 1 to " + Prediction.MAX_STEPS + ".");
    }
    return Calls.worded(
        () -> {
          Records records =
              PlainArrays.records(u, y, plant.system().inputs(), plant.system().outputs(), null);
          return Prediction.of(plant, noise, HeldOut.none(records, false), steps)
              .collect()
              .get(0)
              .y()
              .transpose()
              .toRows();
        });
  }

  /** {@code good}, {@code check} or {@code bad}; empty for a model that was loaded. */
  public String verdict() {
    return verdict;
  }

  /** What led to the verdict, and what to do next. The words are for people, and may change. */
  public List<String> verdictReasons() {
    return reasons;
  }

  /** The steady-state gains, as [output][input]. Infinite where a pair integrates. */
  public double[][] gains() {
    return figures.gains().values().toRows();
  }

  /** The standard errors of the gains or, where a pair integrates, of its rate. NaN if unknown. */
  public double[][] gainErrors() {
    return figures.gains().errors().toRows();
  }

  /** The dead times, as [output][input], in the unit of {@link #dt}. */
  public double[][] deadTimes() {
    return figures.gains().deadTimes().toRows();
  }

  /**
   * A mode for each real pole and each complex pair: the physical ones first, by rising frequency.
   */
  public List<Mode> modes() {
    return figures.modes().stream().map(Mode::new).toList();
  }

  /** The number of states, n. */
  public int order() {
    return plant.system().order();
  }

  /** A, n × n. */
  public double[][] a() {
    return plant.system().a().toRows();
  }

  /** B, n × m. */
  public double[][] b() {
    return plant.system().b().toRows();
  }

  /** C, p × n. */
  public double[][] c() {
    return plant.system().c().toRows();
  }

  /** D, p × m. */
  public double[][] d() {
    return plant.system().d().toRows();
  }

  /** The sample time in seconds, or 1 if neither the options nor a file gave one. */
  public double dt() {
    return plant.channels().dt();
  }

  /** The m inputs of the operating point. Zeros for a model of Markov parameters. */
  public double[] inputOffset() {
    return plant.inputOffset().column(0);
  }

  /** The p outputs of the operating point. Zeros for a model of Markov parameters. */
  public double[] outputOffset() {
    return plant.outputOffset().column(0);
  }

  /** The samples by which each input must be delayed first. Zeros unless delays were split. */
  public List<Integer> inputDelays() {
    return plant.shifts().inputs();
  }

  /** The samples by which each output must be delayed afterwards. */
  public List<Integer> outputDelays() {
    return plant.shifts().outputs();
  }

  /** The names of B's columns: those in the files, or u1, u2, …. */
  public List<String> inputNames() {
    return plant.channels().inputs();
  }

  /** The names of C's rows: those in the files, or y1, y2, …. */
  public List<String> outputNames() {
    return plant.channels().outputs();
  }

  /** The mean of {@link #fitPerOutput}. Empty for a model of Markov parameters. */
  public OptionalDouble fit() {
    return Arrays.stream(fitPerOutput()).average();
  }

  /**
   * Each output's 100·(1 − ‖y − ŷ‖ / ‖y − mean y‖) in free simulation. Only {@link Options#holdout}
   * keeps the scored samples out of every choice. Empty for a model of Markov parameters.
   */
  public double[] fitPerOutput() {
    return fits.stream().mapToDouble(Double::doubleValue).toArray();
  }

  /** ‖G − Ĝ‖ / ‖G‖ between the given or estimated Markov parameters and the model's own. */
  public double markovError() {
    return markovError;
  }

  /** Whether every pole is inside the unit circle. */
  public boolean stable() {
    return plant.system().spectralRadius() < 1;
  }

  /** What was doubtful, and what to do about it. The words are for people, and may change. */
  public List<String> warnings() {
    return warnings;
  }

  @Override
  public String toString() {
    return "Model of order " + order() + " from " + inputNames() + " to " + outputNames();
  }

  private static Storage storage() {
    return new Storage(
        SparkEnv.get() != null
            ? SparkContext.getOrCreate().hadoopConfiguration()
            : new Configuration());
  }
}
