package hokalman.internal.io.records;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import hokalman.internal.io.signals.Clock;
import hokalman.internal.io.text.RowFault;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Warning;
import hokalman.internal.problem.Warnings;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Cuts samples into slices of one rollout each, and ends with a tally of them. A fault goes into
 * the tally, so that it does not fail a Spark task, which would be tried again.
 */
final class Cutter implements AutoCloseable {
  private final String name;
  private final int inputs;
  private final int outputs;
  private final int segmentValues;
  private final Function<Warnings, Samples> opener;
  private final Warnings warnings = new Warnings();

  private final Map<String, Pending> pending = new LinkedHashMap<>();
  private final List<Extent> extents = new ArrayList<>();
  private @Nullable Samples samples;
  private long held;
  private int expected = 16;
  private boolean ended;

  /** A slice, or the tally. */
  sealed interface Item extends Serializable permits Slice, Tally {}

  @DefaultSerializer(JavaSerializer.class)
  record Slice(String name, Matrix u, Matrix y) implements Item {}

  /** What the driver needs to know of the slice of that name. */
  record Extent(String name, String rollout, int length, @Nullable Clock clock)
      implements Serializable {}

  /**
   * How many numbers there were, in how many rows of text. The fault is a {@link BadInput} or a
   * {@link RowFault}.
   */
  @DefaultSerializer(JavaSerializer.class)
  record Tally(
      List<Extent> extents,
      long values,
      long rows,
      List<Warning> warnings,
      @Nullable RuntimeException fault)
      implements Item {}

  /** The slices' names start with {@code name}, which no other cutter of the records may have. */
  Cutter(String name, ColumnChoice choice, int segmentValues, Function<Warnings, Samples> opener) {
    this.name = name;
    this.inputs = choice.inputs().size();
    this.outputs = choice.outputs().size();
    this.segmentValues = segmentValues;
    this.opener = opener;
  }

  /** Reads only as far as the items are asked for. */
  Iterator<Item> items() {
    var batches = Stream.generate(this::advance).takeWhile(batch -> !batch.isEmpty());
    return batches.flatMap(List::stream).iterator();
  }

  /** Closes the file, which the last item also does. */
  @Override
  public void close() {
    ended = true;
    if (samples != null) {
      samples.close();
      samples = null;
    }
  }

  private List<Item> advance() {
    try {
      return ended ? List.of() : read();
    } catch (BadInput | RowFault fault) {
      close();
      return List.of(new Tally(List.of(), 0, 0, List.of(), fault));
    }
  }

  private List<Item> read() {
    samples = samples == null ? opener.apply(warnings) : samples;
    List<Item> ready = new ArrayList<>();
    double[] channels = new double[inputs + outputs];
    while (ready.isEmpty() && samples.next(channels)) {
      if (samples.startsAfresh) {
        flush(ready);
      }
      pending.computeIfAbsent(samples.rollout, label -> new Pending()).add(channels, samples);
      held += channels.length;
      if (held + channels.length > segmentValues) {
        flush(ready);
      }
    }
    if (ready.isEmpty()) {
      flush(ready);
      long values = channels.length * extents.stream().mapToLong(Extent::length).sum();
      ready.add(new Tally(extents, values, samples.rowsPassed, warnings.list(), null));
      close();
    }
    return ready;
  }

  private void flush(List<Item> ready) {
    for (String rollout : pending.keySet()) {
      Pending each = pending.get(rollout);
      int count = each.count;
      String slice = name + "." + extents.size();
      ready.add(new Slice(slice, matrix(inputs, count, each.u), matrix(outputs, count, each.y)));
      Clock clock = Double.isNaN(each.times[0]) ? null : Clock.of(each.times, each.rows, count);
      extents.add(new Extent(slice, rollout, count, clock));
      expected = count;
    }
    pending.clear();
    held = 0;
  }

  /** Leaves the spare column that {@link Matrix#zeros} does. */
  private static Matrix matrix(int height, int count, double[] values) {
    int length = height * (count + 1);
    return Matrix.wrap(
        height, count, values.length == length ? values : Arrays.copyOf(values, length));
  }

  /** The samples of one rollout that are not yet in a slice. Rollouts may take turns in a file. */
  private final class Pending {

    private double[] u = new double[0];
    private double[] y = new double[0];
    private double[] times = new double[0];
    private long[] rows = new long[0];
    private int count;

    void add(double[] channels, Samples at) {
      if (count == times.length) {
        int room = count > 0 ? 2 * count : pending.size() == 1 ? expected : 1;
        u = Arrays.copyOf(u, (room + 1) * inputs);
        y = Arrays.copyOf(y, (room + 1) * outputs);
        times = Arrays.copyOf(times, room);
        rows = Arrays.copyOf(rows, room);
      }
      System.arraycopy(channels, 0, u, count * inputs, inputs);
      System.arraycopy(channels, inputs, y, count * outputs, outputs);
      times[count] = at.time;
      rows[count++] = at.row;
    }
  }
}
