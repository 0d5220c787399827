package hokalman.internal.identify;

import hokalman.internal.likelihood.Signals;
import hokalman.internal.records.Records;
import hokalman.internal.records.Segment;
import hokalman.internal.records.Segments;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A stretch of the excerpt that is held out, as places among all its samples end to end.
 *
 * @param training the other samples, cut into rollouts of their own
 * @param signals the whole excerpt, in which the held-out samples do not count
 */
record Fold(int from, int to, Records training, Signals signals) implements Serializable {
  static final int COUNT = 4;

  /**
   * Blocks in all the folds together. The standard error of a comparison comes from their spread.
   */
  static final int BLOCKS = 16;

  /**
   * Up to {@code most} quarters, those in which the inputs move most. One that holds most of their
   * movement would leave too little to learn from, and is passed over.
   */
  static List<Fold> list(Bench bench, int most) {
    Signals data = bench.signals();
    int samples = data.samples();
    return IntStream.range(0, COUNT)
        .map(k -> COUNT - 1 - k)
        .mapToObj(k -> of(bench, samples * k / COUNT, samples * (k + 1) / COUNT))
        .filter(
            fold ->
                fold.to - fold.from >= BLOCKS
                    && 2 * fold.training.samples() >= samples
                    && fold.movement().max().orElse(0) < 0.7)
        .sorted(
            Comparator.comparingDouble(
                fold -> -Math.min(0.7 / COUNT, fold.movement().average().orElse(0))))
        .limit(most)
        .toList();
  }

  /** For records too short to spare any: every sample is both learnt from and scored. */
  static Fold none(Bench bench) {
    return new Fold(0, bench.signals().samples(), bench.records(), bench.signals());
  }

  boolean holdsOut() {
    return training.samples() < signals.samples();
  }

  /** Whether a sample is scored. */
  boolean scores(int sample, int output, Signals all) {
    return sample >= from
        && sample < to
        && all.counted()[output][sample]
        && !(holdsOut() && signals.counted()[output][sample]);
  }

  private static Fold of(Bench bench, int from, int to) {
    Signals data = bench.signals();
    boolean fromRest = bench.estimate().zeroInitialState();
    boolean[] counts = new boolean[data.samples()];
    List<Segment> kept = new ArrayList<>();
    List<Records.Rollout> rollouts = new ArrayList<>();
    for (Segment rollout : bench.records().segments().collect()) {
      int start = data.starts()[rollout.rollout()];
      int end = start + rollout.length();
      // An unknown initial state is fitted to the first samples, so these count for that.
      int scored =
          Math.min(
              end,
              start < from || fromRest
                  ? Math.max(start, from)
                  : start + (Math.min(end, to) - start) / 4);
      Arrays.fill(counts, start, end, true);
      Arrays.fill(
          counts,
          Math.max(start, scored),
          Math.max(Math.max(start, scored), Math.min(end, to)),
          false);
      for (Segment piece :
          List.of(rollout.slice(0, from - start), rollout.slice(to - start, rollout.length()))) {
        if (piece.length() > 0 && !(fromRest && piece.start() > 0)) {
          kept.add(new Segment(kept.size(), 0, piece.u(), piece.y()));
          rollouts.add(new Records.Rollout(bench.records().name(), piece.length()));
        }
      }
    }
    return new Fold(
        from,
        to,
        new Records(bench.records().channels(), rollouts, Segments.local(kept)),
        data.counting(t -> counts[t]));
  }

  /**
   * Whether any input moves here. Where none does, a noise model can predict all that the plant
   * does.
   */
  boolean isDriven() {
    return movement().anyMatch(share -> share > 0.1 / COUNT);
  }

  /** For each input, the share of its squared changes that lies here. */
  private DoubleStream movement() {
    return Stream.of(signals.u())
        .mapToDouble(u -> movement(u, from, to) / (1e-300 + movement(u, 0, u.length)));
  }

  static double movement(double[] u, int from, int to) {
    return IntStream.range(Math.max(1, from), to)
        .mapToDouble(t -> (u[t] - u[t - 1]) * (u[t] - u[t - 1]))
        .sum();
  }
}
