package hokalman.internal.response;

import hokalman.internal.assess.HankelEvidence;
import hokalman.internal.assess.Identified;
import hokalman.internal.assess.ResponseEvidence;
import hokalman.internal.assess.RunContext;
import hokalman.internal.assess.StabilizationDiagram;
import hokalman.internal.assess.Timings.Phase;
import hokalman.internal.assess.Uncertainty;
import hokalman.internal.hankel.HankelShape;
import hokalman.internal.hankel.Misfit;
import hokalman.internal.hankel.WholeMarkov;
import hokalman.internal.linalg.Precision;
import hokalman.internal.model.Dynamics;
import hokalman.internal.model.Figures;
import hokalman.internal.model.FrequencyBand;
import hokalman.internal.model.Plant;
import hokalman.internal.model.StableSplit;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import hokalman.internal.realize.Decomposition;
import hokalman.internal.realize.Order;
import hokalman.internal.realize.OrderChoice;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.refine.Reduction;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.UnaryOperator;

/** From a stored model to a smaller one, by balanced truncation. */
public record ReductionMethod(RealizeOptions options, RunContext context) {
  /** The report shows an unstable response until it has grown by this factor. */
  private static final double MOST_GROWTH = 1e3;

  /** {@code path} names the larger model in messages. */
  public Identified fit(String path, Plant full, Figures figures) {
    StableSplit parts = context.timings().time(Phase.REALIZE, () -> StableSplit.of(full.system()));
    check(path, parts);
    FrequencyBand band = options.band().inCycles(full.channels());
    Reduction reduction = context.timings().time(Phase.REALIZE, () -> Reduction.of(parts, band));
    OrderChoice choice = context.timings().time(Phase.REALIZE, () -> choice(reduction));
    return context
        .timings()
        .time(Phase.VALIDATE, () -> assess(full, figures, parts, reduction, choice));
  }

  private void check(String path, StableSplit parts) {
    StateSpace stable = parts.stable();
    int lasting = parts.lasting().order();
    if (stable.order() == 0
        || stable.markov(stable.order() + 1).range(1, stable.order() + 1).maxAbs() == 0) {
      throw new BadInput(
          "%s has no stable state that its inputs reach and its outputs show, so there is nothing"
              + " to reduce. Use it as it is.",
          path);
    }
    int order = options.order().count().orElse(lasting + 1);
    if (order <= lasting || order > lasting + stable.order()) {
      throw new BadInput(
          "%s has %s%s. Give an %s from %d to %d.",
          path,
          Phrase.count(lasting + stable.order(), "state"),
          lasting == 0 ? "" : ", of which the " + lasting + " that integrate or grow must stay",
          Setting.ORDER,
          lasting + 1,
          lasting + stable.order());
    }
  }

  private OrderChoice choice(Reduction reduction) {
    if (!(options.order() instanceof Order.Tolerance tolerance)) {
      return new OrderChoice(options.order().count().orElseThrow(), Phrase.of("given"), 0, false);
    }
    int order = reduction.meeting(tolerance.relative());
    boolean met = reduction.misfit(order).total() <= tolerance.relative();
    Phrase asked = Phrase.of("%s", Setting.TOLERANCE.to(tolerance.relative()));
    return new OrderChoice(
        order,
        met
            ? Phrase.of("the smallest that meets %s", asked)
            : Phrase.of("%s lies below the rounding error. Give a larger one", asked),
        0,
        !met);
  }

  private Identified assess(
      Plant full, Figures before, StableSplit parts, Reduction reduction, OrderChoice choice) {
    double dt = full.channels().dt();
    StateSpace system = reduction.model(choice.order());
    Plant plant =
        new Plant(
            system, full.channels(), full.inputOffset(), full.outputOffset(), full.shifts(), null);
    Identified.requireFinite(plant);
    double growth = Math.log(Math.max(1, parts.lasting().spectralRadius()));
    int horizon = (int) Math.min(reduction.horizon(), 3 + Math.log(MOST_GROWTH) / growth);
    Decomposition svd =
        new Decomposition(
            HankelShape.of(horizon, system.outputs(), system.inputs(), null),
            reduction.svd(),
            new OrderChoice(
                choice.order() - parts.lasting().order(), choice.reason(), 0, choice.doubtful()),
            "dense",
            0,
            true,
            OptionalDouble.empty(),
            Precision.DOUBLE);
    svd.warn(context.warnings());
    Dynamics dynamics = new Dynamics(system, full.shifts().pairs());
    Figures figures = ReductionEvidence.figures(before, plant, dynamics, horizon);
    Misfit misfit = reduction.misfit(choice.order());
    return new Identified(
        plant,
        dynamics,
        figures,
        new Uncertainty("the larger model", figures.gains().errors(), List.of(), List.of()),
        choice,
        new HankelEvidence(
            svd, 0, new StabilizationDiagram(svd, UnaryOperator.identity(), dt)::lines),
        List.of(
            new ResponseEvidence(WholeMarkov.onDriver(full.system().markov(horizon)), misfit),
            ReductionEvidence.of(
                full.system().order(), misfit.total(), before, figures, options.band())));
  }
}
