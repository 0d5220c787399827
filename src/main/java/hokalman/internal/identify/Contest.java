package hokalman.internal.identify;

import hokalman.internal.assess.Simulation;
import hokalman.internal.estimate.Estimate;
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
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/**
 * Makes the candidates, each without a fold in turn, and has them scored.
 *
 * @param mayGrow whether unstable models are tried as they are, too
 */
record Contest(Scorer scorer, boolean mayGrow) implements Serializable {
  /** The highest order that is tried. */
  static final int MAX_ORDER = 400;

  private static final int POLISHING_STEPS = 8;

  Bench bench() {
    return scorer.bench();
  }

  /** Climbs the orders of an estimate until half as many states again have gained nothing. */
  List<Trial> climb(Recipe recipe) {
    List<Ladder> ladders = new ArrayList<>();
    List<Estimate> estimates = new ArrayList<>();
    List<Trial> trials = new ArrayList<>();
    try {
      for (Fold fold : scorer.folds()) {
        Estimate estimate = recipe.estimate(fold.training(), bench().estimate());
        int held =
            recipe.estimator().lags() > 0
                ? recipe.estimator().lags() * bench().records().outputs()
                : MAX_ORDER;
        estimates.add(estimate);
        ladders.add(
            new Ladder(
                estimate.markov(), bench().realize(), Math.min(held, bench().leeway().maxOrder())));
      }
      List<Polish> polishes =
          scorer.folds().stream().map(fold -> new Polish(fold.signals(), false)).toList();
      Ladder first = ladders.get(0);
      Trial best = null;
      for (int order = bench().leeway().orderIsGiven() ? bench().leeway().maxOrder() : 1;
          order <= first.top();
          order = first.after(order)) {
        int states = order;
        List<StateSpace> models = ladders.stream().map(ladder -> ladder.model(states)).toList();
        boolean unstable = models.stream().anyMatch(model -> model.spectralRadius() >= 1);
        for (boolean stabilized :
            !unstable
                ? List.of(true)
                : bench().realize().stabilize()
                    ? List.of(true)
                    : mayGrow ? List.of(true, false) : List.of(true)) {
          Trial trial =
              scorer.score(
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
    List<List<Scorer.Miss>> misses = new ArrayList<>();
    List<Dynamics> models = new ArrayList<>();
    for (Fold fold : scorer.folds()) {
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
                                          / scorer.folds().size()
                                          / Polish.cost(form, polish.data().samples()))),
                          Double.POSITIVE_INFINITY))
              .toList();
      misses.add(
          fits.stream()
              .flatMap(fit -> Scorer.misses(polish, fit, candidate.likeliest()).stream())
              .toList());
      models.add(Assembler.dynamics(fits.stream().map(Fitted::solution).toList()));
    }
    return scorer.score(
        candidate,
        misses::get,
        !candidate.likeliest()
            && candidate.forms().stream()
                .anyMatch(
                    form ->
                        form.grows()
                            || (!bench().estimate().zeroInitialState()
                                && form.wandering(bench().signals()) > 0)),
        models);
  }

  /** The form of a candidate of Ho-Kalman's, from all of the excerpt. */
  Optional<Form> form(Candidate.Realized candidate) {
    return candidate
        .recipe()
        .attempt(bench().records(), bench().estimate())
        .map(
            estimate ->
                new Ladder(
                        estimate.markov(),
                        bench().realize().with(next -> next.order = Order.of(candidate.order())),
                        candidate.order())
                    .model(candidate.order()))
        .map(model -> bench().form(candidate.recipe(), model, candidate.stabilized()));
  }

  /**
   * Whether a winner is as good when it is made from all the samples. More of them can trade a weak
   * mode for another.
   */
  boolean carriesOver(Trial trial) {
    if (!(trial.candidate() instanceof Candidate.Realized realized)
        || !bench().realize().refine()) {
      return true;
    }
    Polish polish = new Polish(bench().signals(), false);
    return form(realized)
        .map(
            form ->
                scorer.score(
                    realized,
                    k -> Scorer.misses(polish, polish.solve(form), false),
                    trial.suspect(),
                    List.of()))
        .filter(again -> again.loss() <= trial.loss() + again.errorAgainst(trial) + 1e-3)
        .isPresent();
  }

  private boolean isMendable() {
    return bench().realize().refine() || bench().realize().stabilize();
  }

  private List<Scorer.Miss> misses(
      Recipe recipe, Estimate estimate, StateSpace model, boolean stabilized, Polish polish) {
    if (bench().realize().refine()) {
      return Scorer.misses(polish, polish.solve(bench().form(recipe, model, stabilized)), false);
    }
    Plant plant =
        new Plant(
            bench().realize().stabilize() ? Stabilizer.of(model) : model,
            bench().records().channels(),
            Matrix.zeros(model.inputs(), 1),
            estimate.outputOffset());
    double[][] residuals =
        Simulation.residuals(
            plant, bench().records().about(recipe.level()), bench().estimate().zeroInitialState());
    return bench().outputs().stream()
        .map(
            i -> {
              Sampling sampling = new Sampling(polish.data(), i, 0);
              return new Scorer.Miss(i, sampling, sampling.at(residuals[i]), null, 1);
            })
        .toList();
  }
}
