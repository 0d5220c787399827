package hokalman;

import hokalman.internal.assess.Fit;
import hokalman.internal.assess.Validation;
import hokalman.internal.identify.Outcome;
import hokalman.internal.model.Plant;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;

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
  private final List<Double> fits;
  private final double markovError;
  private final boolean stable;
  private final List<String> warnings;

  Model(Outcome outcome, List<String> warnings) {
    this.plant = outcome.plant();
    this.fits = outcome.validation().map(Validation::fit).map(Fit::perOutput).orElse(List.of());
    this.markovError = outcome.markovError();
    this.stable = outcome.stable();
    this.warnings = List.copyOf(warnings);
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
    return stable;
  }

  /** What was doubtful, and what to do about it. The words are for people, and may change. */
  public List<String> warnings() {
    return warnings;
  }

  @Override
  public String toString() {
    return "Model of order " + order() + " from " + inputNames() + " to " + outputNames();
  }
}
