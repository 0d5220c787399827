package hokalman.internal.identify;

import hokalman.internal.assess.ResidualTests;
import hokalman.internal.assess.Scatter;
import hokalman.internal.likelihood.Arma;
import hokalman.internal.likelihood.Fitted;
import hokalman.internal.likelihood.Form;
import hokalman.internal.likelihood.OutputFit;
import hokalman.internal.likelihood.Polish;
import hokalman.internal.likelihood.Section;
import hokalman.internal.likelihood.Signals;
import hokalman.internal.likelihood.Solution;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Simulator;
import hokalman.internal.structure.FormSearch;
import hokalman.internal.structure.Leeway;
import hokalman.internal.structure.NoiseSearch;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * The last step for one group of outputs, on all the samples that the driver holds: its final
 * polish, its standard errors, its noise model and the tests of its errors.
 *
 * @param offsets for each of the group's outputs, in scaled channels
 * @param errors likewise: what the noise model leaves, by sample
 * @param assumesRest whether the inputs' effect is known only if the rollouts started from rest
 * @param mayLeak whether a slow lag would do as well as its integrator
 */
@SuppressWarnings("ArrayRecordComponent")
record Finish(
    Solution solution,
    Scatter scatter,
    List<Double> offsets,
    List<Arma> noise,
    double[][] errors,
    List<ResidualTests> tests,
    boolean assumesRest,
    boolean mayLeak)
    implements Serializable {
  /** The work of the last polish, about ten seconds. It is what large records are worth. */
  private static final double BUDGET = 1.5e9;

  /** With this many quiet samples before the inputs act, a rest is seen and not assumed. */
  private static final int QUIET = 3;

  /** How a form came about. */
  enum Origin {
    LIKELIHOOD,
    SIMULATION,
    HO_KALMAN
  }

  /** A form to finish, with its rivals on the excerpt. */
  record Finalist(Form form, Origin origin, List<Solution> rivals, double score)
      implements Serializable {}

  /** Whether a form's errors can be had on these signals. */
  static boolean affords(Form form, Signals data) {
    return Polish.fits(form, data.samples()) && Polish.cost(form, data.samples()) <= BUDGET / 2;
  }

  /**
   * {@code larger} says that the bench has more samples than the form was found on. Empty if it
   * overflows.
   */
  static Optional<Finish> of(Bench bench, Finalist entry, boolean larger) {
    Signals data = bench.signals();
    double cost = Polish.cost(entry.form, data.samples());
    Polish polish = new Polish(data, !entry.form.grows() && !entry.form.integrates());
    Fitted fit;
    List<Solution> rivals;
    if (larger && entry.origin == Origin.LIKELIHOOD) {
      FormSearch search =
          new FormSearch(
                  data,
                  bench.leeway(),
                  entry.form,
                  Math.min(BUDGET, Likeliest.BUDGET / 2 + 6 * cost))
              .descend()
              .complete();
      fit = search.best();
      rivals = search.tried();
    } else {
      fit =
          larger && entry.origin == Origin.SIMULATION
              ? polish.run(entry.form, (int) Math.min(8, BUDGET / cost), Double.POSITIVE_INFINITY)
              : polish.solve(entry.form);
      double shift = fit.score() - entry.score;
      rivals =
          entry.rivals.stream()
              .map(rival -> new Solution(rival.form(), rival.weights(), rival.score() + shift))
              .toList();
    }
    if (!Double.isFinite(fit.score())) {
      return Optional.empty();
    }
    Form form = fit.form();
    List<Arma> noise =
        entry.origin == Origin.LIKELIHOOD
            ? form.noise()
            : fit.outputs().stream()
                .map(output -> NoiseSearch.quick(output.sampling(), output.residual()))
                .toList();
    List<OutputFit> whitened =
        entry.origin == Origin.LIKELIHOOD ? fit.outputs() : whitened(fit, noise);
    Solution solution = fit.solution();
    return Optional.of(
        new Finish(
            solution,
            Scatter.of(polish, solution, rivals, entry.origin != Origin.HO_KALMAN),
            offsets(data, fit, solution),
            // A held output's filter is of a slower rate than the model's.
            IntStream.range(0, noise.size())
                .mapToObj(i -> whitened.get(i).sampling().stride() == 1 ? noise.get(i) : Arma.WHITE)
                .toList(),
            whitened.stream()
                .map(output -> output.sampling().spread(output.errors()))
                .toArray(double[][]::new),
            ResidualTests.of(data, new Fitted(form, whitened, fit.score())),
            !bench.estimate().zeroInitialState() && assumesRest(polish, fit, bench.leeway()),
            form.integrates()
                && rivals.stream().anyMatch(rival -> isSlowLag(rival, solution, data))));
  }

  private static List<OutputFit> whitened(Fitted fit, List<Arma> noise) {
    return IntStream.range(0, noise.size())
        .mapToObj(i -> fit.outputs().get(i).whitened(noise.get(i)))
        .toList();
  }

  /** A drifting noise takes the offset for its own, so the residual's mean is put back. */
  private static List<Double> offsets(Signals data, Fitted fit, Solution solution) {
    Form form = fit.form();
    if (form.outputs().size() > 1
        && form.rest().isEmpty()
        && !form.integrates()
        && form.sections().stream()
            .anyMatch(section -> !section.rings() && isEndless(section, data))) {
      // Each output has a free response of its own, which such a pole makes one with its offset.
      Matrix forced =
          new Simulator(solution.core())
              .run(Matrix.ofRows(data.u()), Matrix.zeros(form.order(), 1));
      return IntStream.range(0, forced.rows())
          .mapToObj(
              i ->
                  form.offsets()
                      ? StatUtils.meanDifference(data.y()[form.outputs().get(i)], forced.row(i))
                      : 0)
          .toList();
    }
    return IntStream.range(0, form.outputs().size())
        .mapToObj(
            i ->
                solution.ramps()
                    ? data.y()[form.outputs().get(i)][0]
                    : solution.level(i)
                        + (form.offsets() && form.noise().get(i).size() > 0
                            ? StatUtils.mean(fit.outputs().get(i).residual())
                            : 0))
        .toList();
  }

  /** A blow at the first sample sets off what an initial state would, and leaves no other trace. */
  private static boolean assumesRest(Polish polish, Fitted fit, Leeway leeway) {
    Signals data = polish.data();
    Form form = fit.form();
    int lead = Math.max(0, QUIET - Collections.min(form.delays()));
    double[][] u = data.u();
    boolean movesAtOnce =
        Stream.of(u)
            .allMatch(
                input ->
                    IntStream.range(0, data.rollouts())
                        .allMatch(
                            r -> {
                              int start = data.starts()[r];
                              double[] own = Arrays.copyOfRange(input, start, data.starts()[r + 1]);
                              double range = StatUtils.max(own) - StatUtils.min(own);
                              return IntStream.range(1, Math.min(lead, own.length))
                                  .anyMatch(t -> Math.abs(own[t] - own[0]) > 0.05 * range);
                            }));
    if (!movesAtOnce || Stream.of(u).anyMatch(input -> movesLater(input, data))) {
      return false;
    }
    double price = Math.log(data.samples());
    Predicate<Fitted> sees =
        found -> Double.isFinite(found.score()) && !found.pruned(price).form().sections().isEmpty();
    Form deaf =
        form.withRest(List.of())
            .withDirect(IntStream.range(0, form.inputs()).boxed().toList())
            .withSections(
                form.sections().stream().map(section -> section.with(List.of())).toList());
    boolean hidden =
        !sees.test(polish.solve(form.withRest(List.of())))
            || polish.solve(deaf).score()
                < fit.score() + price * (form.order() + form.inputs()) * form.outputs().size();
    return hidden
        && leeway.starts().stream().skip(1).map(form::withRest).map(polish::solve).anyMatch(sees);
  }

  /** Whether most of an input's squared changes come after the first quarter of their rollout. */
  private static boolean movesLater(double[] input, Signals data) {
    return IntStream.range(0, data.rollouts())
            .mapToDouble(
                r -> {
                  int start = data.starts()[r];
                  int later = start + data.length(r) / 4;
                  return Fold.movement(input, later + 1, data.starts()[r + 1])
                      - Fold.movement(input, start + 1, later + 1);
                })
            .sum()
        > 0;
  }

  /**
   * Whether a rival with no integrator scores within the price of its pole, and settles within a
   * few records.
   */
  private static boolean isSlowLag(Solution rival, Solution best, Signals data) {
    return !rival.form().integrates()
        && rival.score() < best.score() + Math.log(data.samples())
        && rival.form().sections().stream().noneMatch(section -> isEndless(section, data));
  }

  /** Whether a pole's free response changes by less than a tenth within a rollout. */
  private static boolean isEndless(Section section, Signals data) {
    return Math.abs(1 - section.radius()) * data.longest() < 0.1;
  }
}
