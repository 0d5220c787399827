package hokalman.internal.identify;

import hokalman.internal.assess.ResidualTests;
import hokalman.internal.assess.RunContext;
import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.likelihood.Assembler;
import hokalman.internal.likelihood.LocalRecords;
import hokalman.internal.likelihood.ModelStructure;
import hokalman.internal.model.Dynamics;
import hokalman.internal.model.StateSpace;
import hokalman.internal.model.Structure;
import hokalman.internal.realize.FactoredHankel;
import hokalman.internal.realize.NoiseFloor;
import hokalman.internal.realize.Order;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.refine.Stabilizer;
import hokalman.internal.structure.PairConstraint;
import hokalman.internal.structure.Structures;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Proposes starting structures from Ho-Kalman's model, and has tasks fit those that can be
 * afforded: shared poles and pairs by maximum likelihood, and then by output error.
 */
final class FittedCandidates {
  /**
   * Pairs are first tried on so many outputs, the probes, to see whether they are worth trying on
   * the rest.
   */
  private static final int PROBES = 2;

  /**
   * Pairs that need this many times the states of the shared model are listing its poles again for
   * each output. Lags that are really the pairs' own appear in it too, but for the faint ones.
   */
  private static final int REPEATS = 5;

  /**
   * Cross-validation refits a structure's parameters, but the structure itself was chosen on all
   * the samples. With fewer than this many for each channel, that bias is so large that a fitted
   * model must halve the squared error of Ho-Kalman's. Outputs beyond the number of inputs bring
   * evidence and no more choices, so they do not count.
   */
  private static final int FEW_SAMPLES = 50;

  private final PreparedRecords data;
  private final EstimateOptions options;
  private final RealizeOptions realize;
  private final RunContext context;
  private final RealizedModel realized;
  private final StructureTasks fitting;
  private final RealizedScore realizedScore;
  private final List<List<PairConstraint>> constraints;
  private final List<Integer> outputs;

  FittedCandidates(
      RealizationStage stage,
      RealizedModel realized,
      StructureTasks fitting,
      RealizedScore realizedScore,
      List<List<PairConstraint>> constraints) {
    this.data = stage.data();
    this.options = stage.options();
    this.realize = stage.realize();
    this.context = stage.context();
    this.realized = realized;
    this.fitting = fitting;
    this.realizedScore = realizedScore;
    this.constraints = constraints;
    this.outputs = IntStream.range(0, data.all().outputs()).boxed().toList();
  }

  List<Candidate> list() {
    int m = data.all().inputs();
    // A search tries dozens of structures for each input. With several inputs and few samples, some
    // would fit by chance.
    boolean bearsSearch =
        options.needsPairs() || m == 1 || data.sample().samples() >= (long) FEW_SAMPLES * m;
    if (!realize.refine() || !bearsSearch || realize.order() instanceof Order.Tolerance) {
      return List.of();
    }
    List<Candidate> fitted = new ArrayList<>(maximumLikelihood());
    if (!fitting.scorer().folds().isEmpty()) {
      fitted.addAll(outputErrors(fitted));
    }
    return fitted;
  }

  private List<Candidate> maximumLikelihood() {
    List<StructureTasks.Task> tasks = new ArrayList<>();
    for (Dynamics seed : options.needsPairs() ? List.<Dynamics>of() : realized.variants()) {
      List<ModelStructure> seeds = seeds(seed);
      tasks.add(own -> own.shared(seeds));
    }
    int shared = tasks.size();
    List<Integer> probes = probes();
    boolean tentative = !options.needsPairs() && data.all().inputs() > 1;
    probes.forEach(output -> tasks.add(pairsOf(output, tentative)));
    List<Optional<OutputGroup>> found =
        fitting.runAll("Fitting by maximum likelihood", tasks, context);
    List<Candidate> candidates = new ArrayList<>();
    found.subList(0, shared).stream()
        .flatMap(Optional::stream)
        .forEach(
            group ->
                whole(Structure.SHARED, List.of(Optional.of(group))).ifPresent(candidates::add));
    List<Optional<OutputGroup>> pairs = new ArrayList<>(found.subList(shared, found.size()));
    if (!probes.isEmpty()
        && pairs.stream().allMatch(Optional::isPresent)
        && areWorthTrying(probes, pairs, candidates)) {
      pairs.removeIf(group -> tentative && group.orElseThrow().cutShort());
      List<Integer> done =
          pairs.stream().map(group -> group.orElseThrow().structure().outputs().get(0)).toList();
      pairs.addAll(
          fitting.runAll(
              "Finding each output's pairs",
              outputs.stream().filter(i -> !done.contains(i)).map(i -> pairsOf(i, false)).toList(),
              context));
      whole(Structure.PAIRS, pairs).filter(this::hasGivenOrder).ifPresent(candidates::add);
    }
    return candidates;
  }

