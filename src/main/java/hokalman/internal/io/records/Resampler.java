package hokalman.internal.io.records;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import hokalman.internal.io.signals.Grid;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.records.Segment;
import hokalman.internal.spark.Parts;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/**
 * Puts rollouts on even grids. A grid is divided into blocks, and each block gathers the samples
 * that it needs, so the result is the same however the records were sliced.
 *
 * @param lanes one for each rollout
 * @param restless the inputs that change more often than the grids can hold
 */
record Resampler(List<Lane> lanes, Set<Integer> restless) implements Serializable {
  /**
   * A rollout's grid.
   *
   * @param tick the time from one sample to the next, where there is no time column
   * @param block the points in a block
   */
  record Lane(Grid grid, double tick, int block) implements Serializable {}

  /** Samples that a block needs. */
  @DefaultSerializer(JavaSerializer.class)
  @SuppressWarnings("ArrayRecordComponent")
  private record Portion(long block, Segment samples, double[] times) implements Serializable {
    long key() {
      return ((long) samples.rollout() << 36) + block;
    }
  }

  /** Counts how often each input changes. */
  static Resampler of(List<Lane> lanes, Slices slices, Map<String, List<Seat>> seats, int inputs) {
    long[] changes = new long[inputs];
    if (inputs > 0 && lanes.stream().anyMatch(lane -> lane.grid.ratio() > 1)) {
      slices
          .ask(seats, Resampler::changes)
          .values()
          .forEach(some -> Arrays.setAll(changes, i -> changes[i] + some[i]));
    }
    long points = lanes.stream().mapToLong(lane -> lane.grid.count()).sum();
    return new Resampler(
        lanes,
        IntStream.range(0, inputs)
            .filter(i -> changes[i] > points)
            .boxed()
            .collect(Collectors.toSet()));
  }

  private static long[] changes(List<Seat> seats, Slice slice) {
    Matrix u = slice.u();
    return IntStream.range(0, u.rows())
        .mapToLong(
            i ->
                seats.stream()
                    .flatMapToInt(seat -> IntStream.range(seat.from() + 1, seat.to()))
                    .filter(k -> u.get(i, k) != u.get(i, k - 1))
                    .count())
        .toArray();
  }

  Parts<Segment> segments(Slices slices, Map<String, List<Seat>> seats) {
    Parts<Portion> portions =
        slices.flatMap(
            seats, (own, slice) -> own.stream().flatMap(seat -> portions(seat, slice)).toList());
    if (portions instanceof Parts.Distributed<Portion> far) {
      return new Parts.Distributed<>(
          far.rdd().groupBy(Portion::key, far.rdd().getNumPartitions()).values().map(this::block));
    }
    return new Parts.Local<>(
        portions.collect().stream().collect(Collectors.groupingBy(Portion::key)).values().stream()
            .map(this::block)
            .toList());
  }

  private Stream<Portion> portions(Seat seat, Slice slice) {
    Lane lane = lanes.get(seat.rollout());
    Grid grid = lane.grid;
    double[] times = new double[seat.to() - seat.from()];
    Arrays.setAll(
        times,
        k ->
            slice.times().length > 0
                ? slice.time(seat.from() + k)
                : (double) (seat.start() + k) * lane.tick);
    Segment all = seat.segment(slice);
    double span = grid.step() * lane.block;
    long first = (long) Math.max(0, (times[0] - grid.margin() - grid.start()) / span);
    long last =
        Math.min(
            (grid.count() - 1) / lane.block,
            (long) ((times[times.length - 1] + grid.margin() - grid.start()) / span));
    return LongStream.rangeClosed(first, last)
        .mapToObj(
            block -> {
              int from = before(times, grid.start() + (double) block * span - grid.margin());
              int to = before(times, grid.start() + (double) (block + 1) * span + grid.margin());
              return new Portion(
                  block,
                  all.slice(all.start() + from, all.start() + to),
                  Arrays.copyOfRange(times, from, to));
            })
        .filter(portion -> portion.times.length > 0);
  }

  /** How many of some rising times come before one. */
  private static int before(double[] times, double time) {
    int place = Arrays.binarySearch(times, time);
    return place >= 0 ? place : -place - 1;
  }

  private Segment block(Iterable<Portion> gathered) {
    List<Portion> portions =
        StreamSupport.stream(gathered.spliterator(), false)
            .sorted(Comparator.comparingLong(each -> each.samples.start()))
            .toList();
    int rollout = portions.get(0).samples.rollout();
    Lane lane = lanes.get(rollout);
    long from = portions.get(0).block * lane.block;
    int points = (int) Math.min(lane.block, lane.grid.count() - from);
    double[] times = portions.stream().flatMapToDouble(each -> Arrays.stream(each.times)).toArray();
    Matrix u = Matrix.join(portions.stream().map(each -> each.samples.u()).toList());
    Matrix y = Matrix.join(portions.stream().map(each -> each.samples.y()).toList());
    return new Segment(
        rollout,
        from,
        rows(
            u.rows(),
            points,
            i -> lane.grid.input(times, u.row(i), from, points, restless.contains(i))),
        rows(y.rows(), points, i -> lane.grid.output(times, y.row(i), from, points)));
  }

  private static Matrix rows(int count, int points, IntFunction<double[]> row) {
    List<double[]> all = IntStream.range(0, count).mapToObj(row).toList();
    return Matrix.of(count, points, (i, k) -> all.get(i)[k]);
  }
}
