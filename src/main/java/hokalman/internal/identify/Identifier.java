package hokalman.internal.identify;

import hokalman.internal.assess.Assessment;
import hokalman.internal.assess.ModeTable;
import hokalman.internal.assess.Validation;
import hokalman.internal.estimate.Estimate;
import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.estimate.Estimator;
import hokalman.internal.estimate.EstimatorChoice;
import hokalman.internal.identify.Timings.Phase;
import hokalman.internal.model.Markov;
import hokalman.internal.model.Plant;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Warnings;
import hokalman.internal.realize.Decomposition;
import hokalman.internal.realize.Order;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.realize.Realizer;
import hokalman.internal.records.HeldOut;
import hokalman.internal.records.Records;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** From records to a validated model. One object serves one run. */
final class Identifier {
  private static final Logger LOG = LoggerFactory.getLogger(Identifier.class);

  private final EstimateOptions options;
  private final RealizeOptions realize;
  private final Warnings warnings;
  private final Timings timings;

  /** The estimate in scaled channels, of {@code records}, and the trials behind it if any. */
  private record Stage(
      Preparation data,
      Modeller modeller,
      HeldOut split,
      Optional<Selection> selection,
      Estimator estimator,
      Records records,
      Estimate estimate,
      EstimatorChoice choice) {}

  Identifier(EstimateOptions options, RealizeOptions realize, Warnings warnings, Timings timings) {
    this.options = options;
    this.realize = realize;
    this.warnings = warnings;
    this.timings = timings;
  }

  EstimatorChoice estimate(Records records) {
    Stage stage = timings.time(Phase.ESTIMATE, () -> stage(records, false));
    Checks.horizon(stage.estimate.markov(), stage.estimator, stage.records, options, warnings);
    return stage.choice;
  }

  /**
   * Identifies a model. The realizer is asked for late, so that Spark can start meanwhile.
   *
   * @param untouched samples to score the model on, which are no part of {@code records}
   */
  Assessment identify(Records records, @Nullable HeldOut untouched, Supplier<Realizer> realizer) {
    Stage stage = timings.time(Phase.ESTIMATE, () -> stage(records, true));
    Optional<Trial> best = timings.time(Phase.ESTIMATE, () -> bestOrder(stage));
    Decomposition decomposition =
        timings.time(Phase.REALIZE, () -> decompose(stage, best, realizer.get()));
    decomposition.warn(warnings);
    Modeller modeller = best.map(Trial::modeller).orElse(stage.modeller);
    Plant scaled =
        timings.time(
            Phase.REALIZE,
            () ->
                modeller.model(
                    decomposition,
                    decomposition.choice().order(),
                    stage.estimate,
                    stage.records,
                    warnings));
    return timings.time(Phase.VALIDATE, () -> conclude(stage, decomposition, scaled, untouched));
  }

  private Stage stage(Records records, boolean forModel) {
    Preparation data = Preparation.of(records, options, warnings);
    Modeller modeller = new Modeller(options, realize, false);
    HeldOut split = data.trialSplit(options);
    // With nothing to choose, a trial still gives a fit on samples that its model has not seen.
    boolean worthwhile = !isGiven() || (forModel && data.sampleIsWhole());
    List<Estimator> estimators =
        worthwhile
            ? new Candidates(split.training(), options, realize, data.fromRest()).list()
            : List.of();
    if (estimators.size() > 1) {
      LOG.info("Trying {} estimators and horizons", estimators.size());
    }
    Optional<Selection> selection =
        data.fedBack().isPresent()
            ? Selection.inClosedLoop(estimators, split, modeller)
            : Selection.of(estimators, split, modeller);
    Candidates forAll = new Candidates(data.all(), options, realize, data.fromRest());
    Estimator estimator =
        selection
            .map(
                found ->
                    forAll.scaledUp(found.trial().estimator(), estimators, data.sample().samples()))
            .orElseGet(() -> forAll.withoutTrials(data.fedBack().isPresent()));
    data.fedBack().ifPresent(input -> Checks.feedback(input, estimator, options, warnings));
    boolean chosen = !isGiven() || isOrderFree();
    boolean partial =
        chosen
            && data.sampleIsWhole()
            && selection.filter(found -> !found.carriesOver()).isPresent();
    Records used = partial && forModel ? split.training() : data.all();
    Estimate estimate = estimator.estimate(used, options);
    Checks.estimate(estimate, estimator, used, options, warnings);
    String reason =
        isGiven()
            ? "given"
            : selection
                .map(
                    found ->
                        String.format(
                            Locale.ROOT,
                            "the best of %d models in simulating %s%s",
                            found.tried(),
                            split.description(),
                            data.sampleIsWhole()
                                ? ""
                                : " of an excerpt"
                                    + (estimator.equals(found.trial().estimator())
                                        ? ""
                                        : ", lengthened for all the records")))
                .orElse("the records are too short, or have too many channels, for trials");
    return new Stage(
        data,
        estimator.lags() > 0 && data.fedBack().isPresent() ? modeller.inClosedLoop() : modeller,
        split,
        selection,
        estimator,
        used,
        estimate,
        new EstimatorChoice(
            estimator, reason, data.scaling().undo(estimate.markov()), estimate.iterations()));
  }

