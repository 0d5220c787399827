package hokalman.internal.io;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import hokalman.internal.io.text.RowFault;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.problem.BadInput;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a part's rows into pieces of one rollout each, and ends with a report of them. A fault goes
 * into the report, so that it does not fail a Spark task, which would be tried again.
 */
final class Pieces implements Iterator<Pieces.Item> {
  private final int part;
  private final int inputs;
  private final int outputs;
  private final int segmentValues;
  private final Supplier<Rows> opener;
  private final Deque<Item> ready = new ArrayDeque<>();
  private final Map<String, Pending> pending = new LinkedHashMap<>();
  private final List<Span> spans = new ArrayList<>();
  private @Nullable Rows rows;
  private long held;
  private int expected = 16;
  private boolean ended;

  /** A piece, or the report. */
  sealed interface Item extends Serializable permits Piece, Report {}

  /** The samples of a part's span of that index. */
  @DefaultSerializer(JavaSerializer.class)
  record Piece(int part, int index, Matrix u, Matrix y) implements Item {}

  /** What the driver needs to know of a piece. */
  record Span(String rollout, int length, @Nullable Clock clock) implements Serializable {}

  /** What a part held. Its fault is a {@link BadInput} or a {@link RowFault}. */
  @DefaultSerializer(JavaSerializer.class)
  record Report(
      int part,
      List<Span> spans,
      long rowsPassed,
      List<String> remarks,
      @Nullable RuntimeException fault)
      implements Item {}

  Pieces(int part, Selection selection, int segmentValues, Supplier<Rows> opener) {
    this.part = part;
    this.inputs = selection.inputs().size();
    this.outputs = selection.outputs().size();
    this.segmentValues = segmentValues;
    this.opener = opener;
  }

  @Override
  public boolean hasNext() {
    if (ready.isEmpty() && !ended) {
      try {
        advance();
      } catch (BadInput | RowFault fault) {
        ready.add(new Report(part, List.of(), 0, List.of(), fault));
        close();
      }
    }
    return !ready.isEmpty();
  }

  @Override
  public Item next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    return ready.remove();
  }

  /** Closes the file, which the last item also does. */
  void close() {
    ended = true;
    if (rows != null) {
      rows.close();
      rows = null;
    }
  }

  private void advance() {
    Rows source = rows == null ? opener.get() : rows;
    rows = source;
    double[] channels = new double[inputs + outputs];
    Pending current = null;
    while (ready.isEmpty()) {
      if (!source.next(channels)) {
        flush();
        ready.add(new Report(part, spans, source.rowsPassed(), source.remarks(), null));
        close();
        return;
      }
      if (source.startsAfresh()) {
        flush();
        current = null;
      }
      String rollout = source.rollout();
      if (current == null || !current.rollout.equals(rollout)) {
        current = pending.computeIfAbsent(rollout, Pending::new);
      }
      current.add(channels, source.time(), source.row());
      held += channels.length;
      if (held + channels.length > segmentValues) {
        flush();
      }
    }
  }

  private void flush() {
    for (Pending piece : pending.values()) {
      int count = piece.count;
      ready.add(
          new Piece(
              part, spans.size(), matrix(inputs, count, piece.u), matrix(outputs, count, piece.y)));
      Clock clock =
          Double.isNaN(piece.times[0]) ? null : Clock.of(piece.times, piece.rowNumbers, count);
      spans.add(new Span(piece.rollout, count, clock));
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

  /** The samples of one rollout that are not yet in a piece. Rollouts may take turns in a file. */
  private final class Pending {
    private final String rollout;
    private double[] u = new double[0];
    private double[] y = new double[0];
    private double[] times = new double[0];
    private long[] rowNumbers = new long[0];
    private int count;

    Pending(String rollout) {
      this.rollout = rollout;
    }

    void add(double[] channels, double time, long row) {
      if (count == times.length) {
        int room = count > 0 ? 2 * count : pending.size() == 1 ? expected : 1;
        u = Arrays.copyOf(u, (room + 1) * inputs);
        y = Arrays.copyOf(y, (room + 1) * outputs);
        times = Arrays.copyOf(times, room);
        rowNumbers = Arrays.copyOf(rowNumbers, room);
      }
      System.arraycopy(channels, 0, u, count * inputs, inputs);
      System.arraycopy(channels, inputs, y, count * outputs, outputs);
      times[count] = time;
      rowNumbers[count++] = row;
    }
  }
}
