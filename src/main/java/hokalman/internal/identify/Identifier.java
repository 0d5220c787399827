package hokalman.internal.identify;

import hokalman.internal.assess.ModeTable;
import hokalman.internal.assess.Validation;
import hokalman.internal.estimate.Estimate;
import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.identify.Timings.Phase;
import hokalman.internal.model.Markov;
import hokalman.internal.model.Plant;
import hokalman.internal.problem.Warnings;
import hokalman.internal.realize.Decomposition;
import hokalman.internal.realize.OrderChoice;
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
public final class Identifier {
  private static final Logger LOG = LoggerFactory.getLogger(Identifier.class);

  private final EstimateOptions options;
  private final RealizeOptions realize;
  private final Warnings warnings;
  private final Timings timings;

  /** Markov parameters in the user's units, and how they were estimated. */
  public record Estimated(Markov markov, Estimation estimation) {}

  /** An outcome, and the samples of its fit, on which a baseline can be scored too. */
  public record Identified(Outcome outcome, HeldOut scoring) {}

  /** The estimate in scaled channels, of {@code records}, and the trials behind it if any. */
  private record Stage(
      Preparation data,
      Modeller modeller,
      HeldOut split,
      Optional<Selection> selection,
      Recipe setting,
      Records records,
      Estimate estimate,
      Estimation estimation) {}

  public Identifier(
      EstimateOptions options, RealizeOptions realize, Warnings warnings, Timings timings) {
    this.options = options;
    this.realize = realize;
    this.warnings = warnings;
    this.timings = timings;
  }

  public Estimated estimate(Records records) {
    Stage stage = timings.time(Phase.ESTIMATE, () -> stage(records, false));
    Checks.horizon(stage.estimate.markov(), stage.setting, stage.records, options, warnings);
    return new Estimated(stage.data.scaling().undo(stage.estimate.markov()), stage.estimation);
  }

  /**
   * Identifies a model. The realizer is asked for late, so that Spark can start meanwhile.
   *
   * @param untouched samples to score the model on, which are no part of {@code records}
   */
  public Identified identify(
      Records records, @Nullable HeldOut untouched, Supplier<Realizer> realizer) {
    Stage stage = timings.time(Phase.ESTIMATE, () -> stage(records, true));
    Optional<Trial> best = timings.time(Phase.ESTIMATE, () -> bestOrder(stage));
    Decomposition decomposition =
        timings.time(Phase.REALIZE, () -> decompose(stage, best, realizer.get()));
    Modeller modeller = best.map(Trial::modeller).orElse(stage.modeller);
    Plant scaled =
        timings.time(
            Phase.REALIZE,
            () -> modeller.model(decomposition, stage.estimate, stage.records, warnings));
    return timings.time(Phase.VALIDATE, () -> conclude(stage, decomposition, scaled, untouched));
  }