  /** Empty if the options set the order. */
  private Optional<Trial> bestOrder(Stage stage) {
    if (!isOrderFree() || (stage.selection.isPresent() && stage.data.sampleIsWhole())) {
      return stage.selection.map(Selection::trial).filter(trial -> isOrderFree());
    }
    // All the records bear more states than the excerpt did, and cannot overfit so small a part.
    return Optional.of(
        new OrderSearch(
                stage.estimator,
                stage.estimate,
                stage.records,
                stage.split,
                stage.modeller,
                Realizer.local())
            .fine()
            .best());
  }

  private Decomposition decompose(Stage stage, Optional<Trial> best, Realizer realizer) {
    Order order =
        best.<Order>map(
                trial ->
                    new Order.Given(
                        trial.order(), Phrase.of("more states simulate the records no better")))
            .orElse(realize.order());
    return realizer.decompose(stage.estimate.markov(), realize.with(next -> next.order = order));
  }

  private Assessment conclude(
      Stage stage, Decomposition decomposition, Plant scaled, @Nullable HeldOut untouched) {
    Preparation data = stage.data;
    Plant plant = data.scaling().undo(scaled, data.all().channels());
    Checks.finite(plant);
    Checks.horizon(
        scaled.system().markov(stage.estimator.horizon()),
        stage.estimator,
        stage.records,
        options,
        warnings);
    HeldOut scoring = untouched != null ? untouched : stage.split.on(data.rawSample());
    Validation validation =
        untouched != null
            ? Validation.of(untouched, plant, ", which took no part in making the model", true)
            : validate(stage, plant, scoring);
    Markov markov = stage.choice.markov();
    return new Assessment(
        plant,
        markov,
        decomposition,
        decomposition.noiseFloor(stage.estimate.markov()),
        plant.system().markovError(markov),
        plant.system().spectralRadius(),
        new ModeTable(
            plant,
            decomposition,
            system ->
                data.scaling().undo(Plant.of(system, plant.channels()), plant.channels()).system()),
        Optional.of(stage.choice),
        Optional.of(validation));
  }

  /**
   * The final model has seen the scored samples, so the trial's fit is the honest one, unless the
   * final model does worse still.
   */
  private Validation validate(Stage stage, Plant plant, HeldOut scoring) {
    String choice =
        !isGiven() || isOrderFree() ? "helped choose the settings" : "took no part in any choice";
    if (stage.records.samples() < stage.data.all().samples()) {
      return Validation.of(
          scoring, plant, ", which " + choice + " but were left out of the estimate", false);
    }
    String excerpt = stage.data.sampleIsWhole() ? "" : " of an excerpt";
    Validation seen =
        Validation.of(scoring, plant, excerpt + ", which the model was estimated from", false);
    if (stage.selection.isEmpty() || !stage.data.sampleIsWhole() || !scoring.holdsOut()) {
      return seen;
    }
    Plant trial =
        stage.data.scaling().undo(stage.selection.get().trial().plant(), plant.channels());
    Validation unseen =
        Validation.of(
            scoring,
            trial,
            ", which " + choice + ", by the same settings estimated without them",
            false);
    return unseen.fit().mean() <= seen.fit().mean() ? unseen : seen;
  }

  private boolean isGiven() {
    return options.horizon() != null
        && (options.method() == EstimateOptions.Family.OLS || options.lags() != null);
  }

  private boolean isOrderFree() {
    return realize.order() instanceof Order.AboveNoise;
  }
}