  /**
   * The starting structures for shared poles: Ho-Kalman's own, and its truncations to each order
   * that a search can afford, in steps of a quarter.
   */
  private List<ModelStructure> seeds(Dynamics model) {
    int all = model.core().order();
    if (realize.order().count().isEmpty() && !fitting.affordsStart(all)) {
      all = Math.min(all, statesInWarmUp());
    }
    List<ModelStructure> seeds = new ArrayList<>(List.of(seed(model, all, false)));
    for (int order = 1;
        order < all && realize.order().count().isEmpty() && fitting.affordsSearch(order);
        order += Math.max(1, order / 4)) {
      seeds.add(seed(model, order, false));
    }
    return seeds;
  }

  /**
   * The states that would stand above the noise in the samples that a search starts on. The noise
   * edge falls as 1/√N, so very long records also show states that only make up for the finite
   * lags.
   */
  private int statesInWarmUp() {
    LocalRecords start = Objects.requireNonNullElse(fitting.warmUp(), data.signals());
    double edge =
        realized.decomposition().choice().noiseFloor()
            * Math.sqrt((double) data.all().samples() / start.samples());
    return Math.max(1, NoiseFloor.countAbove(realized.decomposition().svd().values(), edge));
  }

  /**
   * The structure with the poles of a model's balanced truncation. For an output-error fit the
   * truncation is weighted by the inputs' spectrum. For maximum likelihood it is unweighted, since
   * the right weight depends on a noise spectrum that is yet to be found.
   */
  private ModelStructure seed(Dynamics model, int order, boolean forSimulation) {
    StateSpace core = model.core();
    StateSpace cut =
        order == core.order()
            ? core
            : forSimulation
                ? data.truncated(core, order)
                : FactoredHankel.truncated(core, order, List.of(), data.signals().longest() / 4);
    return fitting
        .limits()
        .empty(outputs, core.inputs())
        .withDelays(
            IntStream.range(0, core.inputs()).mapToObj(j -> model.delays().of(0, j)).toList())
        .withSections(Structures.sections(cut, realize.stabilize() || core.spectralRadius() < 1));
  }

  /**
   * The orders of the output-error fits: the largest that can be afforded, and two thirds of it,
   * since nonlinear distortion gives Ho-Kalman's model states to spare. There are none if the model
   * would have to be cut down although its residuals pass their tests.
   */
  private List<Integer> simulationOrders() {
    int all = realized.dynamics().core().order();
    int order = all;
    while (order > 0 && !fitting.affordsSimulation(order)) {
      order--;
    }
    if (realize.order().count().isPresent()) {
      return order == all ? List.of(all) : List.of();
    }
    if (order < all && realizedScore.tests().stream().allMatch(ResidualTests::pass)) {
      return List.of();
    }
    return Stream.of(order, 2 * order / 3).filter(each -> each > 0).toList();
  }

  private StructureTasks.Task pairsOf(int output, boolean probe) {
    List<PairConstraint> held = constraints.get(output);
    return own -> own.pairs(output, held, probe);
  }

  /**
   * The outputs to try pairs on first, spread over the list; none if Ho-Kalman's model shows that
   * the poles are shared.
   */
  private List<Integer> probes() {
    int p = outputs.size();
    if (options.needsPairs()) {
      return outputs;
    }
    List<Integer> probes =
        IntStream.range(0, Math.min(p, PROBES))
            .mapToObj(k -> (2 * k + 1) * p / (2 * Math.min(p, PROBES)))
            .toList();
    boolean ruledOut =
        options.structure() == Structure.SHARED
            || realize.order().count().orElse(p) < p
            || SharedSigns.isStructure(realized)
            || SharedSigns.isDense(realized, probes);
    return ruledOut ? List.of() : probes;
  }

  /**
   * Whether pairs predict the probes no worse than every model of shared poles does. Probes that
   * ran out of budget would cost many times more on all the outputs, so they must halve the squared
   * error.
   */
  private boolean areWorthTrying(
      List<Integer> probes, List<Optional<OutputGroup>> found, List<Candidate> shared) {
    List<OutputGroup> groups = found.stream().flatMap(Optional::stream).toList();
    boolean cutShort = groups.stream().allMatch(OutputGroup::cutShort);
    if (options.needsPairs()
        || fitting.scorer().folds().isEmpty()
        || (probes.size() == outputs.size() && !cutShort)) {
      return true;
    }
    HeldOutScore own = Candidate.of(Structure.PAIRS, groups, false).score();
    boolean dear = cutShort && outputs.size() > 2 * PROBES;
    double states =
        outputs.size()
            * groups.stream().mapToInt(group -> group.structure().order()).average().orElse(0);
    if (dear && states > REPEATS * realized.dynamics().core().order()) {
      return false;
    }
    return Stream.concat(
            Stream.of(realizedScore.score(false).of(probes)),
            shared.stream().map(each -> each.score().of(probes)))
        .allMatch(
            other ->
                own.loss() <= other.loss() + (dear ? -Math.log(2) : 2 * own.errorAgainst(other)));
  }

