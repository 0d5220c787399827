package hokalman.internal.identify;

import hokalman.internal.assess.Fit;
import hokalman.internal.assess.Identified;
import hokalman.internal.assess.RunContext;
import hokalman.internal.assess.Timings.Phase;
import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.likelihood.Assembler;
import hokalman.internal.likelihood.LocalRecords;
import hokalman.internal.model.Dynamics;
import hokalman.internal.model.StateSpace;
import hokalman.internal.model.Structure;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.records.Frames;
import hokalman.internal.structure.PairConstraint;
import hokalman.internal.structure.SearchLimits;
import hokalman.internal.subspace.SharedModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The search among models. Ho-Kalman's model of all the records is always a candidate. Where they
 * can be afforded, three more kinds join it: maximum-likelihood fits of shared poles, a model of
 * pairs, and output-error fits. Blows and periodic inputs add a fit to their frequency lines.
 * {@link Candidate#choose} picks one by cross-validation.
 */
final class Search {

  private final PreparedRecords data;
  private final EstimateOptions options;
  private final RealizeOptions realize;
  private final RunContext context;
  private final RealizedModel realized;
  private final StructureTasks fitting;
  private final RealizedScore realizedScore;
  private final FittedCandidates fittedCandidates;

  private Search(
      RealizationStage stage, RealizedModel realized, List<List<PairConstraint>> constraints) {
    this.data = stage.data();
    this.options = stage.options();
    this.realize = stage.realize();
    this.context = stage.context();
    this.realized = realized;

    List<List<Double>> starts =
        options.zeroInitialState()
            ? data.levels()
            : Stream.concat(Stream.of(List.<Double>of()), data.levels().stream()).toList();
    boolean direct =
        !options.zeroFeedthrough()
            && (!realized.feedback().instant() || realized.dynamics().core().d().maxAbs() > 0);
    this.fitting =
        new StructureTasks(
            new Scorer(
                data.signals(),
                Fold.list(data.signals()),
                stepsAhead(),
                options.zeroInitialState()),
            new SearchLimits(
                starts,
                options.offsets(),
                direct && !realized.feedback().hasController(),
                stage.longestDelay(),
                realize.order().count().isPresent(),
                realize.stabilize(),
                false,
                List.of()),
            data.warmUp().orElse(null));
    this.realizedScore = new RealizedScore(data, realized, fitting.scorer());
    this.fittedCandidates =
        new FittedCandidates(stage, realized, fitting, realizedScore, constraints);
  }

  static Identified run(
      PreparedRecords data, EstimateOptions options, RealizeOptions realize, RunContext context) {
    List<List<PairConstraint>> constraints =
        KnownPairs.constraints(options, realize, data.all().channels());
    RealizationStage stage = new RealizationStage(data, options, realize, context);
    context.reach(RunContext.Stage.REALIZING, "Correlating the records");
    Optional<Frames> frames = Frames.of(data.rawSample().segments().collect());
    RealizedModel realized = stage.model();
    // Past outputs can fit a few blows by chance, and no controller swings a hammer.
    boolean blows =
        frames.filter(found -> found.kind() == Frames.Kind.BLOW).isPresent()
            && !realized.feedback().hasController();
    Search search = new Search(stage, blows ? realized.inOpenLoop() : realized, constraints);
    context.reach(RunContext.Stage.FITTING, "Scoring the candidates");
    return context.timings().time(Phase.POLISH, () -> search.choose(frames));
  }

  private Identified choose(Optional<Frames> frames) {
    List<Candidate> fitted = fittedCandidates.list();
    EstimateChecks.restIsKnown(fitted, data.all());
    Optional<LineCandidate> lines = frames.flatMap(found -> LineCandidate.of(data, found, realize));
    List<Candidate> all = new ArrayList<>(fitted);
    lines.ifPresent(found -> all.add(found.scored(fitting.scorer())));
    if (!options.needsPairs()) {
      all.add(0, realizedCandidate(fitted, !all.isEmpty()));
    } else if (all.isEmpty()) {
      throw new BadInput(
          "%s: no model of pairs fits these records%s. Record more, or leave out %s and %s.",
          data.all().name(),
          realize.order().count().isPresent()
              ? Phrase.of(" with that %s", Setting.ORDER)
              : Phrase.EMPTY,
          Setting.STRUCTURE,
          Setting.KNOWN);
    }
    List<Candidate> ranked = new ArrayList<>(Candidate.onCommonSamples(all));
    Candidate chosen = canHoldOut(fitted) ? withFolds(ranked, lines) : withoutFolds(ranked, lines);
    ranked.remove(chosen);
    ranked.add(0, chosen);
    context.reach(RunContext.Stage.ERRORS, "Finding the model's errors");
    return new FinalModel(data, options, realize, realized, fitting, realizedScore::tests, context)
        .finish(ranked, lines.filter(found -> chosen.isOfLines()));
  }

  /**
   * The choice by cross-validation, but for a hammer test. There the held-out samples are mostly
   * noise, and other models gain by following the sensors' drift, or what happens during a blow. So
   * unless a rival has the residuals of a linear plant, it must halve the squared error of the fit
   * to lines: on held-out samples, and also on the lines, if that fit simulates the records well.
   */
  private Candidate withFolds(List<Candidate> all, Optional<LineCandidate> lines) {
    Candidate best =
        Candidate.choose(all, realized.feedback().isClosed(), realize.order().count().isPresent());
    if (best.linear() || best.isOfLines() || lines.filter(LineCandidate::isHammerTest).isEmpty()) {
      return best;
    }
    Candidate own = all.stream().filter(Candidate::isOfLines).findFirst().orElseThrow();
    LineCandidate fit = lines.orElseThrow();
    Dynamics rival =
        best.isRealized()
            ? realized.dynamics()
            : Assembler.dynamics(best.groups().stream().map(OutputGroup::best).toList());
    boolean beaten =
        best.loss() + Math.log(2) < own.loss()
            && (!(own.score().inSimulation().fit().mean() >= Fit.POOR)
                || 2 * fit.squaredError(data.scaling().undo(rival))
                    < fit.squaredError(fit.dynamics()));
    return beaten ? best : own;
  }

  /**
   * The choice where nothing can be held out, as with one blow at each point. It is the best
   * maximum-likelihood model if that has the residuals of a linear plant, and next the fit to lines
   * if it simulates the records better than Ho-Kalman's model.
   */
  private Candidate withoutFolds(List<Candidate> all, Optional<LineCandidate> lines) {
    Optional<Candidate> best = Candidate.bestByBic(all);
    boolean linesWin =
        best.filter(Candidate::linear).isEmpty()
            && lines
                .filter(
                    found ->
                        !(found.loss()
                            > RealizedModel.loss(
                                RealizedModel.residuals(
                                    realized.dynamics(),
                                    realized.offsets(),
                                    data.sample(),
                                    options.zeroInitialState()))))
                .isPresent();
    return all.stream()
        .filter(each -> linesWin && each.isOfLines())
        .findFirst()
        .or(() -> best)
        .orElse(all.get(0));
  }

  /**
   * Whether cross-validation is possible. It is not for an unstable plant in closed loop, whose
   * state is lost as soon as its outputs are held out.
   */
  private boolean canHoldOut(List<Candidate> fitted) {
    return !fitting.scorer().folds().isEmpty()
        && !(realized.feedback().isClosed()
            && Candidate.bestByBic(fitted)
                .filter(best -> best.linear() && best.grows())
                .isPresent());
  }

  /**
   * The horizon of the scored predictions: the settling time. In closed loop it ends where the
   * open-loop prediction error reaches half the outputs' deviation, since beyond that a model that
   * does nothing would predict better than the true plant.
   */
  private int stepsAhead() {
    LocalRecords signals = data.signals();
    int longest =
        Math.max(
            1,
            Math.min(signals.longest() / 2, signals.samples() / SharedModel.BLOCKS / Fold.PARTS));
    double growth = Math.log(realized.dynamics().core().spectralRadius());
    int settling =
        realized
            .dynamics()
            .settling(growth > 0 ? (int) Math.max(1, Math.min(longest, 1 / growth)) : longest);

    return realized.feedback().isClosed()
        ? realized
            .shared()
            .orElseThrow()
            .whole()
            .predictor()
            .stepsWithin(data.variances(0.25), settling)
        : settling;
  }

  private Candidate realizedCandidate(List<Candidate> fitted, boolean hasRivals) {
    StateSpace core = realized.dynamics().core();
    boolean unstable = core.spectralRadius() >= 1;
    Optional<Candidate> best = Candidate.bestByBic(fitted);
    boolean biased =
        realized.isLeastSquares()
            && realized.feedback().isClosed()
            && best.filter(Candidate::linear).isPresent();

    return new Candidate(
        Candidate.HO_KALMAN,
        Structure.SHARED,
        core.order(),
        core.order() * (core.inputs() + core.outputs())
            + (int) Arrays.stream(core.d().toArray()).filter(d -> d != 0).count(),
        realizedScore.score(hasRivals),
        List.of(),
        false,
        biased || (unstable && best.filter(each -> !each.grows()).isPresent()));
  }
}
