package hokalman.internal.report;

import java.util.Arrays;

/** Picks the few channels that a page has room for. */
final class Ranking {
  private Ranking() {}

  /** The indices of the {@code most} largest values, largest first. NaN counts as the largest. */
  static int[] largest(double[] values, int most) {
    Integer[] indices = new Integer[values.length];
    for (int i = 0; i < indices.length; i++) {
      indices[i] = i;
    }
    Arrays.sort(indices, (i, j) -> Double.compare(values[j], values[i]));
    int[] largest = new int[Math.min(most, indices.length)];
    for (int i = 0; i < largest.length; i++) {
      largest[i] = indices[i];
    }
    return largest;
  }
}
