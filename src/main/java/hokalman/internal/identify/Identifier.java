package hokalman.internal.identify;

import hokalman.internal.assess.Assessment;
import hokalman.internal.assess.Cuts;
import hokalman.internal.assess.Excitation;
import hokalman.internal.assess.Feedback;
import hokalman.internal.assess.ModeJudge;
import hokalman.internal.assess.Pooling;
import hokalman.internal.assess.RecordEvidence;
import hokalman.internal.assess.Uncertainty;
import hokalman.internal.assess.Validation;
import hokalman.internal.estimate.Estimate;
import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.estimate.EstimatorChoice;
import hokalman.internal.hankel.HankelShape;
import hokalman.internal.hankel.Misfit;
import hokalman.internal.hankel.WholeMarkov;
import hokalman.internal.identify.Timings.Phase;
import hokalman.internal.likelihood.Signals;
import hokalman.internal.model.Dynamics;
import hokalman.internal.model.Figures;
import hokalman.internal.model.Gains;
import hokalman.internal.model.Markov;
import hokalman.internal.model.Plant;
import hokalman.internal.model.Pole;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import hokalman.internal.realize.Decomposition;
import hokalman.internal.realize.Order;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.records.HeldOut;
import hokalman.internal.records.Records;
import hokalman.internal.records.Scaling;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * From records to an assessed model: search, estimate, realize, finish. One object serves one run.
 */
final class Identifier {
  private final EstimateOptions options;
  private final RealizeOptions realize;
  private final Workplace at;
  private final Preparation data;
  private final Search search;
  private final Optional<Search.Winner> winner;

  /** Runs the search. {@code forModel} is false if only the estimate is wanted. */
  Identifier(
      Records records,
      EstimateOptions options,
      RealizeOptions realize,
      boolean forModel,
      Workplace at) {
    this.options = options;
    this.realize = realize;
    this.at = at;
    this.data = Preparation.of(records, options, at.warnings());
    boolean polishes =
        forModel && realize.refine() && !(realize.order() instanceof Order.Tolerance);
    Bench bench =
        Bench.of(
            data.excerpt(), data.levels(), options, realize.with(next -> next.refine &= forModel));
    List<Recipe> recipes = Recipe.list(data.excerpt(), data.levels(), options, realize);
    this.search =
        new Search(
            bench, recipes, Feedback.of(bench.signals()), polishes, at.tasks(Job.TRIAL_BYTES));
    boolean hasChoice =
        polishes || recipes.size() > 1 || (forModel && realize.order() instanceof Order.AboveNoise);
    this.winner = hasChoice ? search.run() : Optional.empty();
  }

  /** The Markov parameters alone. */
  EstimatorChoice estimate() {
    Recipe recipe = recipe();
    Estimate estimate = estimate(recipe);
    Checks.horizon(
        estimate.markov(), recipe.estimator(), data.all(), options, Concern.FIT, at.warnings());
    Checks.feedback(
        search.feedback(),
        data.all().channels(),
        options,
        recipe.estimator().lags() > 0,
        false,
        at.warnings());
    return choice(recipe, estimate);
  }

  /** {@code untouched} are samples to score the model on, which were no part of the records. */
  Assessment identify(@Nullable HeldOut untouched) {
    Recipe recipe = recipe();
    Estimate estimate = at.timings().time(Phase.ESTIMATE, () -> estimate(recipe));

    Decomposition decomposition =
        at.timings().time(Phase.REALIZE, () -> decompose(estimate.markov()));
    Scaled model =
        at.timings()
            .time(
                Phase.REALIZE,
                () ->
                    new Finisher(data, search.bench(), at)
                        .finish(winner, recipe, estimate, decomposition));
    if (model.groups().stream().anyMatch(Finish::assumesRest)) {
      throw new BadInput(
          "%s: the input acts only in the first samples, so its effect cannot be told from an"
              + " initial state. If the system was at rest before it, give %s.",
          data.all().name(), Setting.INITIAL_STATE.to("zero"));
    }
    return at.timings()
        .time(
            Phase.VALIDATE,
            () ->
                assess(
                    model, choice(recipe, estimate), estimate.markov(), decomposition, untouched));
  }

  private Recipe recipe() {
    boolean outlastsPolish = data.all().samples() > 2 * data.sample().samples();
    return winner
        .map(found -> outlastsPolish ? search.unbiased(found) : found.recipe())
        .map(recipe -> recipe.lengthened(data.all(), data.excerpt().samples(), options))
        .orElseGet(
            () ->
                Recipe.withoutTrials(
                    data.all(),
                    data.levels().get(0),
                    options,
                    realize,
                    search.feedback().isClosed()));
  }

  private Estimate estimate(Recipe recipe) {
    Estimate estimate = recipe.estimate(data.all(), options);
    Checks.estimate(estimate, recipe.estimator(), data.all(), options, at.warnings());
    return estimate;
  }

