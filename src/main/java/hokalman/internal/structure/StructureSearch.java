package hokalman.internal.structure;

import hokalman.internal.likelihood.Arma;
import hokalman.internal.likelihood.Fitted;
import hokalman.internal.likelihood.LocalRecords;
import hokalman.internal.likelihood.ModelStructure;
import hokalman.internal.likelihood.PredictionErrorFit;
import hokalman.internal.likelihood.Solution;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A greedy search for the model structure of some outputs. It makes one change at a time, fits the
 * result, and keeps it if the Bayesian information criterion falls. It ends when no change helps,
 * or its budget of work is spent.
 */
public final class StructureSearch {
  /** The most Gauss-Newton steps for a changed structure, and for the one that is kept. */
  private static final int STEPS = 15;

  public static final int FINAL_STEPS = 60;

  /**
   * The structure that is kept gets these even if the budget is spent. A change may have been kept
   * after its first step, and standard errors hold only at the optimum.
   */
  private static final int FEWEST_FINAL_STEPS = 5;

  /**
   * A change must lower the score by this much. A smaller fall is no evidence, and could let the
   * search cycle.
   */
  private static final double LEAST_GAIN = 0.5;

  private final PredictionErrorFit fitter;
  private final SearchLimits limits;
  private final double budget;
  private final int mostBudgets;

  private final List<Solution> tried = new ArrayList<>();

  /** For each input, the score at which its pair was last reshaped. */
  private final double[] reshaped;

  private double otherWork;
  private Fitted best;
  private @Nullable ResidualCorrelations correlations;

  /** {@code budget} is in the units of {@link PredictionErrorFit#work}. */
  public StructureSearch(
      LocalRecords data, SearchLimits limits, ModelStructure start, double budget) {
    this(data, limits, start, budget, 1);
  }

  /** Allows one {@code budget} for each input that has an effect, up to {@code mostBudgets}. */
  public StructureSearch(
      LocalRecords data,
      SearchLimits limits,
      ModelStructure start,
      double budget,
      int mostBudgets) {
    this.mostBudgets = mostBudgets;
    this.reshaped = new double[start.inputs()];
    Arrays.fill(reshaped, Double.POSITIVE_INFINITY);
    this.fitter = new PredictionErrorFit(data, limits.stable());
    this.limits = limits;
    this.budget = budget;

    this.best = fitter.run(start, steps(start, STEPS), Double.POSITIVE_INFINITY);
  }

  public Fitted best() {
    return best;
  }

  public PredictionErrorFit fitter() {
    return fitter;
  }

  /** Every structure that was fitted on the way. */
  public List<Solution> tried() {
    return List.copyOf(tried);
  }

  public double work() {
    return fitter.work() + otherWork;
  }

  /** Whether the budget ended the search, which might otherwise have gone on. */
  public boolean isCutShort() {
    return !canAfford(best.structure());
  }

  /**
   * Cycles through the kinds of change until none of them helps, and then fits the result to
   * convergence.
   */
  public StructureSearch descend() {
    List<BooleanSupplier> kinds =
        limits.orderIsGiven()
            ? List.of(
                this::noise,
                () -> attemptAny(NeighbourStructures::starts),
                () -> attemptAny(NeighbourStructures::directs))
            : List.of(
                this::addInputs,
                this::reshape,
                this::addPoles,
                this::slide,
                this::noise,
                () -> attemptAny(NeighbourStructures::starts),
                () -> attemptAny(NeighbourStructures::directs),
                () -> attemptAny(NeighbourStructures::cuts),
                () -> attemptAny(NeighbourStructures::integrators),
                () -> attemptAny(NeighbourStructures::drifts),
                () -> attemptAny(NeighbourStructures::trades),
                this::refindDelays);
    if (limits.pairs() && best.structure().inputs() > 1 && best.structure().order() == 0) {
      // The noise model comes first. Under white noise, some of many inputs would always seem to
      // explain a drift.
      noise(2);
    }
    if (best.structure().rings() && canAfford(best.structure())) {
      // Unmeasured forces excite the resonances too. Without a noise model, extra poles would be
      // added to fit them.
      noise();
    }
    for (int kind = 0, idle = 0;
        idle < kinds.size() && canAfford(best.structure()) && Double.isFinite(best.score());
        kind = (kind + 1) % kinds.size()) {
      idle = kinds.get(kind).getAsBoolean() ? 0 : idle + 1;
    }
    int steps = Math.max(FEWEST_FINAL_STEPS, steps(best.structure(), FINAL_STEPS));
    Fitted converged = fitter.run(best.structure(), steps, Double.POSITIVE_INFINITY);
    best = converged.score() <= best.score() && keepsSigns(converged) ? converged : best;
    return this;
  }

