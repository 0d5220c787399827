package hokalman;

import hokalman.internal.assess.Assessment;
import hokalman.internal.assess.Fit;
import hokalman.internal.assess.Validation;
import hokalman.internal.identify.Result;
import hokalman.internal.io.run.ModelFile;
import hokalman.internal.io.storage.Storage;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Plant;
import hokalman.internal.model.Pole;
import hokalman.internal.problem.Warnings;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkEnv;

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
  private final List<Pole> poles;
  private final List<Double> fits;
  private final double markovError;
  private final List<String> warnings;

  private Model(
      Plant plant, List<Pole> poles, List<Double> fits, double markovError, List<String> warnings) {
    this.plant = plant;
    this.poles = poles;
    this.fits = fits;
    this.markovError = markovError;
    this.warnings = warnings;
  }

  static Model of(Result result) {
    Assessment found = result.assessment();
    return new Model(
        found.plant(),
        found.modes().modes(),
        found.validation().map(Validation::fit).map(Fit::perOutput).orElse(List.of()),
        found.markovError(),
        result.warningsIn(Calls.WORDING));
  }

  /**
   * Reads a run folder, or a .npz or .mat file with A, B, C, D and dt. Such a model has no fit, and
   * its {@link #markovError} is NaN.
   *
   * @param path a Hadoop path, resolved as by the running Spark context if there is one
   */
  public static Model load(String path) {
    Warnings warnings = new Warnings();
    Plant plant = Calls.worded(() -> ModelFile.read(storage(), path, warnings));
    return new Model(
        plant,
        Pole.of(plant.system(), plant.channels().dt(), Integer.MAX_VALUE),
        List.of(),
        Double.NaN,
        warnings.in(Calls.WORDING));
  }

  /** Writes or replaces a file whose name ends in .npz or .mat. It is whole or absent. */
  public void save(String path) {
    if (path.endsWith(".npz")) {
      storage().write(path, out -> ModelFile.writeNpz(out, plant, poles));
    } else if (path.endsWith(".mat")) {
      storage().write(path, out -> ModelFile.writeMat(out, plant, poles));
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

  /** A mode for each real pole and each complex pair, by rising frequency. */
  public List<Mode> modes() {
    return poles.stream().map(Mode::new).toList();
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
