package hokalman.internal.io.records;

import hokalman.internal.io.records.Tally.Extent;
import hokalman.internal.io.records.Tally.Sighting;
import hokalman.internal.io.signals.Clock;
import hokalman.internal.io.signals.Hole;
import hokalman.internal.io.signals.Repairs;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * One experiment as it was read, before anything is cut from it. Places count its samples from 0.
 */
final class Recording {
  final Locator locator;
  final String name;
  final String label;

  /** The sample time that its file states, or NaN. */
  final double statedStep;

  /** Its slices, by the place of their first sample. */
  private final NavigableMap<Long, Stored> slices = new TreeMap<>();

  private long length;

  /** A slice, and the lines of its file that other tasks read before it. */
  record Stored(Extent extent, long rowsBefore) {}

  /** The samples of a slice from {@code from} up to but excluding {@code to}, and its own place. */
  record Share(Stored stored, long start, int from, int to) {
    String name() {
      return stored.extent.name();
    }
  }

  /** The samples from {@code from} up to but excluding {@code to}. */
  record Places(long from, long to) {
    long count() {
      return to - from;
    }
  }

  Recording(Locator locator, String label, double statedStep, List<Stored> inOrder) {
    this.locator = locator;
    this.label = label;
    this.name = locator.name() + (label.isEmpty() ? "" : ", rollout " + label);
    this.statedStep = statedStep;
    for (Stored slice : inOrder) {
      slices.put(length, slice);
      length += slice.extent.length();
    }
  }

  long length() {
    return length;
  }

  /** The time of the first sample; NaN without a time column. */
  double firstTime() {
    Clock clock = slices.firstEntry().getValue().extent.clock();
    return clock == null ? Double.NaN : clock.first();
  }

  boolean isTimed() {
    return !Double.isNaN(firstTime());
  }

  /** The samples that the user asked for. */
  Places window(Repairs repairs) {
    return new Places(repairs.from(), Math.min(length, repairs.to()));
  }

  List<Share> shares(Places places) {
    List<Share> shares = new ArrayList<>();
    slices
        .subMap(slices.floorKey(places.from), places.to)
        .forEach(
            (start, slice) ->
                shares.add(
                    new Share(
                        slice,
                        start,
                        (int) Math.max(0, places.from - start),
                        (int) Math.min(slice.extent.length(), places.to - start))));
    return shares;
  }

  /** The holes that reach into a window, in order, each whole though slices divide it. */
  List<Sighting> holes(Places window) {
    List<Sighting> all = new ArrayList<>();
    Map<Integer, Integer> atTheEnd = new HashMap<>();
    slices.forEach(
        (start, slice) -> {
          for (Sighting seen : slice.extent.holes()) {
            Hole hole = seen.hole().at(start + seen.hole().from(), start + seen.hole().to());
            int place = atTheEnd.getOrDefault(hole.channel(), -1);
            if (place >= 0 && all.get(place).hole().goesOnIn(hole)) {
              Sighting begun = all.get(place);
              all.set(place, new Sighting(begun.hole().through(hole), begun.row(), begun.time()));
            } else if (hole.standing() != Hole.Standing.SEQUEL) {
              if (seen.hole().to() == slice.extent.length()) {
                atTheEnd.put(hole.channel(), all.size());
              }
              all.add(new Sighting(hole, seen.row() + slice.rowsBefore, seen.time()));
            }
          }
        });
    return all.stream()
        .filter(seen -> seen.hole().standing() == Hole.Standing.SURE)
        .filter(seen -> seen.hole().to() > window.from && seen.hole().from() < window.to)
        .sorted(Comparator.comparingLong(seen -> seen.hole().from()))
        .toList();
  }
}
