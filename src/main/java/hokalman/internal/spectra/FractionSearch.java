package hokalman.internal.spectra;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the poles of a frequency response by stepwise selection. It adds the pole that lowers the
 * cost most, refits all the poles, and in the end drops those whose Wald statistic is below their
 * {@link #penalty}.
 */
final class FractionSearch {
  /** The most poles. Beyond that, the Hankel matrix is the faster way. */
  static final int MOST_POLES = 60;

  /** The budget in multiplications, which takes a few seconds. */
  private static final double BUDGET = 3e10;

  /**
   * A fit with this relative error counts as exact. No measurement has more than 80 dB of range,
   * and the normal equations resolve little more.
   */
  static final double EXACT = 1e-4;

  /**
   * The search ends after this many useless poles in a row, since two may be useful only together.
   */
  private static final int MAX_AUTOMATIC = 3;

  private final int most;
  private double work;
  private boolean finished = true;
  private boolean mergedPeaks;
  private List<Double> dropped = List.of();

  FractionSearch(int lines) {
    // This leaves at least two real equations for each unknown.
    most = Math.min(2 * MOST_POLES, lines / 2);
  }

  /** Whether the search ended because no further pole was significant, and not at a limit. */
  boolean finished() {
    return finished;
  }

  /**
   * First gives each peak one pole, and then lets poles overlap, up to about twice the first order.
   * The second fit may only be following a distortion, as when a roving sensor's mass shifts every
   * mode from channel to channel. If it reaches its limit, it is kept only if it mostly adds new
   * peaks, and then goes on to twice its own visible order.
   */
  FractionFit run(WeightedLines lines) {
    FractionFit single = selectedAndReweighted(new FractionFit(lines, List.of()), false, most);
    if (!finished) {
      return single;
    }
    int highest = limit(single.fractions);
    FractionFit split = selectedAndReweighted(single, true, highest);
    boolean clustered = !finished && !PeakCount.of(split).addsPeaksTo(PeakCount.of(single));
    if (!finished && !clustered) {
      int raised = limit(new Visibility(split).fractions());
      if (raised > highest) {
        split = selectedAndReweighted(split, true, raised);
        clustered = !PeakCount.of(split).addsPeaksTo(PeakCount.of(single));
      }
    }
    finished = true;
    mergedPeaks = clustered && split.cost < single.cost / 2;
    return optimized(withoutTones(clustered ? single : split), 0.001);
  }

  private int limit(List<PartialFraction> poles) {
    return Math.min(most, 2 * PartialFraction.order(poles) + 2 * MAX_AUTOMATIC);
  }

  /**
   * Alternates between estimating the weights from the errors and selecting the poles, as in
   * iteratively reweighted least squares.
   */
  private FractionFit selectedAndReweighted(FractionFit start, boolean overlapping, int highest) {
    FractionFit fit = pruned(grown(start, overlapping, highest));
    for (int round = 0; round < 2 && finished && !isExact(fit); round++) {
      FractionFit weighted =
          optimized(new FractionFit(fit.lines.reweighted(fit.errors), fit.fractions), 1);
      fit = pruned(grown(weighted, overlapping, highest));
    }
    return fit;
  }

  /** Removes the poles that fit hum or outliers, and the lines around them. */
  private FractionFit withoutTones(FractionFit fit) {
    Map<Boolean, List<PartialFraction>> tones =
        IntStream.range(0, fit.fractions.size())
            .boxed()
            .collect(
                Collectors.partitioningBy(
                    fit::isTone, Collectors.mapping(fit.fractions::get, Collectors.toList())));
    List<PartialFraction> kept = tones.getOrDefault(false, List.of());
    if (kept.isEmpty()) {
      return fit;
    }
    dropped =
        tones.getOrDefault(true, List.of()).stream().map(PartialFraction::angle).sorted().toList();
    return new FractionFit(fit.lines.without(tones.getOrDefault(true, List.of())), kept);
  }

  /** The angles of the hum and the outliers that were left out. */
  List<Double> tones() {
    return dropped;
  }

  /** Whether peaks that differ between the channels were given one pole each. */
  boolean mergedPeaks() {
    return mergedPeaks;
  }

  private FractionFit grown(FractionFit start, boolean overlapping, int highest) {
    FractionFit best = start;
    FractionFit last = start;
    List<PartialFraction> barred = new ArrayList<>();
    for (int failures = 0; failures < MAX_AUTOMATIC && !isExact(best); ) {
      if (last.order() + 2 > highest || work > BUDGET) {
        finished &= failures > 0;
        break;
      }
      if (overlapping && failures == 0 && best != start) {
        // Until a close mode is found, its misfit is taken for noise and distorts the weights. So
        // they are estimated again.
        best = optimized(new FractionFit(best.lines.reweighted(best.errors), best.fractions), 1);
        last = best;
      }
      FractionFit from = last;
      List<PartialFraction> candidates =
          CandidatePoles.of(
              from,
              overlapping
                  ? List.of()
                  : Stream.concat(from.fractions.stream(), barred.stream()).toList());
      FractionFit next =
          candidates.stream()
              .map(each -> optimized(changed(from, -1, List.of(each)), 1))
              .min(
                  Comparator.comparingDouble(
                      each -> each.cost + (each.order() - from.order()) * penalty(each)))
              .orElseThrow();
      if (!overlapping && next.overlaps() > from.overlaps()) {
        barred.addAll(candidates);
        failures++;
      } else {
        last = next;
        boolean significant =
            best.order() == 0
                || best.cost - last.cost > (last.order() - best.order()) * penalty(last);
        best = significant ? last : best;
        failures = significant ? 0 : failures + 1;
      }
    }
    return best;
  }

  /**
   * Drops the poles that are not significant, and tries real poles in place of heavily damped
   * pairs.
   */
  private FractionFit pruned(FractionFit start) {
    FractionFit fit = start;
    for (boolean changed = true; changed && work < BUDGET; ) {
      FractionFit from = fit;
      double penalty = penalty(from);
      double[] wald = from.wald();
      // The other poles may move to make up for one, so the least significant ones are each dropped
      // on trial.
      Stream<FractionFit> without =
          IntStream.range(0, wald.length > 1 ? wald.length : 0)
              .boxed()
              .sorted(Comparator.comparingDouble(i -> wald[i]))
              .limit(MAX_AUTOMATIC)
              .map(i -> changed(from, i, List.of()));
      Stream<FractionFit> real =
          IntStream.range(0, wald.length)
              .boxed()
              .filter(
                  i ->
                      from.fractions.get(i).order() == 2
                          && Math.sin(from.fractions.get(i).angle())
                              < 0.3 * from.fractions.get(i).decay())
              .flatMap(
                  i ->
                      Stream.of(
                              reals(from.fractions.get(i), 1),
                              reals(from.fractions.get(i), 0.7, 1.4))
                          .map(poles -> changed(from, i, poles)));
      for (Iterator<FractionFit> trials = Stream.concat(without, real).iterator();
          trials.hasNext() && fit == from; ) {
        FractionFit trial = optimized(trials.next(), 1);
        boolean better =
            trial.cost - from.cost < (from.order() - trial.order()) * penalty
                || (trial.order() < from.order() && isExact(trial));
        fit = better ? trial : from;
      }
      changed = fit != from;
    }
    return fit;
  }

  private static List<PartialFraction> reals(PartialFraction pair, double... rates) {
    return DoubleStream.of(rates)
        .mapToObj(
            rate ->
                new PartialFraction(Math.copySign(Math.exp(-rate * pair.decay()), pair.real()), 0))
        .toList();
  }

  /**
   * The fall of the cost that a state must give. For white errors it is Akaike's penalty for the
   * residues, and Schwarz's for the pole, which was searched for. Correlated errors are a misfit of
   * which any pole removes a part, so the penalty then rises by up to twice an even share among
   * {@link #MOST_POLES}.
   */
  static double penalty(FractionFit fit) {
    double numbers = (double) fit.errors.rows() * fit.errors.columns();
    double free = Math.max(1, numbers - fit.order() * (fit.errors.columns() + 1.0));
    return fit.cost
        * ((2 * fit.errors.columns() + 2 * Math.log(numbers)) / free
            + fit.correlation(k -> 1) * 2 / MOST_POLES);
  }

  private static boolean isExact(FractionFit fit) {
    return Math.sqrt(fit.cost) <= EXACT * fit.lines.values().scaleRows(fit.lines.weights()).norm();
  }

  private static FractionFit changed(FractionFit fit, int without, List<PartialFraction> with) {
    return new FractionFit(
        fit.lines,
        Stream.concat(
                IntStream.range(0, fit.fractions.size())
                    .filter(i -> i != without)
                    .mapToObj(fit.fractions::get),
                with.stream())
            .toList());
  }

  /**
   * Takes Levenberg-Marquardt steps until one gains less than {@code tolerance} times a tenth of a
   * state's penalty.
   */
  FractionFit optimized(FractionFit start, double tolerance) {
    FractionFit fit = start;
    double damping = 1e-3;
    for (int step = 0; step < (tolerance < 1 ? 40 : 12) && fit.order() > 0; step++) {
      FractionFit.Slope slope = fit.slope();
      FractionFit next = fit.stepped(slope, damping);
      for (; !(next.cost <= fit.cost) && damping < 1e3; next = fit.stepped(slope, damping)) {
        damping = Math.max(1e-3, 10 * damping);
      }
      work += 4.0 * fit.errors.rows() * (fit.order() + 20) * (fit.order() + fit.errors.columns());
      double saved = fit.cost - next.cost;
      fit = saved > 0 ? next : fit;
      if (!(saved > tolerance * penalty(fit) / 10)) {
        break;
      }
      damping /= 10;
    }
    return fit;
  }
}
