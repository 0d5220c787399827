package hokalman.internal.identify;

import hokalman.internal.assess.HankelEvidence;
import hokalman.internal.assess.Identified;
import hokalman.internal.assess.ModeClassifier;
import hokalman.internal.assess.ResidualTests;
import hokalman.internal.assess.RunContext;
import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.likelihood.Arma;
import hokalman.internal.likelihood.Kalman;
import hokalman.internal.likelihood.Section;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Delays;
import hokalman.internal.model.Dynamics;
import hokalman.internal.model.Figures;
import hokalman.internal.model.Modal;
import hokalman.internal.model.StateSpace;
import hokalman.internal.model.Structure;
import hokalman.internal.realize.Order;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.records.Frames;
import hokalman.internal.refine.Stabilizer;
import hokalman.internal.response.FrequencyMethod;
import hokalman.internal.spectra.FrequencyLines;
import hokalman.internal.spectra.LineModel;
import hokalman.internal.spectra.LineNoise;
import hokalman.internal.spectra.MeasuredLines;
import java.util.List;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/** The fit to the frequency lines that blows or periods give, in the user's units. */
record LineCandidate(
    PreparedRecords data,
    RealizeOptions realize,
    Frames frames,
    FrequencyLines lines,
    LineModel fit,
    Dynamics dynamics) {
  /** A mode that ends a frame at this share of its amplitude leaks 1% of its power. */
  private static final double RINGING = 0.1;

  /** The last value of an exponential window, which leaves too little of any mode to leak. */
  private static final double WINDOW_END = 0.01;

  /** Empty if the options ask for another kind of model, or the frames give too few lines. */
  static Optional<LineCandidate> of(PreparedRecords data, Frames frames, RealizeOptions realize) {
    EstimateOptions options = data.options();
    boolean unseenRest =
        frames.kind() == Frames.Kind.BLOW
            && !options.zeroInitialState()
            && UnknownStart.movesAtOnce(data.signals(), UnknownStart.QUIET);
    if (!realize.refine()
        || realize.order() instanceof Order.Tolerance
        || options.needsPairs()
        || options.zeroFeedthrough()
        || unseenRest) {
      return Optional.empty();
    }
    return measured(data, frames, 1)
        .map(lines -> fitted(data, realize, frames, lines))
        .map(plain -> plain.leaks() ? plain.withoutLeakage() : plain)
        .filter(found -> found.isStable() && found.hasGivenOrder());
  }

  private static Optional<FrequencyLines> measured(
      PreparedRecords data, Frames frames, double ratio) {
    return MeasuredLines.of(
        frames, data.rawSample().segments().collect(), data.all().channels().dt(), ratio);
  }

  private static LineCandidate fitted(
      PreparedRecords data, RealizeOptions realize, Frames frames, FrequencyLines lines) {
    LineModel fit = LineModel.of(lines, 0, realize.findsDelays());
    return new LineCandidate(
        data, realize, frames, lines, fit, sized(fit.dynamics(), data, realize));
  }

  /** The resonances that the lines of a fit show. */
  private static List<Modal.Mode> resonances(LineModel fit) {
    return Modal.of(fit.dynamics().core()).modes().stream()
        .filter(
            mode ->
                mode.order() == 2
                    && fit.support(mode.pole()).inside()
                    && fit.support(mode.pole()).visible())
        .toList();
  }

  /** Whether a blow still rings at the end of its frame, which distorts every line. */
  private boolean leaks() {
    return frames.kind() == Frames.Kind.BLOW
        && isStable()
        && fit.supports().stream()
            .anyMatch(
                each ->
                    each.inside()
                        && each.pole().getImaginary() != 0
                        && Math.pow(each.pole().abs(), frames.length()) > RINGING);
  }

  /**
   * An exponential window ends the ringing, and only multiplies A and B by its ratio. So a fit of
   * windowed frames gives the modes that ring, and the lines are measured again on what those
   * leave, with no window. Their fit is kept if it simulates the records better.
   */
  private LineCandidate withoutLeakage() {
    double ratio = Math.pow(WINDOW_END, 1.0 / frames.length());
    Optional<FrequencyLines> damped = measured(data, frames, ratio);
    if (damped.isEmpty()) {
      return this;
    }
    LineModel windowed = LineModel.of(damped.get(), 0, realize.findsDelays());
    List<StateSpace> modes =
        resonances(windowed).stream()
            .map(Modal.Mode::system)
            .map(
                mode ->
                    new StateSpace(
                        mode.a().times(1 / ratio), mode.b().times(1 / ratio), mode.c(), mode.d()))
            .toList();
    if (modes.isEmpty()) {
      return this;
    }
    Dynamics ringing =
        new Dynamics(
            Stabilizer.of(StateSpace.parallel(modes, windowed.dynamics().core().d())),
            windowed.dynamics().delays());
    return around(ringing, Matrix.ofRows(missedBy(ringing)))
        .map(plain -> fitted(data, realize, frames, plain))
        .filter(other -> other.isStable() && other.loss() < loss())
        .orElse(this);
  }

  /** The residuals that the lines hold. A blow starts from rest. */
  private double[][] missedBy(Dynamics model) {
    return residuals(model, frames.kind() == Frames.Kind.BLOW ? r -> 0 : this::fittedSamples);
  }

  /** The lines of records that are a model's response plus these residuals. */
  private Optional<FrequencyLines> around(Dynamics model, Matrix residuals) {
    int[] starts = data.signals().starts();
    return MeasuredLines.around(
        model,
        frames,
        data.rawSample().segments().collect().stream()
            .map(
                each ->
                    each.with(
                        each.u(),
                        residuals.columnRange(starts[each.rollout()], starts[each.rollout() + 1])))
            .toList(),
        lines.dt());
  }

  /** Whether the records are blows on a structure, which has a mode that rings. */
  boolean isHammerTest() {
    return frames.kind() == Frames.Kind.BLOW
        && resonances(fit).stream().anyMatch(mode -> Section.of(mode.pole(), List.of()).rings());
  }

  /** A model's squared error on the lines, which are weighted by their noise. */
  double squaredError(Dynamics model) {
    return Math.pow(
        LineNoise.whitened(lines.with(lines.values().minus(lines.response(model)))).norm(), 2);
  }

  /** A model without dead times is cut to a given order as Ho-Kalman's is, in scaled channels. */
  private static Dynamics sized(Dynamics model, PreparedRecords data, RealizeOptions realize) {
    int order = realize.order().count().orElse(Integer.MAX_VALUE);
    return order < model.core().order() && model.delays().isNone()
        ? Dynamics.of(
            data.scaling().undo(data.truncated(data.scaling().apply(model.core()), order)))
        : model;
  }

  private boolean isStable() {
    StateSpace core = dynamics.core();
    return core.isFinite()
        && dynamics.delays().states(core) <= Delays.MAX_STATES
        && core.spectralRadius() < 1;
  }

  private boolean hasGivenOrder() {
    return realize.order().count().stream()
        .allMatch(
            order ->
                order
                    == OperatingPoint.plant(dynamics, data.all().channels(), realize.delays())
                        .system()
                        .order());
  }

  /**
   * Its score. The lines need whole frames, so a fold is held out by setting its residuals to zero,
   * and refitting.
   */
  Candidate scored(Scorer scorer) {
    StateSpace core = dynamics.core();
    Matrix offsets = offsets(dynamics);
    double[][] missed = missedBy(fit.dynamics());
    HeldOutScore score =
        scorer.ofResiduals(
            fold -> {
              boolean[] held = fold.mask(data.signals(), scorer.fromRest());
              Matrix kept =
                  Matrix.of(missed.length, held.length, (i, t) -> held[t] ? 0 : missed[i][t]);
              Dynamics refitted = around(fit.dynamics(), kept).map(fit.refit()).orElseThrow();
              return scaled(
                  RealizedModel.residuals(
                      whole(sized(refitted, data, realize)),
                      offsets,
                      data.rawSample(),
                      r -> fold.fittedSamples(data.signals(), r, scorer.fromRest())));
            },
            true);
    return new Candidate(
        Candidate.LINES,
        Structure.SHARED,
        core.order(),
        core.order() * (core.inputs() + core.outputs()),
        score,
        List.of(),
        false,
        false);
  }

  /** The {@link RealizedModel#loss} of its simulation. */
  double loss() {
    return RealizedModel.loss(residuals());
  }

  /** Each output's measured less simulated values, in scaled channels. */
  private double[][] residuals() {
    return scaled(residuals(dynamics, this::fittedSamples));
  }

  private int fittedSamples(int rollout) {
    return data.options().zeroInitialState() ? 0 : data.signals().length(rollout);
  }

  private double[][] scaled(double[][] residuals) {
    return data.scaling().ofOutputChanges(Matrix.ofRows(residuals)).toRows();
  }

  private double[][] residuals(Dynamics model, IntUnaryOperator fitted) {
    return RealizedModel.residuals(whole(model), offsets(model), data.rawSample(), fitted);
  }

  /** The model with its dead times as states. */
  private static Dynamics whole(Dynamics model) {
    return Dynamics.of(model.delays().absorb(model.core()));
  }

  /** The operating point [u; y]. The outputs' is their mean, less the simulation's. */
  private Matrix offsets(Dynamics model) {
    int m = data.all().inputs();
    Matrix offsets = Matrix.zeros(m + data.all().outputs(), 1);
    if (data.options().offsets()) {
      offsets.rowRange(0, m).assign(frames.levels());
      // The first pass is from rest, so that no initial state follows the offset.
      for (IntUnaryOperator fitted : List.<IntUnaryOperator>of(r -> 0, this::fittedSamples)) {
        double[][] left = RealizedModel.residuals(whole(model), offsets, data.rawSample(), fitted);
        IntStream.range(0, left.length)
            .forEach(i -> offsets.add(m + i, 0, StatUtils.mean(left[i])));
      }
    }
    return offsets;
  }

  /**
   * The tests of its residuals. Regressors that are one short pulse fit whatever is left at that
   * moment, so blows can pass the tests, and cannot fail them.
   */
  List<ResidualTests> tests() {
    double[][] residuals = residuals();
    List<ResidualTests> tests =
        ResidualTests.of(
            data.signals(),
            RealizedModel.whitened(
                data.signals(), residuals, RealizedModel.noise(data.signals(), residuals)));
    return frames.kind() == Frames.Kind.PERIOD
            || tests.stream().allMatch(each -> each.pass() && each.wild().isEmpty())
        ? tests
        : List.of();
  }

  /**
   * The result that {@code realize} makes of these lines, with an operating point and a noise
   * model.
   */
  Identified finish(HankelEvidence hankel, RunContext context) {
    int horizon = frames.length() / 2;
    Identified model =
        new FrequencyMethod(realize, data.all().channels(), horizon, 0, context)
            .ofFit(lines, fit, dynamics, fit.completed(lines, horizon), hankel);
    StateSpace whole = whole(dynamics).core();
    Matrix offsets = offsets(dynamics);
    double[][] residuals = residuals(dynamics, this::fittedSamples);
    List<Arma> noise = RealizedModel.noise(data.signals(), scaled(residuals));
    Figures figures = model.figures();
    return model
        .with(
            new Figures(ModeClassifier.relativeTo(lines.span(), figures.modes()), figures.gains()))
        .with(
            model
                .plant()
                .withOffsets(
                    offsets.rowRange(0, whole.inputs()),
                    offsets.rowRange(whole.inputs(), offsets.rows()))
                .with(
                    Kalman.of(
                        whole,
                        true,
                        noise,
                        RealizedModel.whitened(data.signals(), residuals, noise))));
  }
}
