package hokalman.internal.assess;

import hokalman.internal.model.Plant;
import hokalman.internal.records.HeldOut;

/**
 * A model's fit in free simulation.
 *
 * @param samples which samples it is of, and what part they took, as a clause after "on"
 * @param untouched whether they took no part in any choice or estimate
 * @param trace the first few thousand of them, in the user's units
 */
public record Validation(
    Fit fit, HeldOut scoring, String samples, boolean untouched, Simulation.Trace trace) {
  private static final int TRACE_VALUES = 200_000;
  private static final int TRACE_SAMPLES = 4000;

  /** {@code role} says what part the scored samples took. */
  public static Validation of(HeldOut scoring, Plant plant, String role, boolean untouched) {
    Simulation simulation = new Simulation(plant, scoring);
    int shown =
        Math.min(
            TRACE_SAMPLES, TRACE_VALUES / (scoring.all().inputs() + scoring.all().outputs()) + 1);
    return new Validation(
        simulation.fit(),
        scoring,
        scoring.description() + role,
        untouched,
        simulation.trace(shown));
  }
}
