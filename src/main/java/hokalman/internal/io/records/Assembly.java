package hokalman.internal.io.records;

import hokalman.internal.io.records.Recording.Stored;
import hokalman.internal.io.signals.Clock;
import hokalman.internal.io.storage.Names;
import hokalman.internal.io.text.RowFault;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import java.io.Serial;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;

/** Joins the slices that cutters report into recordings. */
final class Assembly {
  final RecordRequest request;
  final Warnings warnings;
  final HoleReport holes;
  final List<Recording> recordings = new ArrayList<>();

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
    this.holes = new HoleReport(request.inputs(), request.outputs());
  }

  /** Adds the rollouts of a file, in its own order, or throws its first fault. */
  void addFile(FilePlan.Cover file, List<Tally> tallies) {
    Map<String, List<Stored>> byRollout = group(file.locator(), tallies, new LinkedHashMap<>());
    if (file.newestFirst()) {
      byRollout.values().forEach(Collections::reverse);
    }
    join(file.locator(), file.sampleTime(), byRollout);
    file.warnings().forEach(warnings::add);
  }

  /**
   * Adds the rollouts of a table in the order of their labels, and their slices in that of time.
   */
  void addTable(Locator table, List<Tally> tallies) {
    Map<String, List<Stored>> byRollout = group(table, tallies, new TreeMap<>(Names.NATURAL_ORDER));
    Function<Stored, Clock> clock = slice -> Objects.requireNonNull(slice.extent().clock());
    for (List<Stored> slices : byRollout.values()) {
      slices.sort(Comparator.comparingDouble(slice -> clock.apply(slice).first()));
      if (Clock.join(slices.stream().map(clock).toList()).shortest().size() < 0) {
        throw new Unsorted(table.name());
      }
    }
    join(table, Double.NaN, byRollout);
  }

  private Map<String, List<Stored>> group(
      Locator source, List<Tally> tallies, Map<String, List<Stored>> byRollout) {
    long rowsBefore = 0;
    for (Tally tally : tallies) {
      Cutter.Ending end = tally.end();
      if (end.fault() != null) {
        throw end.fault() instanceof RowFault fault
            ? fault.in(source.name(), rowsBefore)
            : end.fault();
      }
      for (Tally.Extent slice : tally.extents()) {
        byRollout
            .computeIfAbsent(slice.rollout(), label -> new ArrayList<>())
            .add(new Stored(slice, rowsBefore));
      }
      for (Tally.Sighting seen : end.strays()) {
        holes.add(
            source.name(),
            source,
            new Tally.Sighting(seen.hole(), seen.row() + rowsBefore, seen.time()));
      }
      rowsBefore += end.rows();
      end.warnings().forEach(warnings::add);
    }
    Optional<Tally.Sighting> stray =
        tallies.stream().flatMap(tally -> tally.end().strays().stream()).findFirst();
    if (byRollout.isEmpty() && stray.isPresent()) {
      String shown = stray.get().hole().shown();
      throw new BadInput(
          "%s has no whole row with a time and a rollout%s. Check %s and %s.",
          source.name(),
          shown.isEmpty() ? "" : ": the first has " + shown,
          Setting.TIME,
          Setting.ROLLOUT);
    } else if (byRollout.isEmpty()) {
      throw new BadInput("%s has no samples. Check that it was written whole.", source.name());
    }
    return byRollout;
  }

  private void join(Locator source, double statedStep, Map<String, List<Stored>> byRollout) {
    List<String> lone = new ArrayList<>();
    byRollout.forEach(
        (label, slices) -> {
          Recording recording = new Recording(source, label, statedStep, slices);
          recordings.add(recording);
          if (recording.length() == 1) {
            lone.add("\"" + label + "\"");
          }
        });
    // A slip in one label takes a sample out of its rollout.
    if (byRollout.size() > 1 && !lone.isEmpty()) {
      warnings.add(
          Concern.SAMPLES,
          "%s has rollouts of a single sample: %s. Check the spelling in the %s column.",
          source.name(),
          Names.list(lone),
          Setting.ROLLOUT);
    }
  }
}
