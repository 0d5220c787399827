package hokalman.internal.assess;

import hokalman.internal.estimate.EstimatorChoice;
import hokalman.internal.estimate.KnownPair;
import hokalman.internal.model.Structure;
import hokalman.internal.structure.SlowTails;
import java.util.List;
import java.util.Optional;

/**
 * How a model was chosen from records, and what its residuals show.
 *
 * @param estimation the Markov parameters that the search started from, and their estimator
 * @param candidates all the models that were scored; the first was chosen
 * @param prediction its fit on held-out samples, unless the records were too short to spare any
 * @param contradicted the rows of the user's prior knowledge that the records contradict
 */
public record SearchEvidence(
    Structure structure,
    SearchEvidence.Criterion criterion,
    EstimatorChoice estimation,
    Feedback feedback,
    List<SearchEvidence.Entry> candidates,
    Optional<SearchEvidence.Forecast> prediction,
    SearchEvidence.Diagnostics diagnostics,
    List<KnownPair> contradicted)
    implements Evidence {

  /** What the chosen model's parameters minimize. */
  public enum Criterion {
    /** Nothing: it is Ho-Kalman's model as that came. */
    NONE,
    /** The one-step prediction error, which gives the maximum-likelihood estimate. */
    PREDICTION_ERROR,
    /** The error of a free simulation, or its transform at the frequency lines. */
    OUTPUT_ERROR
  }

  /**
   * One candidate.
   *
   * @param order its states, without those that only delay
   * @param error of its held-out predictions, as a share of the outputs' deviation; NaN if none
   * @param simulationFit on the same samples, in percent; NaN if it was not simulated
   */
  public record Entry(String kind, int order, double error, double simulationFit) {}

  /** The fit of predictions from 1 to so many steps ahead. */
  public record Forecast(Fit fit, int stepsAhead) {}

  /** An output and an input, by their indices. */
  public record Pair(int output, int input) {}

  /**
   * The tests of the chosen model.
   *
   * @param residuals one for each output
   * @param strides for each output, the number of samples for which its logger repeats a value
   * @param slowestShown in samples, the slowest hidden lag that the records rule out, or NaN; see
   *     {@link SlowTails#slowestShown}
   * @param mayLeak whether a slow lag fits as well as an integrator of the model
   * @param varying a pair whose gain differs between blocks of the records
   */
  public record Diagnostics(
      List<ResidualTests> residuals,
      List<Integer> strides,
      double slowestShown,
      boolean mayLeak,
      Optional<Pair> varying) {}
}
