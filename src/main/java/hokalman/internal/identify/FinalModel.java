package hokalman.internal.identify;

import hokalman.internal.assess.Excitation;
import hokalman.internal.assess.FitErrors;
import hokalman.internal.assess.HankelEvidence;
import hokalman.internal.assess.Identified;
import hokalman.internal.assess.Jackknife;
import hokalman.internal.assess.ModeClassifier;
import hokalman.internal.assess.ModeEvidence;
import hokalman.internal.assess.ModeEvidence.Finding;
import hokalman.internal.assess.ResidualTests;
import hokalman.internal.assess.ResponseEvidence;
import hokalman.internal.assess.RunContext;
import hokalman.internal.assess.SearchEvidence;
import hokalman.internal.assess.StabilizationDiagram;
import hokalman.internal.assess.Uncertainty;
import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.estimate.Estimator;
import hokalman.internal.estimate.EstimatorChoice;
import hokalman.internal.estimate.KnownPair;
import hokalman.internal.hankel.MarkovShards;
import hokalman.internal.hankel.Misfit;
import hokalman.internal.hankel.WholeMarkov;
import hokalman.internal.likelihood.Assembler;
import hokalman.internal.likelihood.Kalman;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Dynamics;
import hokalman.internal.model.Figures;
import hokalman.internal.model.FrequencyBand;
import hokalman.internal.model.Gains;
import hokalman.internal.model.Plant;
import hokalman.internal.model.Pole;
import hokalman.internal.model.Predictor;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Phrase;
import hokalman.internal.realize.OrderChoice;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.records.Scaling;
import hokalman.internal.subspace.SharedModel;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;

/**
 * Makes the result of the search's chosen model: its standard errors, its noise model and its
 * modes, in the user's units.
 */
