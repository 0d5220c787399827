package hokalman.internal.identify;

import hokalman.internal.assess.Simulation;
import hokalman.internal.estimate.Estimator;
import hokalman.internal.model.Plant;
import hokalman.internal.model.StateSpace;
import hokalman.internal.records.HeldOut;
import java.util.Comparator;

/**
 * A model that was tried, and how to make it again.
 *
 * @param error the mean over the outputs of ‖y − ŷ‖ / ‖y − mean y‖ on the scored samples
 * @param score lower is better; a difference is about the logarithm of a ratio of errors
 */
record Trial(
    Estimator estimator,
    Modeller modeller,
    Plant plant,
    boolean stable,
    double error,
    double score) {
  static final Comparator<Trial> BEST_FIRST = Comparator.comparingDouble(Trial::score);

  /** Errors below this are rounding, and all equally good. */
  static final double EXACT = 1e-9;

  /** An unstable model must have half the error of a stable one to be preferred. */
  private static final double UNSTABLE = Math.log(2);

  /** A model whose poles were moved must be a little better than one that needed no help. */
  private static final double STABILIZED = 0.03;

  /**
   * Held-out samples alone judge badly when they are few or hold a disturbance. So the score also
   * counts the error on the others, with Akaike's price on the parameters that were fitted to them.
   */
  static Trial of(Estimator estimator, Modeller modeller, Plant plant, HeldOut scoring) {
    StateSpace system = plant.system();
    if (!system.isFinite()) {
      return new Trial(estimator, modeller, plant, false, Double.MAX_VALUE, Double.MAX_VALUE);
    }
    boolean stable = system.spectralRadius() < 1;
    Simulation.Fits fits = new Simulation(plant, scoring).fits();
    double error = 1 - fits.scored().mean() / 100;
    double seen = scoring.holdsOut() ? 1 - fits.unscored().mean() / 100 : error;
    double parameters =
        system.order() * (double) (system.inputs() + system.outputs()) / system.outputs();

    double score =
        Math.log(Math.max(EXACT, error) * Math.max(EXACT, seen)) / 2
            + parameters / scoring.all().samples()
            + (stable ? 0 : UNSTABLE)
            + (modeller.realize().stabilize() ? STABILIZED : 0);
    return new Trial(estimator, modeller, plant, stable, error, score);
  }

  int order() {
    return plant.system().order();
  }
}