  private boolean hasGivenOrder(Candidate pairs) {
    Dynamics dynamics = Assembler.dynamics(pairs.groups().stream().map(OutputGroup::best).toList());
    return realize.order().count().stream()
        .allMatch(
            order ->
                OperatingPoint.plant(dynamics, data.all().channels(), realize.delays())
                        .system()
                        .order()
                    == order);
  }

  /**
   * The output-error candidates. There are none if the residuals are white, since the fit would
   * then be the same, and none for a linear or unstable plant in closed loop, where that fit is
   * biased.
   */
  private List<Candidate> outputErrors(List<Candidate> maximumLikelihood) {
    Optional<Candidate> best = Candidate.bestByBic(maximumLikelihood);
    boolean linear = best.filter(Candidate::linear).isPresent();
    boolean white =
        best.stream()
            .flatMap(each -> each.groups().stream())
            .flatMap(group -> group.structure().noise().stream())
            .allMatch(noise -> noise.size() == 0);
    boolean unbiased = linear || realized.dynamics().core().spectralRadius() >= 1;
    if (!options.known().isEmpty()
        || (linear && white)
        || (unbiased && realized.feedback().isClosed())) {
      return List.of();
    }
    List<List<StructureTasks.Task>> starts = new ArrayList<>();
    best.ifPresent(
        each ->
            starts.add(
                each.groups().stream()
                    .map(OutputGroup::structure)
                    .<StructureTasks.Task>map(structure -> own -> own.outputError(structure))
                    .toList()));
    if (!linear && !options.needsPairs()) {
      simulations().forEach(task -> starts.add(List.of(task)));
    }
    List<Optional<OutputGroup>> found =
        fitting.runAll(
            "Fitting by output error", starts.stream().flatMap(List::stream).toList(), context);
    List<Candidate> candidates = new ArrayList<>();
    for (int k = 0, first = 0; k < starts.size(); first += starts.get(k++).size()) {
      Structure sharing =
          k == 0 ? best.map(Candidate::sharing).orElse(Structure.SHARED) : Structure.SHARED;
      whole(sharing, found.subList(first, first + starts.get(k).size())).ifPresent(candidates::add);
    }
    return candidates;
  }

  /** The output-error fits that start from Ho-Kalman's poles. */
  private List<StructureTasks.Task> simulations() {
    // An output-error fit is biased by feedback anyway, so it may have a D where the
    // maximum-likelihood fit may not.
    boolean direct = !options.zeroFeedthrough() && !realized.feedback().hasController();
    List<Integer> inputs = IntStream.range(0, direct ? data.all().inputs() : 0).boxed().toList();
    List<StructureTasks.Task> tasks = new ArrayList<>();
    for (int order : simulationOrders()) {
      ModelStructure structure = seed(realized.dynamics(), order, true).withDirect(inputs);
      tasks.add(own -> own.outputError(structure));
      StateSpace whole =
          realized.shared().map(model -> model.whole().plant()).orElse(realized.dynamics().core());
      if (realize.order().count().isPresent() && whole.order() > order) {
        ModelStructure spare =
            seed(
                    new Dynamics(
                        whole.spectralRadius() < 1 ? whole : Stabilizer.of(whole),
                        realized.dynamics().delays()),
                    Math.min(whole.order(), order + 2 + order / 2),
                    true)
                .withDirect(inputs);
        tasks.add(own -> own.outputError(spare, order));
      }
    }
    return tasks;
  }

  /** Empty unless every output has a group. */
  private Optional<Candidate> whole(Structure sharing, List<Optional<OutputGroup>> found) {
    if (!found.stream().allMatch(Optional::isPresent)) {
      return Optional.empty();
    }
    List<OutputGroup> groups =
        found.stream()
            .flatMap(Optional::stream)
            .sorted(Comparator.comparingInt(group -> group.structure().outputs().get(0)))
            .toList();
    boolean suspect =
        groups.stream()
            .anyMatch(
                group ->
                    !group.hasNoise()
                        && (group.structure().grows()
                            || (!options.zeroInitialState()
                                && group.structure().wandering(data.signals()) > 0)));

    return Optional.of(Candidate.of(sharing, groups, suspect || hasFewSamples()));
  }

  private boolean hasFewSamples() {
    return data.sample().samples()
        < (long) FEW_SAMPLES
            * (data.all().inputs() + Math.min(data.all().inputs(), data.all().outputs()));
  }
}
