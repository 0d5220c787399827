package hokalman.internal.spectra;

import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the poles of some lines: adds the one that explains most, moves all, and so on. */
final class FractionSearch {
  /** The most poles. Beyond that, the Hankel matrix is the faster way. */
  static final int MOST_POLES = 60;

  /** The most multiplications: some seconds' worth. */
  private static final double BUDGET = 3e10;

  /** No measurement is good to more than 80 dB, and the normal equations hold little more. */
  private static final double EXACT = 1e-4;

  /** So many poles in a row may fail to pay, since two may pay only together. */
  private static final int PATIENCE = 3;

  private final int most;
  private double work;
  private boolean finished = true;

  FractionSearch(int lines) {
    // The lines' numbers are then at least twice the unknowns.
    most = Math.min(2 * MOST_POLES, lines / 2);
  }

  /** Whether the search ended because no further pole paid. */
  boolean finished() {
    return finished;
  }

  /** The weights rest on a fit's errors, so the first round has none. */
  FractionFit run(Weighted lines, List<Fraction> start) {
    FractionFit fit = pruned(grown(new FractionFit(lines, start)));
    for (int round = 0; round < 2 && finished && !isExact(fit); round++) {
      fit = pruned(grown(polished(new FractionFit(fit.lines.reweighted(fit.errors), fit.fractions), 1)));
    }
    return polished(fit, 0.001);
  }

  private FractionFit grown(FractionFit start) {
    FractionFit best = start;
    FractionFit last = start;
    for (int failures = 0; failures < PATIENCE && !isExact(best); ) {
      if (last.order() + 2 > most || work > BUDGET) {
        finished = failures > 0;
        break;
      }
      FractionFit from = last;
      last = candidates(from).stream()
              .map(each -> polished(changed(from, -1, List.of(each)), 1))
              .min(Comparator.comparingDouble(each -> each.cost + (each.order() - from.order()) * price(each)))
              .orElseThrow();
      boolean pays = best.order() == 0 || best.cost - last.cost > (last.order() - best.order()) * price(last);
      best = pays ? last : best;
      failures = pays ? 0 : failures + 1;
    }
    return best;
  }

  /** Drops the poles that do not pay, and tries real ones for the pairs that do not swing. */
  private FractionFit pruned(FractionFit start) {
    FractionFit fit = start;
    for (boolean changed = true; changed && work < BUDGET; ) {
      FractionFit from = fit;
      double price = price(from);
      double[] worth = from.worth();
      // The others may move to make up for a pole, so the least useful get a trial.
      Stream<FractionFit> without =
          IntStream.range(0, worth.length > 1 ? worth.length : 0).boxed()
              .sorted(Comparator.comparingDouble(i -> worth[i]))
              .limit(PATIENCE)
              .map(i -> changed(from, i, List.of()));
      Stream<FractionFit> real =
          IntStream.range(0, worth.length).boxed()
              .filter(i -> from.fractions.get(i).order() == 2 && Math.sin(from.fractions.get(i).angle()) < 0.3 * from.fractions.get(i).decay())
              .flatMap(i -> Stream.of(reals(from.fractions.get(i), 1), reals(from.fractions.get(i), 0.7, 1.4)).map(poles -> changed(from, i, poles)));
      for (Iterator<FractionFit> trials = Stream.concat(without, real).iterator(); trials.hasNext() && fit == from; ) {
        FractionFit trial = polished(trials.next(), 1);
        boolean better = trial.cost - from.cost < (from.order() - trial.order()) * price || (trial.order() < from.order() && isExact(trial));
        fit = better ? trial : from;
      }
      changed = fit != from;
    }
    return fit;
  }

  private static List<Fraction> reals(Fraction pair, double... rates) {
    return DoubleStream.of(rates).mapToObj(rate -> new Fraction(Math.copySign(Math.exp(-rate * pair.decay()), pair.real()), 0)).toList();
  }

  /**
   * What a state must save. Against noise, that is Akaike's price for its residues and Schwarz's
   * for its pole, which was sought everywhere. Errors that run on from line to line are no noise,
   * and any pole takes some of them: it must take its share of what the most poles could.
   */
  private static double price(FractionFit fit) {
    double numbers = (double) fit.errors.rows() * fit.errors.columns();
    double free = Math.max(1, numbers - fit.order() * (fit.errors.columns() + 1.0));
    return fit.cost * ((2 * fit.errors.columns() + 2 * Math.log(numbers)) / free + fit.correlation(k -> 1) * Double.parseDouble(System.getProperty("share", "2")) / MOST_POLES);
  }

