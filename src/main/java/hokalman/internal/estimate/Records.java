package hokalman.internal.estimate;

import hokalman.internal.model.Channels;
import java.io.Serializable;
import java.util.List;

/**
 * Measured inputs and outputs: one or more rollouts, which are never joined end to end.
 *
 * @param rollouts indexed by {@link Segment#rollout}
 * @param segments every sample of every rollout, once
 */
public record Records(Channels channels, List<Rollout> rollouts, Segments segments) {

  /** One uninterrupted experiment, named for messages by its file and its label there. */
  public record Rollout(String name, long length) implements Serializable {}

  public Records {
    rollouts = List.copyOf(rollouts);
  }

  public int inputs() {
    return channels.inputs().size();
  }

  public int outputs() {
    return channels.outputs().size();
  }

  public long samples() {
    return rollouts.stream().mapToLong(Rollout::length).sum();
  }
}
