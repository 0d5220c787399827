package hokalman.internal.identify;

import hokalman.internal.estimate.Estimate;
import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Plant;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.Warnings;
import hokalman.internal.realize.Decomposition;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.records.Records;
import hokalman.internal.refine.RecordRefit;
import hokalman.internal.refine.Refinement;

/**
 * Makes the model of an estimate, the same way in every trial and in the end.
 *
 * @param feedback whether the loop is closed, so that a refit to the records would be biased
 */
record Modeller(EstimateOptions estimate, RealizeOptions realize, boolean feedback) {

  Plant model(
      Decomposition decomposition, int order, Estimate from, Records records, Warnings warnings) {
    StateSpace system = Refinement.model(decomposition, order, from.markov(), realize, warnings);
    Plant plant =
        new Plant(
            system, records.channels(), Matrix.zeros(system.inputs(), 1), from.outputOffset());
    return realize.refine() && !feedback && RecordRefit.isFeasible(records, system.order())
        ? RecordRefit.of(plant, records, estimate).orElse(plant)
        : plant;
  }

  Modeller stabilizing() {
    return new Modeller(estimate, realize.with(next -> next.stabilize = true), feedback);
  }

  Modeller inClosedLoop() {
    return new Modeller(estimate, realize, true);
  }
}
