package hokalman.internal.estimate;

import hokalman.internal.model.Markov;

/**
 * The estimate that a model comes from, in the user's units.
 *
 * @param reason why this estimator, as a clause that can follow a colon
 * @param iterations of conjugate gradients, or 0 for a direct solution
 */
public record EstimatorChoice(Estimator estimator, String reason, Markov markov, int iterations) {}
