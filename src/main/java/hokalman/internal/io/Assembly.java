package hokalman.internal.io;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import hokalman.internal.io.text.RowFault;
import hokalman.internal.model.Channels;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.Records;
import hokalman.internal.records.Segment;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Joins the pieces that parts report into rollouts, and checks their times. */
final class Assembly {
  private final List<Records.Rollout> rollouts = new ArrayList<>();
  private final HashMap<Key, Place> places = new HashMap<>();
  private final SampleTimes times = new SampleTimes();
  private final Warnings warnings;

  /** Names a piece. */
  @DefaultSerializer(JavaSerializer.class)
  record Key(int part, int index) implements Serializable {}

  /** Where a piece belongs. */
  @DefaultSerializer(JavaSerializer.class)
  record Place(int rollout, long start) implements Serializable {}

  private record Entry(Key key, int length, @Nullable Clock clock) {}

  Assembly(Warnings warnings) {
    this.warnings = warnings;
  }

  /**
   * Adds the rollouts of one table, or throws its first fault.
   *
   * @param byTime whether the pieces are to be put in the order of their times, and the rollouts in
   *     that of their labels
   */
  void add(FilePlan table, List<Pieces.Report> reports, boolean byTime) {
    Map<String, List<Entry>> byRollout =
        byTime ? new TreeMap<>(Names.NATURAL_ORDER) : new LinkedHashMap<>();
    long rowsBefore = 0;
    for (Pieces.Report report : reports) {
      if (report.fault() != null) {
        throw report.fault() instanceof RowFault fault
            ? fault.in(table.path(), rowsBefore)
            : report.fault();
      }
      for (int i = 0; i < report.spans().size(); i++) {
        Pieces.Span span = report.spans().get(i);
        Clock clock = span.clock() == null ? null : span.clock().after(rowsBefore);
        byRollout
            .computeIfAbsent(span.rollout(), label -> new ArrayList<>())
            .add(new Entry(new Key(report.part(), i), span.length(), clock));
      }
      rowsBefore += report.rowsPassed();
      report.remarks().forEach(remark -> warnings.add(Concern.READING, "%s", remark));
    }
    if (byRollout.isEmpty()) {
      throw new BadInput("%s has no samples. Check that it was written whole.", table.path());
    }
    table.remarks().forEach(remark -> warnings.add(Concern.READING, "%s", remark));
    times.state(table.path(), table.sampleTime());
    warnOfStrayLabels(table.path(), byRollout);
    byRollout.forEach(
        (label, entries) -> {
          if (byTime) {
            entries.sort(
                Comparator.comparingDouble(entry -> Objects.requireNonNull(entry.clock()).first()));
          }
          addRollout(table.path() + (label.isEmpty() ? "" : ", rollout " + label), entries);
        });
  }

  /** A slip in one label takes a sample out of its rollout. */
  private void warnOfStrayLabels(String path, Map<String, List<Entry>> byRollout) {
    List<String> lone =
        byRollout.entrySet().stream()
            .filter(rollout -> rollout.getValue().stream().mapToLong(Entry::length).sum() == 1)
            .map(rollout -> "\"" + rollout.getKey() + "\"")
            .toList();
    if (byRollout.size() > 1 && !lone.isEmpty()) {
      warnings.add(
          Concern.READING,
          "%s has rollouts of a single sample: %s. Check the spelling in the --rollout column.",
          path,
          Names.list(lone));
    }
  }

  private void addRollout(String name, List<Entry> entries) {
    long length = 0;
    for (Entry entry : entries) {
      places.put(entry.key(), new Place(rollouts.size(), length));
      length += entry.length();
    }
    entries.stream()
        .flatMap(entry -> Stream.ofNullable(entry.clock()))
        .reduce(Clock::then)
        .ifPresent(clock -> times.measure(name, clock));
    rollouts.add(new Records.Rollout(name, length));
  }

  /** A map that can be broadcast. */
  Map<Key, Place> places() {
    return places;
  }

  static Segment segment(Pieces.Piece piece, Map<Key, Place> places) {
    Place place = places.get(new Key(piece.part(), piece.index()));
    if (place == null) {
      throw new IllegalStateException("the records changed while they were being read");
    }
    return new Segment(place.rollout(), place.start(), piece.u(), piece.y());
  }

  List<Records.Rollout> rollouts() {
    return rollouts;
  }

  Channels channels(Selection selection, @Nullable Double dt) {
    return times.channels(selection.inputs(), selection.outputs(), dt, warnings);
  }
}
