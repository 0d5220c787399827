package hokalman.internal.identify;

import hokalman.internal.assess.Uncertainty;
import hokalman.internal.estimate.Estimate;
import hokalman.internal.likelihood.Assembler;
import hokalman.internal.likelihood.Form;
import hokalman.internal.likelihood.Polish;
import hokalman.internal.model.Dynamics;
import hokalman.internal.model.Plant;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.Warnings;
import hokalman.internal.realize.Algorithm1;
import hokalman.internal.realize.Decomposition;
import hokalman.internal.records.Scaling;
import hokalman.internal.refine.Refinement;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.apache.commons.math3.util.MathArrays;

/** Takes the search's winner to the final model, on as many of the samples as it can afford. */
final class Finisher {
  private final Preparation data;
  private final Bench excerpt;
  private final Workplace at;

  Finisher(Preparation data, Bench excerpt, Workplace at) {
    this.data = data;
    this.excerpt = excerpt;
    this.at = at;
  }

  /**
   * {@code estimate} is the recipe's from all the records, and {@code decomposition} is of that.
   */
  Scaled finish(
      Optional<Search.Winner> winner,
      Recipe recipe,
      Estimate estimate,
      Decomposition decomposition) {
    Candidate candidate = winner.map(found -> found.trial().candidate()).orElse(null);
    Bench sample = data.sample().samples() == data.excerpt().samples() ? excerpt : larger();
    if (candidate instanceof Candidate.Polished polished) {
      List<Finish.Finalist> entries =
          polished.likeliest()
              ? winner.orElseThrow().groups().stream()
                  .map(
                      group ->
                          new Finish.Finalist(
                              group.form(),
                              Finish.Origin.LIKELIHOOD,
                              group.rivals(),
                              group.best().score()))
                  .toList()
              : polished.forms().stream()
                  .map(form -> new Finish.Finalist(form, Finish.Origin.SIMULATION, List.of(), 0))
                  .toList();
      Optional<Scaled> found = finish(entries, sample, true);
      if (found.isPresent()) {
        return found.get().share() < 1
            ? fromAll(found.get(), recipe, estimate, decomposition).orElse(found.get())
            : found.get();
      }
    }
    boolean stabilized =
        excerpt.realize().stabilize()
            || (candidate instanceof Candidate.Realized realized
                && realized.stabilized()
                && excerpt.realize().refine());
    decomposition.warn(at.warnings());
    StateSpace bare =
        Algorithm1.model(
            decomposition.svd(), decomposition.choice().order(), estimate.markov().at(0));
    Form form = excerpt.form(recipe, bare, stabilized);
    boolean live = decomposition.svd().rank() >= bare.order();
    Optional<Scaled> refitted =
        live
            ? finish(
                List.of(new Finish.Finalist(form, Finish.Origin.HO_KALMAN, List.of(), 0)),
                sample,
                false)
            : Optional.empty();
    if (excerpt.realize().refine() && refitted.filter(found -> found.share() == 1).isPresent()) {
      if (stabilized && bare.spectralRadius() >= 1) {
        Refinement.warnOfMirroring(bare.spectralRadius(), at.warnings());
      }
      return refitted.get();
    }
    Plant plant = plant(recipe, estimate, decomposition, stabilized, at.warnings());
    return new Scaled(
        excerpt.realize().refine() && refitted.isPresent()
            ? Operating.withNoise(plant, refitted.get().groups())
            : plant,
        Dynamics.of(plant.system()),
        refitted.map(Scaled::groups).orElse(List.of()),
        false,
        refitted.map(Scaled::share).orElse(0.0));
  }

  private Bench larger() {
    Bench bench = Bench.of(data.sample(), data.levels(), excerpt.estimate(), excerpt.realize());
    return bench.with(bench.leeway().withDirect(excerpt.leeway().direct()));
  }

  private Optional<Scaled> finish(List<Finish.Finalist> entries, Bench sample, boolean polished) {
    ToLongFunction<Bench> bytes =
        on ->
            entries.stream()
                .mapToLong(entry -> Polish.bytes(entry.form(), on.signals().samples()))
                .max()
                .orElse(0);
    Bench bench =
        entries.stream().allMatch(entry -> Finish.affords(entry.form(), sample.signals()))
                && bytes.applyAsLong(sample) <= at.realizer().resources().taskHeap()
            ? sample
            : excerpt;
    if (!entries.stream().allMatch(entry -> Finish.affords(entry.form(), bench.signals()))) {
      return Optional.empty();
    }
    boolean larger = bench.signals().samples() > excerpt.signals().samples();
    List<Finish> groups =
        at
            .tasks(Math.max(Job.TRIAL_BYTES, bytes.applyAsLong(bench)))
            .map(
                "Finishing the model, and finding its errors",
                bench,
                entries,
                (own, entry) -> Finish.of(own, entry, larger).stream().toList())
            .stream()
            .flatMap(List::stream)
            .toList();
    if (groups.size() < entries.size()) {
      return Optional.empty();
    }
    Dynamics dynamics = Assembler.dynamics(groups.stream().map(Finish::solution).toList());
    return Optional.of(
        new Scaled(
            Operating.plant(dynamics, groups, bench),
            dynamics,
            groups,
            polished,
            (double) bench.signals().samples() / data.all().samples()));
  }

  /**
   * The polish saw only a part of long records. Ho-Kalman's model of them all is more exact if it
   * is unbiased, and so is taken if its step responses lie within the polished one's errors.
   */
  private Optional<Scaled> fromAll(
      Scaled polished, Recipe recipe, Estimate estimate, Decomposition decomposition) {
    if (!polished.dynamics().delays().isNone()
        || decomposition.choice().order() != polished.dynamics().core().order()
        || polished.share() > 0.5) {
      return Optional.empty();
    }
    Plant plant =
        plant(recipe, estimate, decomposition, excerpt.realize().stabilize(), new Warnings());
    int horizon = estimate.markov().horizon();
    List<Dynamics> all = List.of(polished.dynamics(), Dynamics.of(plant.system()));
    Function<Dynamics, double[]> numbers =
        model -> model.steps(Math.max(1, horizon / 100), 200).blocks().toArray();
    Uncertainty errors = polished.uncertainty(Scaling.none(plant.system()), estimate.markov());
    double allowed =
        Arrays.stream(errors.of(numbers).orElseThrow()).map(error -> error * error).sum();
    double distance = MathArrays.distance(numbers.apply(all.get(0)), numbers.apply(all.get(1)));
    if (!(distance * distance <= 4 * allowed)) {
      return Optional.empty();
    }
    Plant quiet = Operating.withNoise(plant, polished.groups());
    return Optional.of(new Scaled(quiet, all.get(1), polished.groups(), true, polished.share()));
  }

  private Plant plant(
      Recipe recipe,
      Estimate estimate,
      Decomposition decomposition,
      boolean stabilized,
      Warnings warnings) {
    StateSpace system =
        Refinement.model(
            decomposition,
            decomposition.choice().order(),
            estimate.markov(),
            excerpt.realize().with(next -> next.stabilize = stabilized),
            warnings);
    return new Plant(
        system,
        excerpt.records().channels(),
        Operating.column(recipe.level(), system.inputs()),
        estimate.outputOffset());
  }
}
