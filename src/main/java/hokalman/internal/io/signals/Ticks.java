package hokalman.internal.io.signals;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/**
 * Sorts the steps of a clock that are not the usual one. A late tick has lost no sample. A break is
 * a gap, a repeat or a step back, after which the samples do not follow on.
 *
 * @param late the first step of each late tick
 */
public record Ticks(List<OddStep> late, List<OddStep> breaks) {
  public static final Ticks NONE = new Ticks(List.of(), List.of());

  /** On a new grid, no step of more than this many is bridged, unless the rate has changed. */
  public static final double BRIDGED = 5;

  /** So many long steps in a row are a slower rate. */
  private static final int A_RATE = 3;

  /** A step, and the place of the sample that it leads to. */
  public record OddStep(long place, Clock.Step step) implements Serializable {}

  /** For samples that stay as they are. {@code odd} is in the order of time. */
  public static Ticks of(List<OddStep> odd, Clock clock) {
    Ticks sorted = new Ticks(new ArrayList<>(), new ArrayList<>());
    for (int i = 0; i < odd.size(); i++) {
      OddStep tick = odd.get(i);
      double size = tick.step.size();
      double next =
          i + 1 < odd.size() && odd.get(i + 1).place == tick.place + 1
              ? odd.get(i + 1).step.size()
              : 0;
      boolean madeUp =
          Math.min(size, next) > 0
              && Math.abs(size + next - 2 * clock.usual()) <= 2 * clock.slack();
      (madeUp || Math.abs(size / clock.usual() - 1) < 0.5 ? sorted.late : sorted.breaks).add(tick);
      i += madeUp ? 1 : 0;
    }
    return sorted;
  }

  /**
   * For samples that go on a new grid. {@code odd} has the steps back, and those too long to
   * bridge.
   */
  public static Ticks ofResampled(List<OddStep> odd) {
    List<OddStep> breaks = new ArrayList<>();
    for (int from = 0, to; from < odd.size(); from = to) {
      to = from + 1;
      while (to < odd.size() && odd.get(to).place == odd.get(to - 1).place + 1) {
        to++;
      }
      boolean rate = to - from >= A_RATE;
      odd.subList(from, to).stream()
          .filter(tick -> !rate || tick.step.size() < 0)
          .forEach(breaks::add);
    }
    return new Ticks(List.of(), breaks);
  }

  /** Each late tick is off by less than half a step, so one in 200 leaves the rate within 0.25%. */
  public boolean areFewLate(Clock clock) {
    return late.size() <= 1 + clock.count() / 200;
  }
}