  /**
   * Makes a fit that meets a constraint the best, whatever its score. The earlier fits do not meet
   * it, and are forgotten.
   */
  void hold(Fitted fit) {
    best = fit;
    tried.clear();
  }

  /** Fits a structure, and keeps it if it is better than the best so far. */
  public boolean attempt(ModelStructure changed) {
    ModelStructure structure = Structures.tidy(changed);
    if (!isAllowed(structure) || !canAfford(structure)) {
      return false;
    }
    // The criterion of pairs may be lower than the score by one parameter's penalty.
    double bar = best.score() + (limits.pairs() ? Math.log(fitter.data().samples()) : 0);
    Fitted found = fitter.run(structure, steps(structure, STEPS), bar);
    tried.add(found.solution());
    boolean better = isBetter(found, best);

    best = better ? found : best;
    return better;
  }

  /** Chooses every output's noise filter anew. */
  private boolean noise() {
    return noise(NoiseSearch.MOST_LAGS);
  }

  private boolean noise(int mostLags) {
    List<Arma> noise = new ArrayList<>();
    boolean changed = false;
    for (int i = 0; i < best.outputs().size(); i++) {
      Arma before = best.structure().noise().get(i);
      NoiseSearch search =
          new NoiseSearch(
              best.outputs().get(i),
              limits.offsets(),
              before,
              Math.max(mostLags, before.d().length));
      otherWork += search.work();
      noise.add(search.noise());
      changed |= !search.noise().equals(before);
    }
    return changed && attempt(best.structure().withNoise(noise));
  }

  /**
   * Forward selection of inputs: adds those that have no effect yet one by one, each in its best
   * shape.
   */
  private boolean addInputs() {
    boolean entered = false;
    while (limits.pairs() && canAfford(best.structure())) {
      ModelStructure before = best.structure();
      otherWork += scanCost() * before.inputs();
      if (!attemptAny(NeighbourStructures::entries)) {
        break;
      }
      entered = true;
      IntStream.range(0, before.inputs()).filter(j -> !before.dependsOn(j)).forEach(this::reshape);
      if (before.order() == 0) {
        noise(2);
      }
    }
    return entered;
  }

  private boolean reshape() {
    return limits.pairs()
        && IntStream.range(0, best.structure().inputs()).filter(this::reshape).count() > 0;
  }

  /**
   * Tries {@link PairShapes} on one pair. It is repeated only once the score has fallen by another
   * log N.
   */
  private boolean reshape(int input) {
    ModelStructure structure = best.structure();
    if (!structure.dependsOn(input)
        || structure.grows()
        || best.outputs().get(0).sampling().stride() > 1
        || best.score() > reshaped[input] - Math.log(fitter.data().samples())
        || !canAfford(structure)) {
      return false;
    }
    PairShapes shapes = new PairShapes(fitter.data(), best, input, limits, budget / 4);
    Optional<ModelStructure> found = shapes.best(correlations());
    otherWork += shapes.work() + scanCost();
    boolean better = found.filter(this::attempt).isPresent();
    reshaped[input] = best.score();
    return better;
  }

  /**
   * Adds poles while that helps. In between, it adjusts only the delays, the initial conditions and
   * a short noise filter.
   */
  private boolean addPoles() {
    boolean grown = false;
    while (canAfford(best.structure())) {
      if (!best.structure().rest().isEmpty()) {
        // New poles would otherwise fit the response to a wrong level of rest.
        attemptAny(NeighbourStructures::starts);
      }
      ModelStructure before = best.structure();
      otherWork +=
          scanCost()
              * IntStream.range(0, before.inputs())
                  .filter(j -> !limits.pairs() || before.dependsOn(j))
                  .count();
      if (!attemptAny(NeighbourStructures::growths)) {
        break;
      }
      grown = true;
      if (!best.structure().delays().equals(before.delays())) {
        slide();
      }
      if (best.structure().order() >= 2 * before.order()
          || (best.structure().inputs() > 1
              && best.structure().order() <= best.structure().inputs())) {
        // The filter is kept short, since a long one would model the poles that are still missing.
        noise(2);
      }
    }
    return grown;
  }