  private static boolean isExact(FractionFit fit) {
    return Math.sqrt(fit.cost) <= EXACT * fit.lines.values().scaleRows(fit.lines.weights()).norm();
  }

  private static FractionFit changed(FractionFit fit, int without, List<Fraction> with) {
    return new FractionFit(fit.lines, Stream.concat(IntStream.range(0, fit.fractions.size()).filter(i -> i != without).mapToObj(fit.fractions::get), with.stream()).toList());
  }

  /** Moves the poles until a step saves less than this part of a tenth of a state's price. */
  private FractionFit polished(FractionFit start, double care) {
    FractionFit fit = start;
    double damping = 1e-3;
    for (int step = 0; step < (care < 1 ? 40 : 12) && fit.order() > 0; step++) {
      FractionFit.Slope slope = fit.slope();
      FractionFit next = fit.stepped(slope, damping);
      for (; !(next.cost <= fit.cost) && damping < 1e3; next = fit.stepped(slope, damping)) {
        damping = Math.max(1e-3, 10 * damping);
      }
      work += 4.0 * fit.errors.rows() * (fit.order() + 20) * (fit.order() + fit.errors.columns());
      double saved = fit.cost - next.cost;
      fit = saved > 0 ? next : fit;
      if (!(saved > care * price(fit) / 10)) {
        break;
      }
      damping /= 10;
    }
    return fit;
  }

  /** Of poles of every width, the pair that explains most as it is; and a real one, if that does. */
  private static List<Fraction> candidates(FractionFit fit) {
    double[] angles = fit.lines.angles();
    int count = angles.length;
    List<Fraction> all = new ArrayList<>();
    for (int width = 1; width < count; width *= 3) {
      int first = loudest(fit.errors, width);
      double low = angles[Math.max(0, first - 1)];
      double high = angles[Math.min(count - 1, first + width)];
      all.add(Fraction.pair((high - low) / 4, (angles[first] + angles[first + width - 1]) / 2));
    }
    double top = angles[count - 1];
    for (double beyond : new double[] {0.03, 0.3}) {
      all.add(Fraction.pair(beyond * top / 4, (1 + beyond) * top));
      all.add(Fraction.pair(beyond * angles[1] / 4, (1 - beyond) * angles[0]));
      all.add(new Fraction(beyond - 1, 0));
    }
    for (double decay = angles[1] / 4; decay < 8; decay *= 3) {
      all.add(new Fraction(Math.exp(-decay), 0));
    }
    all.replaceAll(each -> each.resolvedBy(angles));
    Matrix columns = fit.lines.columns(all, false);
    Matrix gram = fit.gramBeyond(columns);
    Matrix pull = columns.transposeTimes(fit.errors);
    double[] gains = new double[all.size()];
    for (int i = 0, at = 0; i < gains.length; at += all.get(i++).order()) {
      int order = all.get(i).order();
      // What rounding leaves of a column that the fit already has must not count.
      Matrix guard = Matrix.identity(order).times(1e-9 * Math.pow(columns.columnRange(at, at + order).norm(), 2));
      Matrix own = pull.rowRange(at, at + order);
      gains[i] = own.dot(Decompositions.solveSemidefinite(gram.block(at, at, order, order).plus(guard), own));
    }
    List<Integer> ranked = IntStream.range(0, gains.length).boxed().sorted(Comparator.comparingDouble(i -> -gains[i])).toList();
    int pair = ranked.stream().filter(i -> all.get(i).order() == 2).findFirst().orElseThrow();
    int real = ranked.stream().filter(i -> all.get(i).order() == 1).findFirst().orElseThrow();
    return 2 * gains[real] > gains[pair] ? List.of(all.get(pair), all.get(real)) : List.of(all.get(pair));
  }

  /** The first of so many lines in a row whose errors have the largest sum. */
  private static int loudest(Matrix errors, int width) {
    int count = errors.rows() / 2;
    double[] power = new double[count - width + 1];
    for (int part = 0; part < 2 * errors.columns(); part++) {
      int first = errors.start(part / 2) + part % 2 * count;
      double sum = 0;
      for (int k = 0; k < count; k++) {
        sum += errors.data()[first + k] - (k >= width ? errors.data()[first + k - width] : 0);
        if (k >= width - 1) {
          power[k - width + 1] += sum * sum;
        }
      }
    }
    return IntStream.range(0, power.length).reduce((a, b) -> power[b] > power[a] ? b : a).orElseThrow();
  }
}
