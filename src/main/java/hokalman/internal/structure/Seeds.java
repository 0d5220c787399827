package hokalman.internal.structure;

import hokalman.internal.likelihood.Arma;
import hokalman.internal.likelihood.Fitted;
import hokalman.internal.likelihood.Form;
import hokalman.internal.likelihood.OutputFit;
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
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;

/** Starts for a search: Ho-Kalman's poles from estimates of the impulse response. */
public final class Seeds {
  /**
   * How a start is ranked: by its score with white noise, or with a noise filter fitted to that.
   */
  private record Seed(Form form, double score) {}

  private record Source(Markov estimate, List<Integer> delays) {}

  private final Polish polish;
  private final Leeway leeway;
  private final RealizeOptions options;
  private final double budget;
  private final Set<Source> done = new HashSet<>();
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
   * Climbs the orders of an estimate of all the outputs, for those of {@code empty}, after its
   * delays.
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
        .filter(start -> done.add(new Source(estimate, start.delays())))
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
        .filter(seed -> Double.isFinite(seed.score))
        .sorted(Comparator.comparingDouble(Seed::score))
        .map(Seed::form)
        .distinct()
        .toList();
  }

  public double work() {
    return polish.work();
  }

  private void climb(Ladder ladder, Form empty) {
    double end = polish.work() + budget;
    double lowest = Double.POSITIVE_INFINITY;
    int best = 0;
    for (int order = leeway.orderIsGiven() ? leeway.maxOrder() : 1;
        order <= ladder.top()
            && polish.work() < end
            && (order <= 1.5 * best + 3 || ladder.leavesMuch(order - 1) || best == 0);
        order = ladder.after(order)) {
      Form form = empty.withSections(Forms.sections(ladder.model(order), leeway.stable()));
      Fitted fit = polish.solve(form);
      Solution lean =
          leeway.orderIsGiven() ? fit.solution() : fit.pruned(Math.log(polish.data().samples()));
      form = lean.form();
      white.add(new Seed(form, lean.score()));
      double score = lean.score();
      List<Arma> noise = new ArrayList<>();
      for (OutputFit output : Double.isFinite(score) ? fit.outputs() : List.<OutputFit>of()) {
        NoiseSearch.Burg found =
            NoiseSearch.autoregression(output.sampling().alone(output.residual()), 2);
        noise.add(found.filter());
        score += found.score();
      }
      coloured.add(new Seed(form.withNoise(noise), score));
      if (score < lowest
          || lean.score()
              < white.stream().limit(white.size() - 1L).mapToDouble(Seed::score).min().orElse(0)) {
        best = order;
      }
      lowest = Math.min(lowest, score);
    }
  }
}
