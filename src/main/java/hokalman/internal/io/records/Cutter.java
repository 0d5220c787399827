package hokalman.internal.io.records;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import hokalman.internal.io.signals.Hole;
import hokalman.internal.io.text.RowFault;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Warning;
import hokalman.internal.problem.Warnings;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Cuts samples into slices of one rollout each, and ends with an account of the rest. A fault goes
 * into that, so that it does not fail a Spark task, which would be tried again.
 */
final class Cutter implements AutoCloseable {
  private final String name;
  private final int inputs;
  private final int outputs;
  private final int segmentValues;
  private final Function<Warnings, Samples> opener;
  private final Warnings warnings = new Warnings();

  private final Map<String, Pending> pending = new LinkedHashMap<>();
  private final List<Tally.Sighting> strays = new ArrayList<>();
  private int slices;
  private @Nullable Samples samples;
  private long held;
  private int expected = 16;
  private boolean ended;

  /** A slice, or the end. */
  sealed interface Item extends Serializable permits Slice, Ending {}

  /**
   * What a cutter met beside samples.
   *
   * @param rows how many lines of text there were
   * @param strays the rows that belong in no slice
   * @param fault a {@link BadInput} or a {@link RowFault}
   * @param cover that of a file which the driver has not opened
   */
  @DefaultSerializer(JavaSerializer.class)
  record Ending(
      long rows,
      List<Tally.Sighting> strays,
      List<Warning> warnings,
      @Nullable RuntimeException fault,
      FilePlan.@Nullable Cover cover)
      implements Item {
    static Ending at(RuntimeException fault) {
      return new Ending(0, List.of(), List.of(), fault, null);
    }

    Ending under(FilePlan.@Nullable Cover file) {
      return new Ending(rows, strays, warnings, fault, file);
    }
  }

  /** The slices' names start with {@code name}, which no other cutter of the records may have. */
  Cutter(String name, ColumnChoice choice, int segmentValues, Function<Warnings, Samples> opener) {
    this.name = name;
    this.inputs = choice.inputs().size();
    this.outputs = choice.outputs().size();
    this.segmentValues = segmentValues;
    this.opener = opener;
  }

  /** Reads only as far as the items are asked for. */
  Stream<Item> items() {
    var batches = Stream.generate(this::advance).takeWhile(batch -> !batch.isEmpty());
    return batches.flatMap(List::stream);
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
      return List.of(Ending.at(fault));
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
      Hole flaw = samples.flaw;
      samples.flaw = null;
      if (flaw != null && flaw.defect() == Hole.Defect.STRAY_ROW) {
        addStray(flaw, samples.row);
        continue;
      }
      pending.computeIfAbsent(samples.rollout, label -> new Pending()).add(channels, samples, flaw);
      held += channels.length;
      if (held + channels.length > segmentValues) {
        flush(ready);
      }
    }
    if (ready.isEmpty()) {
      flush(ready);
      ready.add(new Ending(samples.rowsPassed, strays, warnings.list(), null, null));
      close();
    }
    return ready;
  }

  /** The holes of stray rows count those, and a run of them is one. */
  private void addStray(Hole flaw, long row) {
    Tally.Sighting last = strays.isEmpty() ? null : strays.get(strays.size() - 1);
    if (last != null && (row == 0 || row == last.row() + last.hole().to())) {
      strays.set(
          strays.size() - 1,
          new Tally.Sighting(last.hole().at(0, last.hole().to() + 1), last.row(), Double.NaN));
    } else {
      strays.add(new Tally.Sighting(flaw, row, Double.NaN));
    }
  }

  private void flush(List<Item> ready) {
    boolean turn = samples != null && samples.newestFirst;
    pending.forEach(
        (rollout, each) -> {
          Slice slice = each.slice(name + "." + slices++, rollout);
          ready.add(turn ? slice.reversed() : slice);
        });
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
    private final List<Hole> holes = new ArrayList<>();
    private int count;

    void add(double[] channels, Samples at, @Nullable Hole flaw) {
      if (flaw != null) {
        Hole here = flaw.at(count, count + 1L);
        int last = holes.size() - 1;
        holes.add(
            last >= 0 && holes.get(last).goesOnIn(here) ? holes.remove(last).through(here) : here);
      }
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

    Slice slice(String slice, String rollout) {
      expected = count;
      boolean followOn = rows[0] == 0 || rows[count - 1] - rows[0] == count - 1;
      return new Slice(
          slice,
          rollout,
          matrix(inputs, count, u),
          matrix(outputs, count, y),
          Arrays.copyOf(times, Double.isNaN(times[0]) ? 0 : count),
          Arrays.copyOf(rows, followOn ? 1 : count),
          holes);
    }
  }
}
