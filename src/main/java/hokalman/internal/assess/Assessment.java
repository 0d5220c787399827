package hokalman.internal.assess;

import hokalman.internal.estimate.EstimatorChoice;
import hokalman.internal.model.Markov;
import hokalman.internal.model.Plant;
import hokalman.internal.realize.Decomposition;
import java.util.Optional;

/**
 * A model, with all that is known of how good it is.
 *
 * @param markov the parameters that were given or estimated, in the user's units
 * @param decomposition of the scaled channels, if the model comes from records
 * @param noiseFloor the largest singular value that noise alone would give, or 0
 * @param markovError ‖G − Ĝ‖ / ‖G‖ between {@code markov} and the model's own
 * @param estimation present if the model comes from records
 * @param validation present if the model comes from records
 */
public record Assessment(
    Plant plant,
    Markov markov,
    Decomposition decomposition,
    double noiseFloor,
    double markovError,
    double spectralRadius,
    ModeTable modes,
    Optional<EstimatorChoice> estimation,
    Optional<Validation> validation) {

  public boolean stable() {
    return spectralRadius < 1;
  }
}
