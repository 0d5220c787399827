package hokalman.internal.identify;

import hokalman.internal.likelihood.LocalRecords;
import hokalman.internal.subspace.SharedModel;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A block of the records that is held out, from one index to another among all the samples end to
 * end.
 *
 * @param block its number among the blocks of the jackknife
 * @param driven whether any input moves in it. Where none does, a noise model alone can predict all
 *     that the plant does.
 */
record Fold(int block, int from, int to, boolean driven) implements Serializable {
  /** Each fold is scored in halves. The standard error of a comparison comes from their spread. */
  static final int PARTS = 2;

  private static final int FEWEST_SAMPLES = 8;

  /**
   * A block is not held out if it has this share of an input's squared changes, since too little
   * would be left to fit to.
   */
  private static final double MOST_MOVEMENT = 0.7;

  /** The folds of some records; none if they are too short to spare any. */
  static List<Fold> list(LocalRecords data) {
    long samples = data.samples();
    double[] totals =
        Stream.of(data.u()).mapToDouble(u -> 1e-300 + movement(u, 0, u.length)).toArray();
    List<Fold> folds = new ArrayList<>();
    for (int block = 0; block < SharedModel.BLOCKS; block++) {
      int from = (int) (samples * block / SharedModel.BLOCKS);
      int to = (int) (samples * (block + 1) / SharedModel.BLOCKS);
      double share =
          IntStream.range(0, totals.length)
              .mapToDouble(j -> movement(data.u()[j], from, to) / totals[j])
              .max()
              .orElse(0);
      if (to - from >= FEWEST_SAMPLES && share < MOST_MOVEMENT) {
        folds.add(new Fold(block, from, to, share > 0.1 / SharedModel.BLOCKS));
      }
    }
    return folds;
  }

  /**
   * The first sample of a rollout that this fold scores, which is past the fold's end if it scores
   * none. Of a rollout that starts in the fold, the first quarter serves to fit the unknown initial
   * state.
   */
  int firstScored(LocalRecords data, int rollout, boolean fromRest) {
    int start = data.starts()[rollout];
    int end = Math.min(to, data.starts()[rollout + 1]);
    return start < from || fromRest
        ? Math.max(start, from)
        : start + ((start < to ? end : data.starts()[rollout + 1]) - start) / 4;
  }

  /** The first samples of a rollout that its initial state is fitted to; 0 from rest. */
  int fittedSamples(LocalRecords data, int rollout, boolean fromRest) {
    return fromRest ? 0 : Math.max(1, firstScored(data, rollout, false) - data.starts()[rollout]);
  }

  /** For each sample, whether it is held out. */
  boolean[] mask(LocalRecords data, boolean fromRest) {
    boolean[] held = new boolean[data.samples()];
    for (int r = 0; r < data.rollouts(); r++) {
      int first = firstScored(data, r, fromRest);
      Arrays.fill(held, first, Math.max(first, Math.min(to, data.starts()[r + 1])), true);
    }
    return held;
  }

  int part(int sample) {
    return (int) ((long) (sample - from) * PARTS / (to - from));
  }

  /** The sum of an input's squared changes. */
  static double movement(double[] u, int from, int to) {
    double sum = 0;
    for (int t = Math.max(1, from); t < to; t++) {
      sum += (u[t] - u[t - 1]) * (u[t] - u[t - 1]);
    }
    return sum;
  }
}
