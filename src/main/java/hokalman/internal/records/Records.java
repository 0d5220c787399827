package hokalman.internal.records;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Channels;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Measured inputs and outputs: one or more rollouts, which are never joined end to end.
 *
 * @param rollouts indexed by {@link Segment#rollout}
 * @param segments every sample of every rollout, once
 */
public record Records(Channels channels, List<Rollout> rollouts, Segments segments) {

  /** One uninterrupted experiment, named for messages by its file and its label there. */
  public record Rollout(String name, long length, @Nullable Origin origin) implements Serializable {
    public Rollout(String name, long length) {
      this(name, length, null);
    }
  }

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

  public long[] lengths() {
    return rollouts.stream().mapToLong(Rollout::length).toArray();
  }

  /** Where each rollout lies in its experiment. One that was not cut from another is its own. */
  public List<Origin> origins() {
    return IntStream.range(0, rollouts.size())
        .mapToObj(r -> Objects.requireNonNullElse(rollouts.get(r).origin, new Origin(r, 0)))
        .toList();
  }

  /** What to call these records in a message. */
  public String name() {
    return rollouts.get(0).name()
        + (rollouts.size() > 1 ? " and " + (rollouts.size() - 1) + " more" : "");
  }

  /**
   * The first {@code lengths[r]} samples of each rollout r. Those cut to nothing keep their place.
   */
  public Records head(long[] lengths) {
    return new Records(
        channels,
        IntStream.range(0, lengths.length)
            .mapToObj(r -> new Rollout(rollouts.get(r).name, lengths[r]))
            .toList(),
        segments.flatMap(
            each ->
                each.start() < lengths[each.rollout()]
                    ? List.of(each.slice(0, lengths[each.rollout()]))
                    : List.of()));
  }

  /**
   * About {@code most} samples on the driver: all, or evenly spaced rollouts, or the start of each
   * of a few long ones. Empty rollouts are left out.
   */
  public Records sample(long most) {
    long[] lengths = lengths();
    int[] live = IntStream.range(0, lengths.length).filter(r -> lengths[r] > 0).toArray();
    int count =
        (int)
            Math.min(live.length, Math.max(3, Math.ceil((double) live.length * most / samples())));
    long[] kept = new long[lengths.length];
    int[] renumbered = new int[lengths.length];
    List<Rollout> chosen = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int r = live[(int) ((long) i * live.length / count)];
      kept[r] = samples() <= most ? lengths[r] : Math.min(lengths[r], 3 * most / (2L * count) + 1);
      renumbered[r] = i;
      chosen.add(new Rollout(rollouts.get(r).name, kept[r]));
    }
    return new Records(
        channels,
        chosen,
        Segments.local(
            head(kept).segments.collect().stream()
                .map(
                    each ->
                        new Segment(renumbered[each.rollout()], each.start(), each.u(), each.y()))
                .toList()));
  }

  /** The same samples, with these channels in this order. */
  public Records reordered(int[] inputs, int[] outputs) {
    return new Records(
        new Channels(
            IntStream.of(inputs).mapToObj(channels.inputs()::get).toList(),
            IntStream.of(outputs).mapToObj(channels.outputs()::get).toList(),
            channels.dt(),
            channels.timed()),
        rollouts,
        segments.flatMap(
            each ->
                List.of(
                    new Segment(
                        each.rollout(),
                        each.start(),
                        Matrix.of(
                            inputs.length, each.length(), (i, t) -> each.u().get(inputs[i], t)),
                        Matrix.of(
                            outputs.length,
                            each.length(),
                            (i, t) -> each.y().get(outputs[i], t))))));
  }

  /** These inputs, with outputs of those names that are all zeros. */
  public Records withSilentOutputs(List<String> names) {
    int outputs = names.size();
    return new Records(
        new Channels(channels.inputs(), names, channels.dt(), channels.timed()),
        rollouts,
        segments.flatMap(
            each ->
                List.of(
                    new Segment(
                        each.rollout(),
                        each.start(),
                        each.u(),
                        Matrix.zeros(outputs, each.length())))));
  }

  public Records with(Segments other) {
    return new Records(channels, rollouts, other);
  }
}