  private Stage stage(Records records, boolean forModel) {
    Preparation data = Preparation.of(records, options, warnings);
    Modeller modeller = new Modeller(options, realize, false);
    HeldOut split = data.trialSplit(options);
    // With nothing to choose, a trial still gives a fit on samples that its model has not seen.
    boolean worthwhile = !isGiven() || (forModel && data.sampleIsWhole());
    List<Recipe> settings =
        worthwhile
            ? new Candidates(split.training(), options, realize, data.fromRest()).list()
            : List.of();
    if (settings.size() > 1) {
      LOG.info("Trying {} estimators and horizons", settings.size());
    }
    Optional<Selection> selection =
        data.fedBack().isPresent()
            ? Selection.inClosedLoop(settings, split, modeller)
            : Selection.of(settings, split, modeller);
    Candidates forAll = new Candidates(data.all(), options, realize, data.fromRest());
    Recipe setting =
        selection
            .map(
                found ->
                    forAll.scaledUp(found.trial().setting(), settings, data.sample().samples()))
            .orElseGet(() -> forAll.withoutTrials(data.fedBack().isPresent()));
    data.fedBack().ifPresent(input -> Checks.feedback(input, setting, options, warnings));
    boolean chosen = !isGiven() || isOrderFree();
    boolean partial =
        chosen
            && data.sampleIsWhole()
            && selection.filter(found -> !found.carriesOver()).isPresent();
    Records used = partial && forModel ? split.training() : data.all();
    Estimate estimate = setting.estimate(used, options);
    Checks.estimate(estimate, setting, used, options, warnings);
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
                                    + (setting.equals(found.trial().setting())
                                        ? ""
                                        : ", lengthened for all the records")))
                .orElse("the records are too short, or have too many channels, for trials");
    return new Stage(
        data,
        setting.lags() > 0 && data.fedBack().isPresent() ? modeller.inClosedLoop() : modeller,
        split,
        selection,
        setting,
        used,
        estimate,
        setting.describe(reason, estimate.iterations()));
  }

  /** Empty if the options set the order. */
  private Optional<Trial> bestOrder(Stage stage) {
    if (!isOrderFree() || (stage.selection.isPresent() && stage.data.sampleIsWhole())) {
      return stage.selection.map(Selection::trial).filter(trial -> isOrderFree());
    }
    // All the records bear more states than the excerpt did, and cannot overfit so small a part.
    return Optional.of(
        new OrderSearch(
                stage.setting,
                stage.estimate,
                stage.records,
                stage.split,
                stage.modeller,
                Realizer.local())
            .fine()
            .best());
  }

  private Decomposition decompose(Stage stage, Optional<Trial> best, Realizer realizer) {
    if (best.isEmpty()) {
      return realizer.decompose(stage.estimate.markov(), realize);
    }
    int order = best.get().order();
    return realizer
        .decompose(stage.estimate.markov(), realize.toBuilder().order(order).build())
        .with(new OrderChoice(order, "more states simulate the records no better", 0, false));
  }

  private Identified conclude(
      Stage stage, Decomposition decomposition, Plant scaled, @Nullable HeldOut untouched) {
    Preparation data = stage.data;
    Plant plant = data.scaling().undo(scaled, data.all().channels());
    Checks.finite(plant);
    Checks.horizon(
        scaled.system().markov(stage.setting.horizon()),
        stage.setting,
        stage.records,
        options,
        warnings);
    HeldOut scoring = untouched != null ? untouched : stage.split.on(data.rawSample());
    Validation validation =
        untouched != null
            ? untouched.validate(plant, ", which took no part in making the model", true)
            : validate(stage, plant, scoring);
    Markov markov = data.scaling().undo(stage.estimate.markov());
    Outcome outcome =
        new Outcome(
            plant,
            markov,
            Realizer.withNoiseFloor(decomposition, stage.estimate.markov()),
            plant.system().markovError(markov),
            plant.system().spectralRadius(),
            new ModeTable(
                plant,
                decomposition,
                system ->
                    data.scaling()
                        .undo(Plant.of(system, plant.channels()), plant.channels())
                        .system()),
            Optional.of(stage.estimation),
            Optional.of(validation));
    Checks.outcome(outcome, warnings);
    return new Identified(outcome, scoring);
  }

  /**
   * The final model has seen the scored samples, so the trial's fit is the honest one, unless the
   * final model does worse still.
   */
  private Validation validate(Stage stage, Plant plant, HeldOut scoring) {
    String choice =
        !isGiven() || isOrderFree() ? "helped choose the settings" : "took no part in any choice";
    if (stage.records.samples() < stage.data.all().samples()) {
      return scoring.validate(
          plant, ", which " + choice + " but were left out of the estimate", false);
    }
    String excerpt = stage.data.sampleIsWhole() ? "" : " of an excerpt";
    Validation seen =
        scoring.validate(plant, excerpt + ", which the model was estimated from", false);
    if (stage.selection.isEmpty() || !stage.data.sampleIsWhole() || !scoring.holdsOut()) {
      return seen;
    }
    Plant trial =
        stage.data.scaling().undo(stage.selection.get().trial().plant(), plant.channels());
    Validation unseen =
        scoring.validate(
            trial, ", which " + choice + ", by the same settings estimated without them", false);
    return unseen.fit().mean() <= seen.fit().mean() ? unseen : seen;
  }

  private boolean isGiven() {
    return options.horizon() != null
        && (options.method() == EstimateOptions.Method.OLS || options.lags() != null);
  }

  private boolean isOrderFree() {
    return realize.order() == null && realize.tolerance() == null;
  }
}
