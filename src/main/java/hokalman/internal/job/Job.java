package hokalman.internal.job;

import hokalman.internal.ambient.AmbientMethod;
import hokalman.internal.assess.ContinuousEvidence;
import hokalman.internal.assess.Identified;
import hokalman.internal.assess.ModeClassifier;
import hokalman.internal.assess.RunBounds;
import hokalman.internal.assess.RunContext;
import hokalman.internal.assess.Timings.Phase;
import hokalman.internal.assess.Verdict;
import hokalman.internal.check.Checks;
import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.estimate.EstimatorChoice;
import hokalman.internal.gate.Drift;
import hokalman.internal.gate.Gates;
import hokalman.internal.gate.StoredModel;
import hokalman.internal.hankel.MarkovShards;
import hokalman.internal.identify.RecordMethod;
import hokalman.internal.io.responses.MarkovData;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Figures;
import hokalman.internal.model.FrequencyBand;
import hokalman.internal.model.Gains;
import hokalman.internal.model.Motion;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Setting;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.realize.Realizer;
import hokalman.internal.records.Records;
import hokalman.internal.response.FreeDecay;
import hokalman.internal.response.FrequencyMethod;
import hokalman.internal.response.ReductionMethod;
import hokalman.internal.spectra.FrequencyLines;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * From data to a checked and gated model. The command line and the Java API both make one of these
 * and run it. Each kind of data has its method, and all that follows the method is the same for
 * all.
 *
 * @param holdout the last fraction of the records, kept untouched for the fit
 * @param bounds ‖G − Ĝ‖, if the paper's bounds are wanted
 */
public record Job(
    RealizeOptions realize,
    EstimateOptions estimate,
    @Nullable Double holdout,
    @Nullable Double bounds,
    Gates gates,
    List<StoredModel> baselines)
    implements Serializable {

  public Job {
    if (bounds != null && realize.svd() == RealizeOptions.Method.LANCZOS) {
      throw new BadInput(
          "%s does not describe %s. Leave out one of them.",
          Setting.BOUNDS, Setting.SVD.to("lanczos"));
    }

    estimate = estimate.with(next -> next.precision = realize.estimatorPrecision());
  }

  /** A job with no gates and no bounds. */
  public Job(RealizeOptions realize, EstimateOptions estimate, @Nullable Double holdout) {
    this(realize, estimate, holdout, null, Gates.NONE, List.of());
  }

  public Job against(List<StoredModel> others) {
    return new Job(realize, estimate, holdout, bounds, gates, others);
  }

  /** Sizes the realization, and refuses an order or a baseline that the data cannot have. */
  public Realizer.Plan plan(int horizon, Channels channels, RunContext context) {
    checkBaseline(channels, context);
    return context
        .realizer()
        .plan(horizon, channels.outputs().size(), channels.inputs().size(), realize);
  }

  /** The same for parameters that are at hand. */
  public Realizer.Plan plan(MarkovShards markov, Channels channels, RunContext context) {
    checkBaseline(channels, context);
    return context.realizer().plan(markov, realize);
  }

  public Result realize(MarkovShards markov, Channels channels, RunContext context) {
    checkBaseline(channels, context);
    if (realize.band().equals(FrequencyBand.ALL)) {
      return judge(
          new FreeDecay(realize, context).ofResponse(markov, channels), FrequencyBand.ALL, context);
    }
    FrequencyLines lines =
        FrequencyLines.of(markov.whole(), channels.dt()).within(realize.band().within(channels));
    FrequencyMethod method =
        new FrequencyMethod(realize, channels, markov.horizon(), markov.horizon(), context);
    return judge(method.fit(lines), realize.band(), context);
  }

  /**
   * A response as a file holds it: the lines of a frequency response, or else Markov parameters.
   */
  public Result realize(MarkovData data, RunContext context) {
    FrequencyLines lines = data.lines();
    if (lines == null) {
      return realize(data.shards(), data.channels(), context);
    }
    checkBaseline(data.channels(), context);
    return judge(
        new FrequencyMethod(realize, data.channels(), data.shards().horizon(), 0, context)
            .fit(lines),
        lines.origin() == FrequencyLines.Origin.WHOLE ? FrequencyBand.ALL : lines.span(),
        data.measured(),
        context);
  }

  /** {@code validation} are other records of the same channels, for the fit. */
  public Result identify(Records records, @Nullable Records validation, RunContext context) {
    if (bounds != null && estimate.scaling()) {
      throw new BadInput(
          "The bounds describe the unscaled model. With %s, give %s.",
          Setting.BOUNDS, Setting.SCALING.to("none"));
    }
    checkBaseline(records.channels(), context);
    Integer horizon = estimate.horizon();
    if (horizon != null && records.outputs() > 0) {
      Realizer.Plan plan =
          context.realizer().plan(horizon, records.outputs(), records.inputs(), realize);
      plan.footprint().check(plan.shape(), realize, context.realizer().resources());
    }
    realize.band().within(records.channels()); // Refuses a band above the Nyquist frequency.
    return judge(
        new RecordMethod(estimate, realize, context).fit(records, validation, holdout),
        realize.band(),
        context);
  }

  /** Modes from outputs alone. The records' inputs, if any, name the references. */
  public Result ambient(Records records, RunContext context) {
    Channels channels = AmbientMethod.channels(records);
    realize.band().within(channels); // Refuses a band above the Nyquist frequency.
    checkBaseline(channels, context);
    Identified model =
        new FreeDecay(realize, context)
            .ofRecords(records)
            .orElseGet(() -> AmbientMethod.fit(records, realize, context));
    return judge(model, FrequencyBand.ALL, context);
  }

  /** A smaller model, of the order or the tolerance that the options give. */
  public Result reduce(StoredModel model, RunContext context) {
    return judge(
        new ReductionMethod(realize, context).fit(model.path(), model.plant(), model.figures()),
        realize.band(),
        context);
  }

  /** The Markov parameters alone. */
  public EstimatorChoice estimate(Records records, RunContext context) {
    return new RecordMethod(estimate, realize, context).estimate(records);
  }

  private void checkBaseline(Channels channels, RunContext context) {
    baselines.forEach(baseline -> baseline.pairedWith(channels, context.warnings()));
  }

  /** The model holds for the frequencies that are {@code covered}. */
  private Result judge(Identified found, FrequencyBand covered, RunContext context) {
    return judge(found, covered, null, context);
  }

  private Result judge(
      Identified found, FrequencyBand covered, @Nullable Motion stated, RunContext context) {
    Gains gains = found.figures().gains();
    Figures figures =
        new Figures(
            ModeClassifier.relativeTo(covered, found.figures().modes()),
            realize.findsDelays() ? gains : gains.withoutDeadTimes());
    Identified model =
        ModalScaling.of(found.with(figures), realize.settings(), stated, context.warnings())
            .with(ContinuousEvidence.of(found.dynamics(), found.channels().dt()));
    return context
        .timings()
        .time(
            Phase.VALIDATE,
            () -> {
              List<String> libraries = context.libraries();
              Verdict verdict = Checks.verdict(model, realize, estimate, context.warnings());
              List<Drift> drifts =
                  baselines.stream()
                      .filter(baseline -> baseline.appliesTo(model))
                      .map(baseline -> Drift.of(baseline, model, realize.band(), covered, gates))
                      .toList();
              return new Result(
                  this,
                  model,
                  verdict,
                  gates.judge(model, verdict, drifts),
                  drifts,
                  Optional.ofNullable(bounds).map(norm -> RunBounds.of(model, realize, norm)),
                  libraries,
                  context.warnings().list());
            });
  }
}
