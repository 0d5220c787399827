package hokalman.internal.response;

import hokalman.internal.assess.HankelEvidence;
import hokalman.internal.assess.Identified;
import hokalman.internal.assess.ModeClassifier;
import hokalman.internal.assess.ModeEvidence;
import hokalman.internal.assess.ModeEvidence.Finding;
import hokalman.internal.assess.PoleError;
import hokalman.internal.assess.ResponseEvidence;
import hokalman.internal.assess.RunContext;
import hokalman.internal.assess.StabilizationDiagram;
import hokalman.internal.assess.Timings.Phase;
import hokalman.internal.assess.Uncertainty;
import hokalman.internal.hankel.HankelShape;
import hokalman.internal.hankel.MarkovShards;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Delays;
import hokalman.internal.model.Dynamics;
import hokalman.internal.model.Figures;
import hokalman.internal.model.FrequencyBand;
import hokalman.internal.model.Gains;
import hokalman.internal.model.Markov;
import hokalman.internal.model.Plant;
import hokalman.internal.model.Pole;
import hokalman.internal.model.Shifts;
import hokalman.internal.model.StableSplit;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Progress;
import hokalman.internal.problem.Setting;
import hokalman.internal.realize.Decomposition;
import hokalman.internal.realize.Order;
import hokalman.internal.realize.OrderChoice;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.refine.Reduction;
import hokalman.internal.refine.ResponseModel;
import hokalman.internal.spectra.FrequencyLines;
import hokalman.internal.spectra.LineModel;
import hokalman.internal.spectra.LineNoise;
import hokalman.internal.spectra.PoleSupport;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;

/**
 * From the lines of a frequency response to a model. Partial fractions are fitted to the lines.
 * That fit is the model, reduced to any lower order that is given, unless the options ask for
 * Ho-Kalman's own: then it only completes the impulse response beyond what the lines hold. Either
 * way, the misfit is measured on the lines.
 *
 * @param horizon the length of the lines' impulse response
 * @param cutAt the length at which an impulse response was cut to give the lines, or 0 if the lines
 *     were measured
 */