  private boolean slide() {
    return IntStream.range(0, best.structure().inputs()).filter(this::slide).count() > 0;
  }

  /** A line search on one input's delay, with steps that double while they lower the score. */
  boolean slide(int input) {
    boolean moved = false;
    for (int step = 1, failures = 0; failures < 2 && best.structure().dependsOn(input); ) {
      boolean better =
          attempt(best.structure().withDelay(input, best.structure().delays().get(input) + step));
      failures = better || Math.abs(step) > 1 ? 0 : failures + 1;
      step = better ? 2 * step : Math.abs(step) > 1 ? Integer.signum(step) : -step;
      moved |= better;
    }
    return moved;
  }

  /**
   * Tries a structure whose delay is only a guess. It is compared with the best after a line search
   * on that delay.
   */
  private boolean attemptWithDelaySearch(ModelStructure structure, int input) {
    if (!isAllowed(structure) || !canAfford(structure)) {
      return false;
    }
    Fitted before = best;
    best =
        fitter.run(Structures.tidy(structure), steps(structure, STEPS), Double.POSITIVE_INFINITY);
    tried.add(best.solution());
    slide(input);
    boolean better = isBetter(best, before);
    best = better ? best : before;
    return better;
  }

  /**
   * Estimates each input's delay afresh, since small steps cannot leave a wrong delay that poles
   * make up for.
   */
  private boolean refindDelays() {
    boolean moved = false;
    for (int input = 0;
        input < best.structure().inputs()
            && limits.longestDelay() > 0
            && canAfford(best.structure());
        input++) {
      int which = input;
      if (!best.structure().dependsOn(input)) {
        continue;
      }
      while (neighbours().unmasked(input).stream()
          .anyMatch(structure -> attemptWithDelaySearch(structure, which))) {
        moved = true;
      }
      if (limits.pairs() && best.outputs().get(0).sampling().stride() == 1) {
        // {@link PairShapes} has already tried this pair at every dead time.
        continue;
      }
      Fitted without =
          fitter.solve(
              limits.pairs()
                  ? Structures.without(best.structure(), input)
                  : best.structure().withSections(List.of()));
      otherWork += scanCost();
      moved |=
          Double.isFinite(without.score())
              && neighbours().fresh(without, input).stream()
                  .anyMatch(structure -> attemptWithDelaySearch(structure, which));
    }
    return moved;
  }

  private ResidualCorrelations correlations() {
    if (correlations == null) {
      correlations = new ResidualCorrelations(fitter.data());
    }
    return correlations;
  }

  private NeighbourStructures neighbours() {
    return new NeighbourStructures(fitter.data(), limits, best, correlations());
  }

  private boolean attemptAny(Function<NeighbourStructures, List<ModelStructure>> kind) {
    return kind.apply(neighbours()).stream().anyMatch(this::attempt);
  }

  private boolean isAllowed(ModelStructure structure) {
    return fitter.allows(structure) && limits.allows(structure);
  }

  private boolean isBetter(Fitted found, Fitted other) {
    return criterion(found) < criterion(other) - LEAST_GAIN && keepsSigns(found);
  }

  private double criterion(Fitted fit) {
    return limits.pairs() ? PairShapes.criterion(fit, fitter.data()) : fit.score();
  }

  private boolean keepsSigns(Fitted fit) {
    return limits.constraints().stream().allMatch(each -> each.allows(fit.solution()));
  }

  private boolean canAfford(ModelStructure structure) {
    return steps(structure, 1) > 0;
  }

  private int steps(ModelStructure structure, int most) {
    if (!PredictionErrorFit.fits(structure, fitter.data().samples())) {
      return 0;
    }
    return (int)
        Math.max(
            0,
            Math.min(
                most,
                (allowance(structure) - work())
                        / PredictionErrorFit.cost(structure, fitter.data().samples())
                    - 1));
  }

  /**
   * The budget grows with the inputs that have an effect, since each new pair takes about as much
   * work as the first.
   */
  private double allowance(ModelStructure structure) {
    long active = IntStream.range(0, structure.inputs()).filter(structure::dependsOn).count();
    return budget * Math.max(1, Math.min(mostBudgets, active));
  }

  /** The approximate work of one {@link ResidualCorrelation}. */
  private double scanCost() {
    return 30.0 * fitter.data().samples() * best.outputs().size();
  }
}
