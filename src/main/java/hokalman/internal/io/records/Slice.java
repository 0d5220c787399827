package hokalman.internal.io.records;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import hokalman.internal.io.signals.Clock;
import hokalman.internal.io.signals.Hole;
import hokalman.internal.io.signals.Ticks;
import hokalman.internal.linalg.Matrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Consecutive samples of one rollout, as they were read. A cell without a number is NaN.
 *
 * @param name that of no other slice of the records
 * @param times in seconds; none without a time column
 * @param rows each sample's row, or only the first's if the others follow on
 * @param holes those that reading met
 */
@DefaultSerializer(JavaSerializer.class)
@SuppressWarnings("ArrayRecordComponent")
record Slice(
    String name, String rollout, Matrix u, Matrix y, double[] times, long[] rows, List<Hole> holes)
    implements Cutter.Item {
  int length() {
    return u.columns();
  }

  long row(int k) {
    return rows.length > 1 ? rows[k] : rows[0] == 0 ? 0 : rows[0] + k;
  }

  double time(int k) {
    return times.length == 0 ? Double.NaN : times[k];
  }

  /** The last sample first. */
  Slice reversed() {
    int last = length() - 1;
    List<Hole> turned = new ArrayList<>();
    holes.forEach(hole -> turned.add(hole.at(length() - hole.to(), length() - hole.from())));
    Collections.reverse(turned);
    return new Slice(
        name,
        rollout,
        Matrix.of(u.rows(), length(), (i, k) -> u.get(i, last - k)),
        Matrix.of(y.rows(), length(), (i, k) -> y.get(i, last - k)),
        IntStream.range(0, times.length).mapToDouble(k -> times[last - k]).toArray(),
        IntStream.rangeClosed(0, last).mapToLong(k -> row(last - k)).toArray(),
        turned);
  }

  Clock clock(int from, int to) {
    long[] some = new long[to - from];
    Arrays.setAll(some, k -> row(from + k));
    return Clock.of(Arrays.copyOfRange(times, from, to), some, to - from);
  }

  /** The steps between these samples that are outside a range. */
  List<Ticks.OddStep> ticksOutside(int from, int to, double low, double high) {
    return IntStream.range(from + 1, to)
        .filter(k -> times[k] - times[k - 1] < low || times[k] - times[k - 1] > high)
        .mapToObj(
            k ->
                new Ticks.OddStep(k, new Clock.Step(row(k), times[k - 1], times[k] - times[k - 1])))
        .toList();
  }
}
