package hokalman.internal.records;

import java.io.Serializable;

/**
 * Where a rollout lies in the experiment that it was taken from.
 *
 * @param experiment its number among those that were read, from 0
 * @param start the time from the experiment's first sample to the rollout's, in sample times
 */
public record Whereabouts(int experiment, double start) implements Serializable {}
