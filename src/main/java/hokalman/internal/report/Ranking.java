package hokalman.internal.report;

import java.util.Comparator;
import java.util.stream.IntStream;

/** Picks the few channels that a page has room for. */
final class Ranking {
  private Ranking() {}

  /** The indices of the {@code most} largest values, largest first. NaN counts as the largest. */
  static int[] largest(double[] values, int most) {
    return IntStream.range(0, values.length)
        .boxed()
        .sorted(Comparator.<Integer>comparingDouble(i -> values[i]).reversed())
        .limit(most)
        .mapToInt(i -> i)
        .toArray();
  }
}
