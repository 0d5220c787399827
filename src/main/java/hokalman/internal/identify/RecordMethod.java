package hokalman.internal.identify;

import hokalman.internal.assess.Identified;
import hokalman.internal.assess.LateInputs;
import hokalman.internal.assess.PairTable;
import hokalman.internal.assess.RecordEvidence;
import hokalman.internal.assess.RunContext;
import hokalman.internal.assess.Timings.Phase;
import hokalman.internal.assess.Validation;
import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.estimate.EstimatorChoice;
import hokalman.internal.model.FrequencyBand;
import hokalman.internal.model.Plant;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.records.Frames;
import hokalman.internal.records.HeldOut;
import hokalman.internal.records.Records;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * From records of inputs and outputs to a model: prepare them, search, and simulate the chosen
 * model.
 */
public record RecordMethod(EstimateOptions options, RealizeOptions realize, RunContext context) {

  /** The Markov parameters alone. */
  public EstimatorChoice estimate(Records records) {
    PreparedRecords data = prepare(records);
    EstimatorChoice found =
        new RealizationStage(data, options, realize.with(next -> next.refine = false), context)
            .estimate();
    return new EstimatorChoice(
        found.estimator(), found.reason(), data.scaling().undo(found.markov()), found.iterations());
  }

  /**
   * Scores the model on {@code validation}, or on the last share {@code holdout} of the records, if
   * given.
   */
  public Identified fit(Records records, @Nullable Records validation, @Nullable Double holdout) {
    context.reach(RunContext.Stage.CHECKING, "Checking the records");
    HeldOut scoring = scoring(records, validation, holdout);
    PreparedRecords data = prepare(holdout == null ? records : scoring.training());
    // An analyser may set a force to zero after its blow, which then looks like a held input.
    boolean blows = Frames.areBlows(data.rawSample().segments().collect());
    List<Integer> late = realize.refine() && !blows ? LateInputs.of(data.signals()) : List.of(0);
    if (Collections.max(late) > 0) {
      EstimateChecks.lateInputs(late, records.channels(), context.warnings());
      Records aligned = records.withEarlierInputs(late);
      scoring =
          scoring(aligned, validation == null ? null : validation.withEarlierInputs(late), holdout);
      data = prepare(holdout == null ? aligned : scoring.training());
    }
    PreparedRecords prepared = data;
    Optional<HeldOut> untouched =
        Optional.of(scoring).filter(each -> validation != null || holdout != null);
    Identified found = Search.run(prepared, options, realize, context);
    context.reach(RunContext.Stage.VALIDATING, "Simulating the model");
    return context.timings().time(Phase.VALIDATE, () -> assess(found, prepared, untouched));
  }

  private HeldOut scoring(Records records, @Nullable Records validation, @Nullable Double holdout) {
    boolean fromRest = options.zeroInitialState();
    if (validation != null) {
      return HeldOut.none(validation, fromRest).named("the validation records").requireScored();
    }
    return holdout == null
        ? HeldOut.none(records, fromRest)
        : HeldOut.of(records, holdout, fromRest).requireScored();
  }

  private PreparedRecords prepare(Records records) {
    return context
        .timings()
        .time(Phase.ESTIMATE, () -> PreparedRecords.of(records, options, context.warnings()));
  }

  private Identified assess(Identified found, PreparedRecords data, Optional<HeldOut> untouched) {
    Plant plant = found.plant();
    Records shown = data.rawShown();
    Validation validation =
        untouched
            .map(
                scoring ->
                    Validation.of(scoring, plant, ", which took no part in making the model", true))
            .orElseGet(
                () ->
                    Validation.of(
                        HeldOut.none(shown, options.zeroInitialState()),
                        plant,
                        (shown.samples() < data.all().samples() ? " where the inputs move" : "")
                            + ", which the model was made from",
                        false));
    PairTable pairs =
        PairTable.of(
            found.dynamics(),
            found.figures().gains(),
            data.rawSample(),
            validation.fit(),
            found.search().orElseThrow().contradicted());
    Identified whole =
        found.with(new RecordEvidence(validation, data.rawSample(), data.sampleIsAll(), pairs));
    return realize.band().equals(FrequencyBand.ALL)
        ? whole
        : BandLimit.of(whole, realize, context.warnings());
  }
}