record FinalModel(
    PreparedRecords data,
    EstimateOptions options,
    RealizeOptions realize,
    RealizedModel realized,
    StructureTasks fitting,
    Supplier<List<ResidualTests>> realizedTests,
    RunContext context) {

  /**
   * A pole persists if all but so many of the refits without a fold have it. A swept sine excites a
   * resonance within one or two folds only.
   */
  private static final int MAY_LACK = 2;

  /** The model in scaled channels. */
  private record Scaled(
      Plant plant,
      Dynamics dynamics,
      Uncertainty errors,
      List<Complex> persistent,
      List<ResidualTests> tests,
      List<GroupFit> fits) {}

  /**
   * The first of the candidates is the chosen one. {@code lines} is given if that is the fit to
   * lines.
   */
  Identified finish(List<Candidate> candidates, Optional<LineCandidate> lines) {
    Candidate chosen = candidates.get(0);
    Scaling scaling = data.scaling();
    StabilizationDiagram diagram =
        new StabilizationDiagram(
            realized.decomposition(),
            cut -> scaling.undo(realized.plantOfCut().apply(cut)),
            data.all().channels().dt());
    double noiseFloor = realized.decomposition().choice().noiseFloor();
    HankelEvidence hankel =
        new HankelEvidence(realized.decomposition(), noiseFloor, diagram::lines);
    if (lines.isPresent()) {
      return lines
          .get()
          .finish(hankel, context)
          .with(evidence(candidates, lines.get().tests(), List.of()));
    }
    Scaled model = chosen.isRealized() ? realized(diagram) : fitted(chosen.groups());
    Plant plant = scaling.undo(model.plant);
    Identified.requireFinite(plant);
    if (chosen.isRealized() || options.horizon() != null) {
      Estimator estimator = realized.estimate().estimator();
      EstimateChecks.horizon(
          model.dynamics.markov(estimator.horizon()),
          estimator,
          data.all(),
          options,
          chosen.isRealized() ? Concern.FIT : Concern.NOTE,
          context.warnings());
    }
    Dynamics dynamics = scaling.undo(model.dynamics);
    Uncertainty errors = model.errors.map(scaling::undo, scaling::undo);
    SearchEvidence search = evidence(candidates, model.tests, model.fits);
    MarkovShards markov =
        WholeMarkov.onDriver(plant.shifts().advance(search.estimation().markov()));
    double dt = plant.channels().dt();

    return new Identified(
        plant,
        dynamics,
        new Figures(
            ModeClassifier.rows(
                poles(dynamics.core(), errors, model.persistent, markov.horizon()),
                plant.system().order() - dynamics.core().order(),
                dt),
            Gains.of(dynamics, errors.gains(), dt)),
        errors,
        new OrderChoice(chosen.order(), orderReason(chosen), noiseFloor, false),
        hankel,
        List.of(search, new ResponseEvidence(markov, Misfit.of(markov, plant.system()))));
  }

  private Phrase orderReason(Candidate chosen) {
    if (realize.order().count().isPresent()) {
      return Phrase.of("given");
    }
    return chosen.isRealized()
        ? realized.orderReason()
        : Phrase.of("more states predict the records no better");
  }

  /** What the records say about each pole. */
  private List<ModeEvidence> poles(
      StateSpace core, Uncertainty errors, List<Complex> persistent, int horizon) {
    double dt = data.all().channels().dt();
    int longest = data.signals().longest();
    Excitation excitation = Excitation.of(data.signals());
    FrequencyBand band =
        realize.band().equals(FrequencyBand.ALL)
            ? FrequencyBand.ALL
            : realize.band().within(data.all().channels());
    Predicate<Pole> persists =
        pole ->
            persistent.stream().anyMatch(each -> each.subtract(pole.value()).abs() < 1e-9)
                && ModeClassifier.outlastsMisfit(pole, data.all().samples() * dt);
    return Pole.of(core, dt, core.spectralRadius() > 1 ? horizon : Math.max(horizon, longest))
        .stream()
        .map(
            pole ->
                errors
                    .about(pole)
                    .with(Finding.PERSISTS, persists.test(pole))
                    .with(Finding.STEADY, errors.isSteady(pole, longest))
                    .with(Finding.NO_INPUT_POWER, pole.resonates() && !excitation.reaches(pole))
                    .with(Finding.OUT_OF_BAND, !band.contains(pole.frequency())))
        .toList();
  }

  private SearchEvidence evidence(
      List<Candidate> candidates, List<ResidualTests> tests, List<GroupFit> fits) {
    Candidate chosen = candidates.get(0);
    boolean heldOut = !fitting.scorer().folds().isEmpty();
    EstimatorChoice estimate = realized.estimate();
    return new SearchEvidence(
        chosen.sharing(),
        chosen.criterionKind(),
        new EstimatorChoice(
            estimate.estimator(),
            estimate.reason(),
            data.scaling().undo(estimate.markov()),
            estimate.iterations()),
        realized.feedback(),
        candidates.stream().map(each -> each.entry(heldOut)).toList(),
        Optional.of(
                new SearchEvidence.Forecast(chosen.score().fit(), fitting.scorer().stepsAhead()))
            .filter(fit -> heldOut),
        new SearchEvidence.Diagnostics(
            tests,
            IntStream.of(data.signals().strides()).boxed().toList(),
            fits.stream()
                .mapToDouble(GroupFit::slowestShown)
                .filter(Double::isFinite)
                .min()
                .orElse(Double.NaN),
            fits.stream().anyMatch(GroupFit::mayLeak),
            IntStream.range(0, data.sampleIsAll() ? fits.size() : 0)
                .mapToObj(k -> fits.get(k).varyingPair(chosen.groups().get(k)))
                .flatMap(Optional::stream)
                .findFirst()),
        contradicted(chosen));
  }

  private Scaled realized(StabilizationDiagram diagram) {
    Dynamics dynamics = realized.dynamics();
    StateSpace core = dynamics.core();
    int m = core.inputs();
    Plant plant =
        OperatingPoint.plant(dynamics, data.all().channels(), realize.delays())
            .withOffsets(
                realized.offsets().rowRange(0, m),
                realized.offsets().rowRange(m, m + core.outputs()))
            .with(
                realized
                    .shared()
                    .filter(model -> realize.refine())
                    .map(this::predictor)
                    .orElse(null));
    Optional<Jackknife> jackknife = realized.jackknife();
    Scaling scaling = data.scaling();
    return new Scaled(
        plant,
        dynamics,
        jackknife.map(found -> found.errorsOf(dynamics)).orElseGet(() -> Uncertainty.unknown(core)),
        jackknife
            .map(found -> found.persistent(core))
            .orElseGet(
                () ->
                    Pole.of(scaling.undo(core), plant.channels().dt(), 1).stream()
                        .filter(diagram::persists)
                        .map(Pole::value)
                        .toList()),
        realizedTests.get(),
        List.of());
  }

  /**
   * The Kalman filter of the shared-poles model. Another plant of the same records gets that
   * filter's noise model.
   */
  private Predictor predictor(SharedModel shared) {
    Predictor own = shared.whole().predictor();
    if (!realized.isShared()) {
      Dynamics dynamics = realized.dynamics();
      return Kalman.of(
          dynamics.delays().absorb(dynamics.core()),
          dynamics.core().spectralRadius() < 1,
          own.colouring(),
          own.covariance());
    }
    StateSpace whole = realized.dynamics().delays().absorb(own.system());
    Matrix gain = Matrix.zeros(whole.order(), whole.outputs());
    gain.rowRange(0, own.system().order()).assign(own.gain());
    return new Predictor(whole, gain, own.covariance());
  }

  private Scaled fitted(List<OutputGroup> groups) {
    List<GroupFit> fits =
        context
            .tasks(RunContext.TASK_BYTES)
            .map(
                "Finding the model's errors",
                data.signals(),
                FinalRequests.of(data, groups),
                GroupFit::of);
    Dynamics dynamics = Assembler.dynamics(fits.stream().map(GroupFit::solution).toList());
    Uncertainty errors = FitErrors.joined(fits.stream().map(GroupFit::scatter).toList());
    List<List<Pole>> folds =
        IntStream.range(0, fitting.scorer().folds().size())
            .mapToObj(k -> Pole.of(OutputGroup.without(groups, k).core(), 1, 1))
            .toList();
    return new Scaled(
        OperatingPoint.plant(dynamics, fits, data.all().channels(), realize.delays()),
        dynamics,
        errors,
        Pole.of(dynamics.core(), 1, 1).stream()
            .filter(
                pole ->
                    folds.stream()
                            .filter(poles -> !StabilizationDiagram.isAmong(pole, poles, errors))
                            .count()
                        <= MAY_LACK)
            .map(Pole::value)
            .toList(),
        fits.stream().flatMap(fit -> fit.tests().stream()).toList(),
        fits);
  }

  private List<KnownPair> contradicted(Candidate chosen) {
    Channels channels = data.all().channels();
    return options.known().stream()
        .filter(
            known ->
                chosen
                    .groups()
                    .get(channels.outputs().indexOf(known.output()))
                    .contradicted()
                    .contains(channels.inputs().indexOf(known.input())))
        .toList();
  }
}