public record FrequencyMethod(
    RealizeOptions options, Channels channels, int horizon, int cutAt, RunContext context) {
  /** An inverse transform whose second half is this small is that of samples, and exact. */
  private static final double ROUNDING = 1e-6;

  /** A mode with several shapes has a pole for each, all within this share of its half-width. */
  private static final double SAME_PEAK = 0.1;

  private record Reduced(Dynamics dynamics, double error) {}

  public Identified fit(FrequencyLines lines) {
    boolean whole = lines.origin() == FrequencyLines.Origin.WHOLE;
    if (whole && (!options.refine() || lines.count() < FrequencyLines.FEWEST || isExact(lines))) {
      return ofTransform(lines, false);
    }
    if (lines.values().maxAbs() == 0) {
      throw new BadInput(
          "The response is zero at all its lines. Check the file, and any %s.", Setting.BAND);
    }
    Progress.announce("Fitting poles to the lines");
    LineModel fit =
        context
            .timings()
            .time(Phase.REALIZE, () -> LineModel.of(lines, cutAt, options.findsDelays()));
    boolean fromZero =
        whole || (lines.span().low() == 0 && options.band().equals(FrequencyBand.ALL));
    if (fromZero && (!fit.finished() || LineNoise.bias(fit.misses(), lines) > LineModel.POOR)) {
      return ofTransform(lines, true);
    }
    Markov completed = fit.completed(lines, horizon);
    if (options.refine() && !options.zeroFeedthrough() && !options.measureResidual()) {
      if (options.order() instanceof Order.AboveNoise) {
        return ofFit(lines, fit, completed);
      }
      if (options.order() instanceof Order.Given given
          && given.states() < fit.dynamics().core().order() + registers(fit.dynamics())) {
        return reduced(lines, fit, completed, given.states());
      }
    }
    return ofCompleted(lines, fit, completed);
  }

  /** The fit's balanced truncation within the lines. */
  private Identified reduced(FrequencyLines lines, LineModel fit, Markov completed, int order) {
    Identified full = ofFit(lines, fit, completed);
    Reduced reduced =
        context
            .timings()
            .time(Phase.REALIZE, () -> truncated(full, lines.span().inCycles(channels), order));
    Dynamics smaller = reduced.dynamics;
    Plant plant = plant(smaller);
    Figures figures = ReductionEvidence.figures(full.figures(), plant, smaller, horizon);
    return onLines(
            new Identified(
                plant,
                smaller,
                figures,
                full.uncertainty(),
                new OrderChoice(order, Phrase.of("given"), 0, false),
                full.hankel(),
                full.evidence()),
            new LineEvidence(
                lines, misses(lines, response(smaller, lines)), Optional.of(fit), false))
        .with(
            ReductionEvidence.of(
                full.plant().system().order(),
                reduced.error,
                full.figures(),
                figures,
                lines.span()));
  }

  /** The dead times stay exact, unless the error is smaller with their states reduced as well. */
  private Reduced truncated(Identified full, FrequencyBand band, int order) {
    Reduction whole = Reduction.of(StableSplit.of(full.plant().system()), band);
    double error = whole.misfit(order).total();
    Delays delays = full.dynamics().delays();
    int left = order - full.delayStates();
    if (left > 0 && left < order && delays.less(delays.split()).isNone()) {
      Reduction core = Reduction.of(StableSplit.of(full.dynamics().core()), band);
      double own = core.misfit(left).total();
      if (own <= error) {
        return new Reduced(new Dynamics(core.model(left), delays), own);
      }
    }
    return new Reduced(new Dynamics(whole.model(order), full.plant().shifts().pairs()), error);
  }

  private int registers(Dynamics dynamics) {
    return plant(dynamics).system().order() - dynamics.core().order();
  }

  private Plant plant(Dynamics dynamics) {
    StateSpace core = dynamics.core();
    Shifts shifts =
        options.delays() == Delays.Treatment.SPLIT
            ? dynamics.delays().split()
            : Shifts.none(core.outputs(), core.inputs());
    return Plant.of(withRegisters(core, dynamics.delays().less(shifts)), channels, shifts);
  }

  /** Lines of a response that was cut are compared with those of the model, cut alike. */
  private Matrix response(Dynamics model, FrequencyLines lines) {
    return cutAt == 0
        ? lines.response(model)
        : FrequencyLines.of(model.markov(cutAt), lines.dt()).within(lines.span()).values();
  }

  /** Whether the lines are the transform of an impulse response that is over by half its length. */
  private static boolean isExact(FrequencyLines lines) {
    int steps = lines.steps();
    Markov all = lines.transform(2 * steps);
    return all.range(steps, 2 * steps).norm() <= ROUNDING * all.blocks().norm();
  }

  private Identified ofTransform(FrequencyLines lines, boolean fitFailed) {
    Identified model =
        new ResponseMethod(options, channels, context)
            .fit(MarkovShards.of(lines.transform(horizon)));
    return onLines(
        model,
        new LineEvidence(
            lines, misses(lines, lines.response(model.dynamics())), Optional.empty(), fitFailed));
  }

  private Identified ofCompleted(FrequencyLines lines, LineModel fit, Markov completed) {
    Identified model =
        new ResponseMethod(options, channels, context)
            .fit(MarkovShards.of(completed), poles -> supported(poles, fit));
    Matrix response = response(model.dynamics(), lines);
    Figures figures = model.figures();
    return onLines(
        model.dynamics().delays().isNone()
            ? model
            : model.with(
                new Figures(
                    figures.modes(), gains(model.dynamics(), figures.gains().errors(), fit))),
        new LineEvidence(lines, misses(lines, response), Optional.of(fit), false));
  }

  private static FrequencyLines misses(FrequencyLines lines, Matrix response) {
    return lines.with(lines.values().minus(response));
  }

  private static Identified onLines(Identified model, LineEvidence evidence) {
    return model
        .with(evidence)
        .with(new ResponseEvidence(model.response().markov(), evidence.misfit()));
  }

  /** With the fit's dead times, which are finer than a model's whole samples. */
  private Gains gains(Dynamics dynamics, Matrix errors, LineModel fit) {
    Gains own = Gains.of(dynamics, errors, channels.dt());
    return new Gains(own.values(), own.rates(), own.errors(), fit.deadTimes().times(channels.dt()));
  }

  private Identified ofFit(FrequencyLines lines, LineModel fit, Markov completed) {
    return ofFit(
        lines,
        fit,
        fit.dynamics(),
        completed,
        hankel(
            MarkovShards.of(fit.dynamics().delays().split().advance(completed)),
            fit.dynamics().core().order()));
  }

  /** The result for {@code dynamics}, which are the fit's own or a reduction of them. */
  public Identified ofFit(
      FrequencyLines lines,
      LineModel fit,
      Dynamics dynamics,
      Markov completed,
      HankelEvidence hankel) {
    StateSpace core = dynamics.core();
    Plant plant = plant(dynamics);
    Identified.requireFinite(plant);
    Uncertainty uncertainty =
        new Uncertainty(
            "the misfit of the lines around each pole",
            fit.gainErrors(),
            fit.supports().stream()
                .map(
                    each ->
                        new PoleError(
                            each.pole(),
                            each.decayError(),
                            each.angleError(),
                            each.visible() ? each.significance() : 0))
                .toList(),
            List.of());
    // The lines know a mode's shape over the inputs too, so they resolve close poles.
    List<ModeEvidence> poles =
        Pole.of(core, channels.dt(), horizon).stream()
            .map(
                pole ->
                    uncertainty
                        .about(pole)
                        .with(Finding.PERSISTS, fit.support(pole.value()).visible())
                        .with(Finding.RESOLVED, true)
                        .with(
                            Finding.OUT_OF_BAND,
                            lines.measurement() != null
                                && (ModeClassifier.mayBeAlias(pole, channels.dt())
                                    || !options.band().contains(pole.frequency()))))
            .toList();
    FrequencyLines misses =
        dynamics.equals(fit.dynamics()) ? fit.misses() : misses(lines, lines.response(dynamics));
    LineEvidence evidence = new LineEvidence(lines, misses, Optional.of(fit), false);
    return new Identified(
        plant,
        dynamics,
        new Figures(
            ModeClassifier.rows(
                supported(poles, fit), plant.system().order() - core.order(), channels.dt()),
            gains(dynamics, fit.gainErrors(), fit)),
        uncertainty,
        new OrderChoice(
            core.order(),
            options.order().count().isPresent()
                ? Phrase.of("given")
                : Phrase.of("more poles fit the lines no better"),
            0,
            false),
        hankel,
        List.of(
            evidence,
            new ResponseEvidence(
                MarkovShards.of(plant.shifts().advance(completed)), evidence.misfit())));
  }

  /** The singular values around the fit's order, which the run folder and the report show. */
  private HankelEvidence hankel(MarkovShards markov, int states) {
    int most =
        HankelShape.of(horizon, markov.outputs(), markov.inputs(), options.blockRows()).maxOrder();
    RealizeOptions sized =
        options.with(next -> next.order = Order.of(Math.max(1, Math.min(most, states))));
    Decomposition svd =
        context.timings().time(Phase.REALIZE, () -> context.realizer().decompose(markov, sized));
    return new HankelEvidence(
        svd,
        svd.noiseFloor(markov),
        new StabilizationDiagram(svd, UnaryOperator.identity(), channels.dt())::lines);
  }

  /**
   * Dead times as states. What the pairs have in common is held on the side with fewer channels.
   */
  private static StateSpace withRegisters(StateSpace core, Delays delays) {
    if (delays.isNone()) {
      return core;
    }
    if (core.inputs() > core.outputs() && delays.less(delays.split()).isNone()) {
      Shifts split = delays.split();
      return withRegisters(
              core.dual(),
              new Shifts(/* inputs= */ split.outputs(), /* outputs= */ split.inputs()).pairs())
          .dual();
    }
    ResponseModel.requireFewEnough(delays.states(core));
    return delays.absorb(core);
  }

  /**
   * Rejects each pole that is not the model's nearest to one that the lines support. Where the
   * peaks are distorted, a fit makes lags of what is amiss between them, so those are rejected too.
   */
  private static List<ModeEvidence> supported(List<ModeEvidence> poles, LineModel fit) {
    return poles.stream()
        .map(
            each -> {
              PoleSupport support = fit.support(each.pole().value());
              ToDoubleFunction<ModeEvidence> distance =
                  other -> other.pole().value().subtract(support.pole()).abs();
              boolean nearest =
                  distance.applyAsDouble(each)
                      <= poles.stream().mapToDouble(distance).min().orElse(0)
                          + SAME_PEAK * (1 - support.pole().abs());
              boolean supported =
                  nearest
                      && support.visible()
                      && support.significance() >= ModeClassifier.SIGNIFICANT
                      && (each.pole().resonates() || !fit.merged());
              return each.with(Finding.OUT_OF_BAND, !support.inside())
                  .with(Finding.REJECTED, !supported);
            })
        .toList();
  }
}
