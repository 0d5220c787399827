package hokalman.internal.io.records;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import hokalman.internal.io.records.Cutter.Extent;
import hokalman.internal.io.records.Cutter.Tally;
import hokalman.internal.io.signals.Clock;
import hokalman.internal.io.signals.SampleTimes;
import hokalman.internal.io.storage.Names;
import hokalman.internal.io.text.RowFault;
import hokalman.internal.model.Channels;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.Records;
import hokalman.internal.records.Segment;
import hokalman.internal.records.Segments;
import java.io.Serial;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Joins the slices that cutters report into rollouts, and checks their times. */
final class Assembly {
  final RecordRequest request;

  /** By the slices' names. */
  final Map<String, Seat> seats = new HashMap<>();

  private final List<Records.Rollout> rollouts = new ArrayList<>();
  private final SampleTimes times = new SampleTimes();

  private final Warnings warnings;

  /** Where a slice belongs. */
  @DefaultSerializer(JavaSerializer.class)
  record Seat(int rollout, long start) implements Serializable {}

  /** The rows of a table must be sorted by time, and read again. */
  static final class Unsorted extends BadInput {
    @Serial private static final long serialVersionUID = 1;

    Unsorted(String table) {
      super("%s changed while it was being sorted by time. Read it again.", table);
    }
  }

  /** The request has the channels' names. */
  Assembly(RecordRequest request, Warnings warnings) {
    this.request = request;
    this.warnings = warnings;
  }

  /** Adds the rollouts of a file, in its own order, or throws its first fault. */
  void addFile(FilePlan file, List<Tally> tallies) {
    Map<String, List<Extent>> byRollout = group(file.path(), tallies, new LinkedHashMap<>());
    file.warnings().forEach(warnings::add);
    times.state(file.path(), file.sampleTime());
    seat(file.path(), byRollout);
  }

  /**
   * Adds the rollouts of a table in the order of their labels, and their slices in that of time.
   */
  void addTable(String table, List<Tally> tallies) {
    Map<String, List<Extent>> byRollout = group(table, tallies, new TreeMap<>(Names.NATURAL_ORDER));
    for (List<Extent> slices : byRollout.values()) {
      slices.sort(
          Comparator.comparingDouble(slice -> Objects.requireNonNull(slice.clock()).first()));
      if (clock(slices).orElseThrow().shortest().size() < 0) {
        throw new Unsorted(table);
      }
    }
    seat(table, byRollout);
  }

  private Map<String, List<Extent>> group(
      String path, List<Tally> tallies, Map<String, List<Extent>> byRollout) {
    long rowsBefore = 0;
    for (Tally tally : tallies) {
      if (tally.fault() != null) {
        throw tally.fault() instanceof RowFault fault ? fault.in(path, rowsBefore) : tally.fault();
      }
      for (Extent slice : tally.extents()) {
        Clock clock = slice.clock() == null ? null : slice.clock().after(rowsBefore);
        byRollout
            .computeIfAbsent(slice.rollout(), label -> new ArrayList<>())
            .add(new Extent(slice.name(), slice.rollout(), slice.length(), clock));
      }
      rowsBefore += tally.rows();
      tally.warnings().forEach(warnings::add);
    }
    if (byRollout.isEmpty()) {
      throw new BadInput("%s has no samples. Check that it was written whole.", path);
    }
    return byRollout;
  }

  private void seat(String path, Map<String, List<Extent>> byRollout) {
    // A slip in one label takes a sample out of its rollout.
    List<String> lone =
        byRollout.entrySet().stream()
            .filter(rollout -> rollout.getValue().stream().mapToLong(Extent::length).sum() == 1)
            .map(rollout -> "\"" + rollout.getKey() + "\"")
            .toList();
    if (byRollout.size() > 1 && !lone.isEmpty()) {
      warnings.add(
          Concern.SAMPLES,
          "%s has rollouts of a single sample: %s. Check the spelling in the %s column.",
          path,
          Names.list(lone),
          Setting.ROLLOUT);
    }
    byRollout.forEach(
        (label, slices) -> {
          String name = path + (label.isEmpty() ? "" : ", rollout " + label);
          long length = 0;
          for (Extent slice : slices) {
            seats.put(slice.name(), new Seat(rollouts.size(), length));
            length += slice.length();
          }
          clock(slices).ifPresent(clock -> times.measure(name, clock));
          rollouts.add(new Records.Rollout(name, length));
        });
  }

  private static Optional<Clock> clock(List<Extent> slices) {
    return slices.stream().flatMap(slice -> Stream.ofNullable(slice.clock())).reduce(Clock::then);
  }

  static Segment segment(Cutter.Slice slice, Map<String, Seat> seats) {
    Seat seat = seats.get(slice.name());
    if (seat == null) {
      throw new IllegalStateException("the records changed while they were being read");
    }
    return new Segment(seat.rollout(), seat.start(), slice.u(), slice.y());
  }

  /** Asks for the segments last, so that none are stored for records that are refused. */
  Records records(Supplier<Segments> segments) {
    Double dt = request.options().dt();
    Channels channels = times.channels(request.inputs(), request.outputs(), dt, warnings);
    return new Records(channels, rollouts, segments.get());
  }
}