  private EstimatorChoice choice(Recipe recipe, Estimate estimate) {
    boolean given =
        options.horizon() != null
            && (options.method() == EstimateOptions.Family.OLS || options.lags() != null);
    String reason =
        given
            ? "given"
            : winner
                .map(
                    found ->
                        found.trial().candidate() instanceof Candidate.Polished
                            ? "the nearest to the polished model"
                            : "the best of %,d models in predicting held-out samples"
                                .formatted(found.tried()))
                .orElse("the records are too short, or have too many channels, for trials");
    return new EstimatorChoice(
        recipe.estimator(), reason, data.scaling().undo(estimate.markov()), estimate.iterations());
  }

  private Decomposition decompose(Markov markov) {
    Order order = winner.map(found -> orderOf(found, markov)).orElse(realize.order());
    return at.realizer().decompose(markov, realize.with(next -> next.order = order));
  }

  private Order orderOf(Search.Winner found, Markov markov) {
    Candidate candidate = found.trial().candidate();
    Order asked = realize.order();
    if (candidate instanceof Candidate.Realized && !(asked instanceof Order.AboveNoise)) {
      return asked;
    }
    Phrase reason;
    if (asked instanceof Order.Given given) {
      reason = given.reason();
    } else if (found.atLimit()) {
      reason = Phrase.of("the search could try no more. Give %s to pass it", Setting.ORDER);
    } else {
      reason = Phrase.of("more states predict the records no better");
    }
    HankelShape shape =
        HankelShape.of(markov.horizon(), markov.outputs(), markov.inputs(), realize.blockRows());
    return new Order.Given(Math.min(shape.maxOrder(), candidate.order()), reason);
  }

  private Assessment assess(
      Scaled model,
      EstimatorChoice choice,
      Markov scaledEstimate,
      Decomposition decomposition,
      @Nullable HeldOut untouched) {
    Scaling scaling = data.scaling();
    Plant plant = scaling.undo(model.plant());
    Checks.finite(plant);
    Dynamics dynamics = scaling.undo(model.dynamics());
    double dt = plant.channels().dt();
    Markov markov = plant.shifts().advance(choice.markov());
    Misfit misfit = Misfit.of(WholeMarkov.onDriver(markov), plant.system());
    Uncertainty uncertainty = model.uncertainty(scaling, scaledEstimate);
    Cuts cuts = new Cuts(decomposition, scaling::undo, dt);
    List<Dynamics> folds =
        model.polished() ? winner.map(found -> found.trial().folds()).orElse(List.of()) : List.of();
    List<List<Pole>> others =
        folds.stream()
            .map(fold -> Pole.of(scaling.undo(fold.core()), dt, markov.horizon()))
            .toList();
    // A sweep passes a resonance in one fold only, so one may lack it.
    Predicate<Pole> persists =
        model.polished()
            ? pole ->
                others.stream().filter(poles -> !Cuts.isAmong(pole, poles, uncertainty)).count()
                    <= 1
            : cuts::keep;
    int longest = search.bench().signals().longest();
    ModeJudge judge =
        new ModeJudge(
            uncertainty,
            Excitation.of(Signals.of(data.sample())),
            persists.and(pole -> ModeJudge.outlastsMisfit(pole, data.all().samples() * dt)),
            pole -> uncertainty.isSteady(pole, longest),
            dt);
    Figures figures =
        new Figures(
            judge.rows(
                Pole.of(
                    dynamics.core(),
                    dt,
                    Math.max(markov.horizon(), model.polished() ? longest : 0)),
                plant.system().order() - dynamics.core().order()),
            Gains.of(dynamics, uncertainty.gains(), dt));
    boolean excerpt = data.rawExcerpt().samples() < data.all().samples();
    Validation validation =
        untouched != null
            ? Validation.of(untouched, plant, ", which took no part in making the model", true)
            : Validation.of(
                HeldOut.none(data.rawExcerpt(), options.zeroInitialState()),
                plant,
                (excerpt ? " where the inputs move" : "") + ", which the model was made from",
                false);
    Optional<RecordEvidence.Forecast> forecast =
        winner
            .filter(Search.Winner::heldOut)
            .map(
                found ->
                    new RecordEvidence.Forecast(found.trial().prediction(), found.stepsAhead()));
    // Rollouts that were driven differently need different regressions, but fit one right model.
    if (validation.fit().worst() < Pooling.CLOSE_FIT) {
      Pooling.warn(data.rawSample(), at.warnings());
    }
    new Checks(data, search, winner, options, at.warnings()).model(model, choice.estimator());
    return new Assessment(
        plant,
        dynamics,
        WholeMarkov.onDriver(markov),
        decomposition,
        decomposition.noiseFloor(scaledEstimate),
        misfit,
        dynamics.core().spectralRadius(),
        figures,
        cuts,
        uncertainty,
        Optional.of(
            new RecordEvidence(choice, validation, data.rawSample(), model.tests(), forecast)));
  }
}
