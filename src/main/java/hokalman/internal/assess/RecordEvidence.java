package hokalman.internal.assess;

import hokalman.internal.estimate.EstimatorChoice;
import hokalman.internal.records.Records;
import java.util.List;
import java.util.Optional;

/**
 * What the records say of a model that was made from them.
 *
 * @param sample some of them, on the driver and in the user's units
 * @param tests of each output's errors; empty if the model is too large for them
 * @param prediction the held-out fit that chose the model, if there was a choice
 */
public record RecordEvidence(
    EstimatorChoice estimation,
    Validation validation,
    Records sample,
    List<ResidualTests> tests,
    Optional<RecordEvidence.Forecast> prediction) {
  /** The fit of predictions from 1 to so many steps ahead. */
  public record Forecast(Fit fit, int stepsAhead) {}
}
