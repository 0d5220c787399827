package hokalman.internal.assess;

import hokalman.internal.model.Norms;
import hokalman.internal.model.StateSpace;

/**
 * ‖model − reference‖ / ‖reference‖ in two norms. Both are infinite if either system is unstable.
 */
public record Comparison(double hinfError, double h2Error) {

  public static Comparison of(StateSpace model, StateSpace reference) {
    if (model.spectralRadius() >= 1 || reference.spectralRadius() >= 1) {
      return new Comparison(Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY);
    }
    StateSpace difference = Norms.difference(model, reference);
    return new Comparison(
        Norms.hinf(difference) / Norms.hinf(reference), Norms.h2(difference) / Norms.h2(reference));
  }
}
