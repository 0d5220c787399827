package hokalman.internal.identify;

import hokalman.internal.assess.ModeTable;
import hokalman.internal.assess.Validation;
import hokalman.internal.model.Markov;
import hokalman.internal.model.Plant;
import hokalman.internal.realize.Decomposition;
import java.util.Optional;

/**
 * A model, with all that is known of how good it is.
 *
 * @param markov the parameters that were given or estimated, in the user's units
 * @param decomposition of the scaled channels, if the model comes from records
 * @param markovError ‖G − Ĝ‖ / ‖G‖ between {@code markov} and the model's own
 * @param estimation present if the model comes from records
 * @param validation present if the model comes from records
 */
public record Outcome(
    Plant plant,
    Markov markov,
    Decomposition decomposition,
    double markovError,
    double spectralRadius,
    ModeTable modes,
    Optional<Estimation> estimation,
    Optional<Validation> validation) {

  public boolean stable() {
    return spectralRadius < 1;
  }
}
