package hokalman.internal.assess;

/**
 * A model's fit in free simulation.
 *
 * @param samples which samples it is of, and what part they took, as a clause after "on"
 * @param untouched whether they took no part in any choice or estimate
 * @param trace the first few thousand of them, in the user's units
 */
public record Validation(Fit fit, String samples, boolean untouched, Simulation.Trace trace) {}
