package hokalman.internal.identify;

import hokalman.internal.assess.Simulation;
import hokalman.internal.estimate.Estimate;
import hokalman.internal.likelihood.Arma;
import hokalman.internal.likelihood.Assembler;
import hokalman.internal.likelihood.Fitted;
import hokalman.internal.likelihood.Form;
import hokalman.internal.likelihood.Polish;
import hokalman.internal.likelihood.Sampling;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Dynamics;
import hokalman.internal.model.Plant;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.BadInput;
import hokalman.internal.realize.Order;
import hokalman.internal.refine.Stabilizer;
import hokalman.internal.structure.Ladder;
import hokalman.internal.structure.NoiseSearch;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Tries candidates: each is made without a fold, and predicts that fold with a noise model of its
 * own.
 *
 * @param stepsAhead K
 * @param mayGrow whether unstable models are tried as they are, too
 * @param linear whether the likeliest model leaves what a linear plant would
 * @param closedLoop whether all but the likeliest model are biased
 */
record Contest(
    Bench bench,
    List<Fold> folds,
    int stepsAhead,
    boolean closedLoop,
    boolean mayGrow,
    boolean linear)
    implements Serializable {
  /** The highest order that is tried. */
  static final int MAX_ORDER = 400;

  private static final int POLISHING_STEPS = 8;

  /** One output's measured less simulated values, and their noise model if they have one yet. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Miss(
      int output, Sampling sampling, double[] residual, @Nullable Arma noise, double factor) {}

  /** Climbs the orders of an estimate until half as many states again have gained nothing. */
  List<Trial> climb(Recipe recipe) {
    List<Ladder> ladders = new ArrayList<>();
    List<Estimate> estimates = new ArrayList<>();
    List<Trial> trials = new ArrayList<>();
    try {
      for (Fold fold : folds) {
        Estimate estimate = recipe.estimate(fold.training(), bench.estimate());
        int held =
            recipe.estimator().lags() > 0
                ? recipe.estimator().lags() * bench.records().outputs()
                : MAX_ORDER;
        estimates.add(estimate);
        ladders.add(
            new Ladder(
                estimate.markov(), bench.realize(), Math.min(held, bench.leeway().maxOrder())));
      }
      List<Polish> polishes =
          folds.stream().map(fold -> new Polish(fold.signals(), false)).toList();
      Ladder first = ladders.get(0);
      Trial best = null;
      for (int order = bench.leeway().orderIsGiven() ? bench.leeway().maxOrder() : 1;
          order <= first.top();
          order = first.after(order)) {
        int states = order;
        List<StateSpace> models = ladders.stream().map(ladder -> ladder.model(states)).toList();
        boolean unstable = models.stream().anyMatch(model -> model.spectralRadius() >= 1);
        for (boolean stabilized :
            !unstable
                ? List.of(true)
                : bench.realize().stabilize()
                    ? List.of(true)
                    : mayGrow ? List.of(true, false) : List.of(true)) {
          Trial trial =
              score(
                  new Candidate.Realized(recipe, order, stabilized),
                  k -> misses(recipe, estimates.get(k), models.get(k), stabilized, polishes.get(k)),
                  unstable && !(stabilized && isMendable()),
                  List.of());
          trials.add(trial);
          best = best == null || trial.loss() < best.loss() - 0.01 ? trial : best;
        }
        if (order
                > 1.5 * ((Candidate.Realized) Objects.requireNonNull(best).candidate()).order() + 3
            && !first.leavesMuch(order)) {
          break;
        }
      }
    } catch (BadInput | ArithmeticException unfit) {
      // A recipe may fail where others do not: an unstable observer overflows, for one.
    }
    return trials;
  }

  /** Each fold's polish starts from the forms that all the samples gave. */
  Trial polish(Candidate.Polished candidate) {
    boolean stable =
        candidate.forms().stream().noneMatch(form -> form.grows() || form.integrates());
    List<List<Miss>> misses = new ArrayList<>();
    List<Dynamics> models = new ArrayList<>();
    for (Fold fold : folds) {
      Polish polish = new Polish(fold.signals(), stable);
      List<Fitted> fits =
          candidate.forms().stream()
              .map(
                  form ->
                      polish.run(
                          form,
                          (int)
                              Math.max(
                                  1,
                                  Math.min(
                                      POLISHING_STEPS,
                                      Likeliest.BUDGET
                                          / folds.size()
                                          / Polish.cost(form, polish.data().samples()))),
                          Double.POSITIVE_INFINITY))
              .toList();
      misses.add(
          fits.stream()
              .flatMap(fit -> misses(polish, fit, candidate.likeliest()).stream())
              .toList());
      models.add(Assembler.dynamics(fits.stream().map(Fitted::solution).toList()));
    }
    return score(
        candidate,
        misses::get,
        !candidate.likeliest()
            && candidate.forms().stream()
                .anyMatch(form -> form.grows() || form.wandering(bench.signals()) > 0),
        models);
  }

  /** The form of a candidate of Ho-Kalman's, from all of the excerpt. */
  Optional<Form> form(Candidate.Realized candidate) {
    return candidate
        .recipe()
        .attempt(bench.records(), bench.estimate())
        .map(
            estimate ->
                new Ladder(
                        estimate.markov(),
                        bench.realize().with(next -> next.order = Order.of(candidate.order())),
                        candidate.order())
                    .model(candidate.order()))
        .map(model -> bench.form(candidate.recipe(), model, candidate.stabilized()));
  }

  /**
   * Whether a winner is as good when it is made from all the samples. More of them can trade a weak
   * mode for another.
   */
  boolean carriesOver(Trial trial) {
    if (!(trial.candidate() instanceof Candidate.Realized realized) || !bench.realize().refine()) {
      return true;
    }
    Polish polish = new Polish(bench.signals(), false);
    return form(realized)
        .map(
            form ->
                score(
                    realized,
                    k -> misses(polish, polish.solve(form), false),
                    trial.suspect(),
                    List.of()))
        .filter(again -> again.loss() <= trial.loss() + again.errorAgainst(trial) + 1e-3)
        .isPresent();
  }

  private boolean isMendable() {
    return bench.realize().refine() || bench.realize().stabilize();
  }

  private List<Miss> misses(
      Recipe recipe, Estimate estimate, StateSpace model, boolean stabilized, Polish polish) {
    if (bench.realize().refine()) {
      return misses(polish, polish.solve(bench.form(recipe, model, stabilized)), false);
    }
    Plant plant =
        new Plant(
            bench.realize().stabilize() ? Stabilizer.of(model) : model,
            bench.records().channels(),
            Matrix.zeros(model.inputs(), 1),
            estimate.outputOffset());
    double[][] residuals =
        Simulation.residuals(
            plant, bench.records().about(recipe.level()), bench.estimate().zeroInitialState());
    return bench.outputs().stream()
        .map(
            i -> {
              Sampling sampling = new Sampling(polish.data(), i, 0);
              return new Miss(i, sampling, sampling.at(residuals[i]), null, 1);
            })
        .toList();
  }

  private static List<Miss> misses(Polish polish, Fitted fit, boolean hasNoise) {
    double factor =
        Math.exp(polish.price(fit.form()) / polish.data().samples() / fit.outputs().size());
    return IntStream.range(0, fit.outputs().size())
        .mapToObj(
            i ->
                new Miss(
                    fit.form().outputs().get(i),
                    fit.outputs().get(i).sampling(),
                    fit.outputs().get(i).residual(),
                    hasNoise ? fit.form().noise().get(i) : null,
                    factor))
        .toList();
  }

  private Trial score(
      Candidate candidate,
      IntFunction<List<Miss>> inFold,
      boolean unstable,
      List<Dynamics> models) {
    int p = bench.records().outputs();
    int m = bench.records().inputs();
    int each = Fold.BLOCKS / folds.size();
    Matrix errors = Matrix.zeros(p, each * folds.size());
    // The squared errors in simulation, and the outputs' count, sum and squares.
    Matrix sums = Matrix.zeros(p, 4);
    for (int k = 0; k < folds.size(); k++) {
      for (Miss miss : inFold.apply(k)) {
        add(
            miss,
            folds.get(k),
            errors.block(miss.output, k * each, 1, each),
            sums.rowRange(miss.output, miss.output + 1));
      }
    }
    int parameters =
        candidate instanceof Candidate.Realized realized
            ? realized.order() * (m + p)
            : ((Candidate.Polished) candidate)
                .forms().stream()
                    .mapToInt(form -> form.order() * (m + form.outputs().size()))
                    .sum();
    boolean likeliest = candidate instanceof Candidate.Polished polished && polished.likeliest();
    return new Trial(
        candidate,
        parameters,
        errors,
        sums.columnRange(0, 1),
        Matrix.of(
            p, 1, (i, one) -> sums.get(i, 3) - sums.get(i, 2) * sums.get(i, 2) / sums.get(i, 1)),
        unstable || (closedLoop && !likeliest),
        likeliest && linear,
        models);
  }

  /**
   * The predictor is started anew at every K-th sample, so that each of its horizons counts alike.
   */
  private void add(Miss miss, Fold fold, Matrix blocks, Matrix sums) {
    Sampling rows = miss.sampling;
    Arma noise =
        !fold.isDriven()
            ? Arma.WHITE
            : miss.noise != null ? miss.noise : NoiseSearch.quick(rows, miss.residual);
    double[] surprises = miss.residual.clone();
    int steps = Math.max(1, stepsAhead / rows.stride());
    for (int r = 0; r < rows.rollouts(); r++) {
      int end = rows.from(r + 1);
      noise.whiten(surprises, rows.from(r), end);
      for (int row = rows.from(r); row < end; row++) {
        if (fold.scores(rows.sample(r, row), miss.output, bench.signals())) {
          boolean known = row >= rows.from(r) + noise.d().length;
          int last = Math.min(end, known ? row + steps : row + 1);
          double[] ahead =
              known ? noise.colour(surprises, row, last) : new double[] {miss.residual[row]};
          for (int first = row; row < last; row++) {
            int sample = rows.sample(r, row);
            if (fold.scores(sample, miss.output, bench.signals())) {
              double y = bench.signals().y()[miss.output][sample];
              blocks.add(
                  0,
                  (int)
                      ((long) (sample - fold.from())
                          * blocks.columns()
                          / (fold.to() - fold.from())),
                  miss.factor * ahead[row - first] * ahead[row - first]);
              sums.add(0, 0, miss.residual[row] * miss.residual[row]);
              sums.add(0, 1, 1);
              sums.add(0, 2, y);
              sums.add(0, 3, y * y);
            }
          }
          row--;
        }
      }
    }
  }
}
