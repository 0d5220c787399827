package hokalman.internal.refine;

import hokalman.internal.hankel.HankelShape;
import hokalman.internal.hankel.MarkovShards;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Delays;
import hokalman.internal.model.Dynamics;
import hokalman.internal.model.Markov;
import hokalman.internal.model.Plant;
import hokalman.internal.model.Shifts;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import hokalman.internal.realize.Decomposition;
import hokalman.internal.realize.NoiseFloor;
import hokalman.internal.realize.Order;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.realize.Realizer;

/**
 * The model of a given response, with its dead times found and treated as the options ask.
 *
 * @param system the whole model, but for the {@code shifts}
 * @param shifts the dead times that are split off
 * @param markov the response that {@code system} is a model of: the given one, advanced by the
 *     shifts
 * @param core the model without any dead time
 * @param held the dead times that {@code system} has as states, after those of the core
 * @param decomposition the SVD that the core was realized from
 */
public record ResponseModel(
    StateSpace system,
    Shifts shifts,
    MarkovShards markov,
    StateSpace core,
    Shifts held,
    Decomposition decomposition) {
  /**
   * The order of the trial realizations that tell a dead time from a slow start. A slow start needs
   * fewer states.
   */
  private static final int PROBE = 32;

  /**
   * The samples after the onset in a trial on one pair. They can show far more states than the
   * probe has.
   */
  private static final int EXCERPT = 32 * PROBE;

  /**
   * The samples before the onsets are signal if their root mean square is this many times the
   * model's error.
   */
  private static final double PRECURSOR = 2;

  /** Errors below this are rounding, and are not compared. */
  private static final double ROUNDING = 1e-9;

  public static ResponseModel of(
      MarkovShards g, Realizer realizer, RealizeOptions options, Warnings warnings) {
    realizer.check(g, options);
    boolean split = options.delays() == Delays.Treatment.SPLIT;
    // The paper's bounds are on the Hankel matrix of all the samples.
    if (!options.findsDelays() || (options.measureResidual() && !split)) {
      return of(Core.of(g, realizer, options), warnings);
    }
    Shifts shifts = split ? new Onsets(g).split() : new Onsets(g).asStates();
    long states = shifts.states();
    if (states > 0 && !split && options.order() instanceof Order.Given given) {
      return withinOrder(g, shifts, given.states(), realizer, options, warnings);
    }
    MarkovShards shifted = states == 0 ? g : Onsets.shifted(g, shifts);
    if (states == 0 || !areDeadTimes(g, shifted, realizer, options)) {
      return of(Core.of(g, realizer, options), warnings);
    }
    if (!split) {
      requireFewEnough(states);
    }
    Core core = Core.of(shifted, realizer, forHorizon(options, shifted));
    boolean lossy = losesPrecursors(g, shifts, core);
    if (split && lossy) {
      warnings.add(
          Concern.FIT,
          "The response is not silent before its onsets, and that part is left out. Give %s to keep"
              + " it.",
          Setting.DELAYS.to("none"));
    }
    return split
        ? of(core, shifts, warnings)
        : lossy
            ? of(Core.of(g, realizer, options), warnings)
            : withRegisters(g, shifts, core, warnings);
  }

  private static ResponseModel of(Core core, Warnings warnings) {
    return of(core, Shifts.none(core.system().outputs(), core.system().inputs()), warnings);
  }

  private static ResponseModel of(Core core, Shifts split, Warnings warnings) {
    core.warnings().list().forEach(warnings::add);
    StateSpace system = core.system();
    return new ResponseModel(
        system,
        split,
        core.markov(),
        system,
        Shifts.none(system.outputs(), system.inputs()),
        core.decomposition());
  }

  /** Refuses dead times that take too many states. */
  public static void requireFewEnough(long states) {
    if (states > Order.MAX_AUTOMATIC) {
      throw new BadInput(
          "The response starts late: its dead times are %,d samples in all, and more than %,d are"
              + " too many to hold as states. Give %s to keep them apart from A, B, C and D.",
          states, Order.MAX_AUTOMATIC, Setting.DELAYS.to("split"));
    }
  }

  public Plant plant(Channels channels) {
    return Plant.of(system, channels, shifts);
  }

  /** The core, with all its dead times, whether held or split off. */
  public Dynamics dynamics() {
    return new Dynamics(core, (held.states() == 0 ? shifts : held).pairs());
  }

  /** The largest singular value that noise alone would give the decomposition, or 0. */
  public double noiseFloor() {
    return decomposition.noiseFloor(held.states() == 0 ? markov : Onsets.shifted(markov, held));
  }

  /**
   * The model for a given order, which includes the registers. If the response needs more states
   * than that, the plain truncated SVD is the best use of them.
   */
  private static ResponseModel withinOrder(
      MarkovShards g,
      Shifts shifts,
      int order,
      Realizer realizer,
      RealizeOptions options,
      Warnings warnings) {
    Core plain = Core.of(g, realizer, options);
    long states = shifts.states();
    int needed = statesAboveNoise(plain.decomposition(), g);
    MarkovShards shifted = Onsets.shifted(g, shifts);
    if (needed > order) {
      warnings.add(
          Concern.NOTE,
          "The response has dead times of %s in all, on which some of the states are spent. %s"
              + " would leave them all to the dynamics.",
          Phrase.count(states, "sample"),
          Setting.DELAYS.to("split"));
    } else if (states < order
        && order - states <= maxOrder(shifted)
        && areDeadTimes(g, shifted, realizer, options)) {
      Core core =
          Core.of(
              shifted,
              realizer,
              forHorizon(options, shifted)
                  .with(next -> next.order = Order.of(order - (int) states)));
      if (statesAboveNoise(core.decomposition(), shifted) <= order - states
          && !losesPrecursors(g, shifts, core)) {
        return withRegisters(g, shifts, core, warnings);
      }
    }
    return of(plain, warnings);
  }

  private static ResponseModel withRegisters(
      MarkovShards g, Shifts shifts, Core core, Warnings warnings) {
    ResponseModel bare = of(core, warnings);
    return new ResponseModel(
        shifts.absorb(core.system()), bare.shifts, g, core.system(), shifts, core.decomposition());
  }

  /**
   * Whether the onsets are dead times. A response that rises slowly out of its noise has an onset
   * too, but only removing a dead time lowers the number of states. A slow start needs few states,
   * so an excerpt that needs many decides the question at less cost.
   */
  private static boolean areDeadTimes(
      MarkovShards g, MarkovShards shifted, Realizer realizer, RealizeOptions options) {
    Markov excerpt = excerpt(g, shifted);
    if (excerpt.range(1, excerpt.horizon() - 1).maxAbs() > 0
        && excerpt.blocks().rows() * (long) excerpt.blocks().columns()
            < (long) g.horizon() * g.outputs() * g.inputs()
        && probe(MarkovShards.of(excerpt), Realizer.local(), options) > PROBE) {
      return true;
    }
    int whole = probe(g, realizer, options);
    return whole > PROBE || probe(shifted, realizer, options) < whole;
  }

  /** The response of the middle pair, up to well after the latest onset. */
  private static Markov excerpt(MarkovShards g, MarkovShards shifted) {
    return g.select(new int[] {g.outputs() / 2}, new int[] {g.inputs() / 2})
        .head(g.horizon() - Math.max(0, shifted.horizon() - EXCERPT));
  }

  private static int probe(MarkovShards g, Realizer realizer, RealizeOptions options) {
    RealizeOptions few =
        RealizeOptions.DEFAULTS.with(
            next -> {
              next.order = Order.of(Math.min(PROBE, maxOrder(g)));
              next.precision = options.precision();
            });
    return statesAboveNoise(realizer.decompose(g, few), g);
  }

  /**
   * The number of singular values above the noise floor, or the largest int if they reach no floor.
   */
  private static int statesAboveNoise(Decomposition decomposition, MarkovShards g) {
    double floor = decomposition.noiseFloor(g);
    double[] values = decomposition.svd().values();
    int rank = decomposition.svd().rank();
    return floor > 0
        ? NoiseFloor.countAbove(values, floor)
        : rank < values.length ? rank : Integer.MAX_VALUE;
  }

  private static boolean losesPrecursors(MarkovShards g, Shifts shifts, Core core) {
    double before = Onsets.precursors(g, shifts);
    return before > 0
        && before
            > PRECURSOR * core.rmsError()
                + ROUNDING * g.norm() / Math.sqrt((double) g.horizon() * g.outputs() * g.inputs());
  }

  private static int maxOrder(MarkovShards g) {
    return HankelShape.of(g.horizon(), g.outputs(), g.inputs(), null).maxOrder();
  }

  /** Block rows that were given for all the samples may be too many for those that are left. */
  private static RealizeOptions forHorizon(RealizeOptions options, MarkovShards shifted) {
    Integer rows = options.blockRows();
    return rows == null || rows <= shifted.horizon() / 2
        ? options
        : options.with(next -> next.blockRows = null);
  }
}
