package hokalman.internal.structure;

import hokalman.internal.likelihood.Fitted;
import hokalman.internal.likelihood.Form;
import hokalman.internal.likelihood.Polish;
import hokalman.internal.likelihood.Signals;
import hokalman.internal.likelihood.Solution;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Markov;
import hokalman.internal.problem.BadInput;
import hokalman.internal.realize.RealizeOptions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Starts for a search: Ho-Kalman's poles from estimates of the impulse response, and relocated
 * ones.
 */
public final class Seeds {
  /**
   * How a start is ranked: by its score with white noise, or with a noise filter fitted to that.
   */
  private record Seed(Form form, double score) {}

  private record Climbed(Markov estimate, List<Integer> delays) {}

  /** From a start with no resonance in it, more poles than this seldom find their places. */
  private static final int MOST_RELOCATED = 12;

  private final Polish polish;
  private final Leeway leeway;
  private final RealizeOptions options;
  private final double budget;
  private final Set<Climbed> done = new HashSet<>();
  private final List<Seed> white = new ArrayList<>();
  private final List<Seed> coloured = new ArrayList<>();

  /** {@code budget} is the work for each estimate. */
  public Seeds(Signals data, Leeway leeway, RealizeOptions options, double budget) {
    this.polish = new Polish(data, false);
    this.leeway = leeway;
    this.options = options;
    this.budget = budget;
  }

  /**
   * Climbs the orders of an estimate of all the outputs, for those of {@code empty}: after its
   * delays, and after the estimate's own onsets.
   */
  public void add(Markov estimate, Form empty) {
    // Outputs that share their poles can take them from an estimate of any of them.
    List<Integer> rows =
        empty.outputs().size() == 1
            ? empty.outputs()
            : IntStream.range(0, estimate.outputs()).boxed().toList();
    List<Integer> onsets =
        IntStream.range(0, estimate.inputs())
            .mapToObj(j -> Math.min(leeway.longestDelay(), onset(estimate, rows, j)))
            .toList();
    Stream.of(
            empty,
            leeway.orderIsGiven() || Collections.max(onsets) < 2 ? empty : empty.withDelays(onsets))
        .filter(start -> done.add(new Climbed(estimate, start.delays())))
        .forEach(start -> add(estimate, rows, start));
  }

  /** The samples before an input's response first reaches a twentieth of its peak. */
  private static int onset(Markov estimate, List<Integer> rows, int input) {
    double[] sizes =
        IntStream.range(0, estimate.horizon())
            .mapToDouble(
                k -> rows.stream().mapToDouble(i -> Math.abs(estimate.get(k, i, input))).sum())
            .toArray();
    double peak = StatUtils.max(sizes);
    return Math.max(
        0,
        IntStream.range(0, sizes.length).filter(k -> sizes[k] >= peak / 20).findFirst().orElse(0)
            - 1);
  }

  private void add(Markov estimate, List<Integer> rows, Form empty) {
    int latest = Collections.max(empty.delays());
    int horizon = estimate.horizon() - latest;
    if (horizon < Math.max(6, 2 * latest / 3)) {
      return;
    }
    int m = estimate.inputs();
    Markov g =
        new Markov(
            Matrix.of(
                rows.size(),
                m * horizon,
                (i, j) -> estimate.get(j / m + empty.delays().get(j % m), rows.get(i), j % m)),
            m);
    try {
      climb(new Ladder(g, options, leeway.maxOrder()), empty);
    } catch (BadInput | ArithmeticException useless) {
      // An estimate may be all zeros for these outputs, or too short for the order. Others remain.
    }
  }

  /** The best start by either ranking. */
  public List<Form> best() {
    return Stream.of(white, coloured)
        .flatMap(seeds -> seeds.stream().min(Comparator.comparingDouble(Seed::score)).stream())
        .sorted(Comparator.comparingDouble(Seed::score))
        .map(Seed::form)
        .distinct()
        .toList();
  }

  public double work() {
    return polish.work();
  }

  /** Climbs the orders of one output by {@link Relocation}, after the delays of {@code empty}. */
  public void relocate(Form empty) {
    Relocation relocation = new Relocation(polish.data(), empty);
    climb(
        relocation::at,
        order -> order + 1,
        order -> order <= Math.min(leeway.maxOrder(), MOST_RELOCATED) && relocation.work() < budget,
        order -> false);
  }

  private void climb(Ladder ladder, Form empty) {
    climb(
        order ->
            Optional.of(empty.withSections(Forms.sections(ladder.model(order), leeway.stable()))),
        ladder::after,
        order -> order <= ladder.top(),
        ladder::leavesMuch);
  }

  /** Until half as many states again have gained nothing in either ranking. */
  private void climb(
      IntFunction<Optional<Form>> start,
      IntUnaryOperator after,
      IntPredicate exists,
      IntPredicate leavesMuch) {
    double end = polish.work() + budget;
    double lowestWhite = Double.POSITIVE_INFINITY;
    double lowestColoured = Double.POSITIVE_INFINITY;
    int best = 0;
    for (int order = leeway.orderIsGiven() ? leeway.maxOrder() : 1;
        exists.test(order)
            && polish.work() < end
            && (order <= 1.5 * best + 3 || leavesMuch.test(order - 1) || best == 0);
        order = after.applyAsInt(order)) {
      if (start.apply(order).filter(this::rank).isPresent()) {
        double plain = white.get(white.size() - 1).score;
        double filtered = coloured.get(coloured.size() - 1).score;
        best = plain < lowestWhite || filtered < lowestColoured ? order : best;
        lowestWhite = Math.min(lowestWhite, plain);
        lowestColoured = Math.min(lowestColoured, filtered);
      }
    }
  }

  /** Enters a start in both rankings, unless it overflows. */
  private boolean rank(Form form) {
    Fitted fit = polish.solve(form);
    if (!Double.isFinite(fit.score())) {
      return false;
    }
    Solution lean =
        leeway.orderIsGiven() ? fit.solution() : fit.pruned(Math.log(polish.data().samples()));
    List<NoiseSearch.Burg> noise =
        fit.outputs().stream()
            .map(
                output -> NoiseSearch.autoregression(output.sampling().alone(output.residual()), 2))
            .toList();
    white.add(new Seed(lean.form(), lean.score()));
    coloured.add(
        new Seed(
            lean.form().withNoise(noise.stream().map(NoiseSearch.Burg::filter).toList()),
            lean.score() + noise.stream().mapToDouble(NoiseSearch.Burg::score).sum()));
    return true;
  }
}
