package hokalman.internal.identify;

import hokalman.internal.assess.Feedback;
import hokalman.internal.assess.Jackknife;
import hokalman.internal.assess.RunContext;
import hokalman.internal.assess.Timings.Phase;
import hokalman.internal.estimate.Estimate;
import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.estimate.Estimator;
import hokalman.internal.estimate.EstimatorChoice;
import hokalman.internal.estimate.LeastSquares;
import hokalman.internal.estimate.Observer;
import hokalman.internal.hankel.HankelShape;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Delays;
import hokalman.internal.model.Dynamics;
import hokalman.internal.model.Markov;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Phrase;
import hokalman.internal.realize.Decomposition;
import hokalman.internal.realize.Order;
import hokalman.internal.realize.OrderChoice;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.records.Segment;
import hokalman.internal.refine.Refinement;
import hokalman.internal.refine.Stabilizer;
import hokalman.internal.subspace.SharedModel;
import hokalman.internal.subspace.SharedPoles;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * The first stage of a search: the model of shared poles, or Ho-Kalman's model of the estimate that
 * the user asked for.
 */
record RealizationStage(
    PreparedRecords data, EstimateOptions options, RealizeOptions realize, RunContext context) {
  /** The estimate that is kept has at most about this many numbers, unless its horizon is given. */
  private static final int MOST_MARKOV = 4_000_000;

  private static final int LONGEST_HORIZON = 1000;
  private static final int SHORTEST_HORIZON = 20;

  /** The equations for each unknown below which an estimate is mostly noise. */
  private static final double FEWEST_EQUATIONS = 2;

  /**
   * The output variance, in multiples of the measured one, that a random walk reaches only over
   * most of a record.
   */
  private static final double WANDERING = 4;

  /** The shared-poles model, and the feedback that its regression showed. */
  private record Reference(SharedModel model, Feedback feedback) {}

  RealizedModel model() {
    Optional<Reference> reference = reference(true);
    return reference.isPresent() && !asksForEstimator()
        ? fromSharedPoles(reference.get())
        : fromEstimate(reference);
  }

  /** The Markov parameters alone, in scaled channels. */
  EstimatorChoice estimate() {
    Optional<Reference> reference = reference(false);
    EstimatorChoice found =
        reference.isPresent()
                && options.method() != EstimateOptions.Family.OLS
                && options.lags() == null
            ? estimateOf(reference.get().model)
            : choice(estimator(reference), estimate(estimator(reference)));
    EstimateChecks.horizon(
        found.markov(), found.estimator(), data.all(), options, Concern.FIT, context.warnings());
    EstimateChecks.feedback(
        reference.map(Reference::feedback).orElse(Feedback.NONE),
        data.all().channels(),
        options,
        found.estimator().lags() > 0,
        false,
        context.warnings());
    return found;
  }

  /**
   * The longest dead time that is sought: a third of a rollout, so that the response has time to
   * show.
   */
  int longestDelay() {
    return realize.findsDelays()
        ? Math.min(Delays.MAX_STATES / data.all().inputs(), data.signals().longest() / 3)
        : 0;
  }

  /** Whether the options describe the unweighted Hankel matrix of an estimate, as in the paper. */
  private boolean asksForEstimator() {
    return options.method() == EstimateOptions.Family.OLS
        || realize.order() instanceof Order.Tolerance
        || realize.measureResidual()
        || realize.svd() == RealizeOptions.Method.LANCZOS
        || (!realize.refine()
            && (options.method() == EstimateOptions.Family.OBSERVER
                || options.lags() != null
                || options.horizon() != null));
  }

  private boolean estimatorIsGiven() {
    return options.horizon() != null
        && (options.method() == EstimateOptions.Family.OLS || options.lags() != null);
  }

  /**
   * The shared-poles model, if the records allow one. It is skipped for an estimator that is given
   * in full on records that lie on the executors, which it would read a second time.
   */
  private Optional<Reference> reference(boolean forModel) {
    if (estimatorIsGiven() && !(forModel && realize.refine()) && !data.all().segments().isLocal()) {
      return Optional.empty();
    }
    return context
        .timings()
        .time(Phase.ESTIMATE, this::correlate)
        .map(
            sums -> {
              Feedback feedback = Feedback.of(sums.causality(), data.signals());
              List<Integer> direct = directInputs(sums, feedback);
              SharedPoles aligned =
                  context.timings().time(Phase.ESTIMATE, () -> sums.aligned(direct));
              SharedModel model =
                  context
                      .timings()
                      .time(
                          asksForEstimator() ? Phase.ESTIMATE : Phase.REALIZE,
                          () -> aligned.realize(direct, forModel));
              return new Reference(model, isHeld(model) ? feedback.closed() : feedback);
            });
  }

  /**
   * Whether the outputs stay far closer to their means than the noise model would let them drift.
   * Only feedback can cause that.
   */
  private boolean isHeld(SharedModel model) {
    int steps = Math.min(LONGEST_HORIZON, data.signals().longest() / SharedModel.BLOCKS);
    return model.whole().predictor().stepsWithin(data.variances(WANDERING), steps) < steps;
  }

  /**
   * Sums the lagged products. For a start from rest, it takes the inputs' level of rest that
   * predicts best.
   */
  private Optional<SharedPoles> correlate() {
    List<Segment> rollouts = data.sample().segments().collect();
    Function<Optional<Matrix>, Optional<SharedPoles>> context =
        rest ->
            SharedPoles.correlate(
                new SharedPoles.Setup(
                    data.all(),
                    rollouts,
                    rest.orElse(null),
                    longestDelay(),
                    options,
                    realize,
                    this.context.spark()));
    return !options.zeroInitialState()
        ? context.apply(Optional.empty())
        : data.levels().stream()
            .limit(data.all().segments().isLocal() ? Long.MAX_VALUE : 1)
            .flatMap(level -> context.apply(Optional.of(data.rest(level))).stream())
            .min(Comparator.comparingDouble(SharedPoles::misfit));
  }

  /**
   * The inputs that have a column in D. In closed loop, a correlation within one sample may be the
   * controller's, so there D is zero unless it halves the squared error of a simulation.
   */
  private List<Integer> directInputs(SharedPoles sums, Feedback feedback) {
    List<Integer> direct =
        options.zeroFeedthrough() || feedback.hasController() ? List.of() : sums.directInputs();
    if (direct.isEmpty() || !feedback.instant()) {
      return direct;
    }
    return sums.directShare(direct) > 0.5
            && 2 * simulationError(sums.realize(direct, false))
                < simulationError(sums.realize(List.of(), false))
        ? direct
        : List.of();
  }

  private double simulationError(SharedModel model) {
    return simulationError(Stabilizer.of(model.whole().plant()), model);
  }

  /** The mean over the outputs of the squared error, as a share of the output's variance. */
  private double simulationError(StateSpace plant, SharedModel model) {
    double[][] residuals =
        RealizedModel.residuals(
            model.delayed(plant), model.offsets(), data.sample(), options.zeroInitialState());

    double error =
        IntStream.range(0, residuals.length)
            .mapToDouble(
                i -> StatUtils.variance(residuals[i]) / StatUtils.variance(data.signals().y()[i]))
            .average()
            .orElseThrow();
    return Double.isNaN(error) ? Double.POSITIVE_INFINITY : error;
  }

  private RealizedModel fromSharedPoles(Reference reference) {
    SharedModel model = reference.model;
    model.decomposition().warn(context.warnings());
    List<Dynamics> variants = ofGivenOrder(model.delayed(stableIfApt(model)));
    int noise = model.whole().predictor().system().order() - model.whole().plant().order();
    return new RealizedModel(
        variants.get(0),
        model.offsets(),
        Optional.of(model),
        Jackknife.of(model),
        variants,
        reference.feedback,
        estimateOf(model),
        model.decomposition(),
        filter -> SharedModel.innovationForm(filter, model.arx()).system(),
        Phrase.of(
            "%s%s",
            model.decomposition().choice().reason(),
            noise == 0 ? "" : ", and no input drives " + noise + " of their states"));
  }

  /**
   * The shared-poles plant, with its unstable poles mirrored if that halves the simulation's
   * squared error. Such a pole is a stable one that the estimate's error has moved just outside the
   * unit circle.
   */
  private StateSpace stableIfApt(SharedModel model) {
    StateSpace plant = model.whole().plant();
    double radius = plant.spectralRadius();
    if (radius < 1 || !(realize.stabilize() || realize.refine())) {
      return plant;
    }
    StateSpace stable = Stabilizer.of(plant);
    if (realize.stabilize()) {
      Refinement.warnOfMirroring(radius, context.warnings());
      return stable;
    }
    return simulationError(stable, model) < Math.min(1, simulationError(plant, model) / 2)
        ? stable
        : plant;
  }

  /**
   * The model itself if no order is given. Otherwise its two balanced truncations, the nearer
   * first: one spends states on the dead times, and the other lets poles stand in for them.
   */
  private List<Dynamics> ofGivenOrder(Dynamics whole) {
    if (realize.order().count().isEmpty()) {
      return List.of(whole);
    }
    int order = realize.order().count().getAsInt();
    StateSpace core = whole.core();
    int late = realize.delays() == Delays.Treatment.SPLIT ? 0 : whole.delays().states(core);

    List<Dynamics> variants = new ArrayList<>();
    if (order > late) {
      variants.add(
          core.order() == order - late
              ? whole
              : new Dynamics(data.truncated(core, order - late), whole.delays()));
    }
    if (late > 0) {
      variants.add(Dynamics.of(data.truncated(whole.delays().absorb(core), order)));
      Markov response = whole.markov(horizon(whole));
      variants.sort(
          Comparator.comparingDouble(
              each -> each.markov(response.horizon()).blocks().minus(response.blocks()).norm()));
    }
    return variants;
  }

  private EstimatorChoice estimateOf(SharedModel model) {
    int horizon = horizon(model.delayed(model.whole().plant()));
    Markov markov =
        model.delayed(model.whole().plant()).delays().applyTo(model.arx().markov(horizon));
    Estimator estimator = new Observer(model.arx().lags(), horizon, options.zeroInitialState());
    EstimateChecks.samples(estimator, data.all(), options, context.warnings());
    EstimateChecks.finite(markov, data.all());
    return choice(estimator, new Estimate(markov, model.offsets()));
  }

  private RealizedModel fromEstimate(Optional<Reference> reference) {
    Estimator estimator = estimator(reference);
    Estimate estimate = context.timings().time(Phase.ESTIMATE, () -> estimate(estimator));
    Markov markov = estimate.markov();
    Optional<SharedModel> shared = reference.map(Reference::model);
    Optional<OrderChoice> borrowed =
        shared
            .filter(model -> realize.order() instanceof Order.AboveNoise)
            .map(model -> orderOf(model, markov));
    Order order = borrowed.map(choice -> Order.of(choice.order())).orElse(realize.order());
    boolean stable =
        realize.stabilize()
            || (realize.refine()
                && shared.filter(model -> stableIfApt(model).spectralRadius() < 1).isPresent());
    return context
        .timings()
        .time(
            Phase.REALIZE,
            () -> {
              Decomposition decomposition =
                  context.realizer().decompose(markov, realize.with(next -> next.order = order));
              Dynamics dynamics =
                  Dynamics.of(
                      Refinement.model(
                          decomposition,
                          markov,
                          realize.with(next -> next.stabilize = stable),
                          context.warnings()));
              return new RealizedModel(
                  dynamics,
                  Matrix.stack(
                      List.of(
                          OperatingPoint.column(level(), markov.inputs()),
                          estimate.outputOffset())),
                  shared,
                  shared.flatMap(Jackknife::of),
                  List.of(dynamics),
                  reference.map(Reference::feedback).orElse(Feedback.NONE),
                  choice(estimator, estimate),
                  decomposition,
                  UnaryOperator.identity(),
                  borrowed.orElse(decomposition.choice()).reason());
            });
  }

  /**
   * The order of the shared-poles model, for use on an estimate of the Markov parameters. That
   * estimate's errors are not white, so its own singular values show no noise edge.
   */
  private OrderChoice orderOf(SharedModel model, Markov markov) {
    int states =
        model.whole().plant().order() + model.delays().stream().mapToInt(delay -> delay).sum();
    int most =
        HankelShape.of(markov.horizon(), markov.outputs(), markov.inputs(), realize.blockRows())
            .maxOrder();
    boolean full =
        model.whole().predictor().system().order() >= model.arx().lags() * markov.outputs();
    return new OrderChoice(
        Math.min(most, states),
        (full || most < states)
            ? Phrase.of("the lags and the horizon hold no more states")
            : Phrase.of("so many states stand above the noise of the records"),
        0,
        false);
  }

  private Estimate estimate(Estimator estimator) {
    Estimate estimate = estimator.estimate(data.all().about(level()), options);
    EstimateChecks.finite(estimate.markov(), data.all());
    EstimateChecks.convergence(estimate, context.warnings());
    EstimateChecks.samples(estimator, data.all(), options, context.warnings());
    return estimate;
  }

  private List<Double> level() {
    return options.zeroInitialState() ? data.levels().get(0) : List.of();
  }

  /**
   * The estimator that the options give, with the other settings from the shared-poles model.
   * Without that model, it is least squares at the longest horizon that the samples support.
   */
  private Estimator estimator(Optional<Reference> reference) {
    Optional<SharedModel> shared = reference.map(Reference::model);
    int horizon =
        shared
            .map(model -> horizon(model.delayed(model.whole().plant())))
            .orElseGet(() -> bounded(LONGEST_HORIZON));
    Integer lags = options.lags();
    boolean observes =
        options.method() == EstimateOptions.Family.OBSERVER
            || (options.method() == EstimateOptions.Family.AUTO
                && (lags != null || shared.isPresent()));
    if (observes) {
      return new Observer(
          lags != null
              ? lags
              : shared.map(model -> model.arx().lags() + Collections.max(model.delays())).orElse(1),
          horizon,
          options.zeroInitialState() && !options.offsets());
    }
    long longest = Arrays.stream(data.all().lengths()).max().orElse(0);
    while (options.horizon() == null
        && horizon > shortestHorizon()
        && (horizon > longest
            || new LeastSquares(horizon).redundancy(data.all(), options) < FEWEST_EQUATIONS)) {
      horizon--;
    }
    return new LeastSquares(horizon);
  }

  /** The given one, or else twice the time in which a response settles. */
  private int horizon(Dynamics model) {
    int longest = Math.min(LONGEST_HORIZON, data.signals().longest());
    double growth = Math.log(model.core().spectralRadius());
    int finite = growth > 0 ? (int) Math.min(longest, 10 / growth) : longest;
    return bounded(Math.min(finite, 2 * model.settling(Math.max(1, finite / 2))));
  }

  private int bounded(int horizon) {
    int most = MOST_MARKOV / data.all().inputs() / data.all().outputs();
    return Objects.requireNonNullElse(
        options.horizon(),
        Math.max(Math.max(SHORTEST_HORIZON, shortestHorizon()), Math.min(most, horizon)));
  }

  /** The fewest Markov parameters whose Hankel matrix holds a given order. */
  private int shortestHorizon() {
    int states = realize.order().count().orElse(1);
    int rows =
        Objects.requireNonNullElse(realize.blockRows(), (states - 1) / data.all().outputs() + 1);
    int columns = (states - 1) / data.all().inputs() + 1;
    return realize.blockRows() != null ? rows + columns + 1 : Math.max(2 * columns + 2, 2 * rows);
  }

  private EstimatorChoice choice(Estimator estimator, Estimate estimate) {
    String reason =
        estimatorIsGiven()
            ? "given"
            : "what was not given follows from Akaike's criterion and from the settling time";
    return new EstimatorChoice(estimator, reason, estimate.markov(), estimate.iterations());
  }
}
