package hokalman.internal.identify;

import hokalman.internal.assess.Feedback;
import hokalman.internal.assess.ResidualTests;
import hokalman.internal.likelihood.Assembler;
import hokalman.internal.likelihood.Form;
import hokalman.internal.likelihood.Polish;
import hokalman.internal.likelihood.Section;
import hokalman.internal.likelihood.Solution;
import hokalman.internal.model.Delays;
import hokalman.internal.model.Dynamics;
import hokalman.internal.model.Markov;
import hokalman.internal.spark.Tasks;
import hokalman.internal.structure.FormSearch;
import hokalman.internal.structure.Forms;
import hokalman.internal.structure.Leeway;
import hokalman.internal.structure.Seeds;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds the likeliest model: a form for each output alone, as a process has, or one for all, as a
 * structure has. Each search is a task.
 */
final class Likeliest {
  /** The work of one search, about two seconds, and of all the outputs' own searches together. */
  static final double BUDGET = 3e8;

  private static final int MOST_ALONE = 12;

  /** A search that cannot take this many steps on its smallest form is not begun. */
  private static final int FEWEST_STEPS = 20;

  private final Tasks tasks;
  private final Material material;

  /** What each search needs. */
  private record Material(Bench bench, List<Markov> estimates, Feedback feedback)
      implements Serializable {}

  Likeliest(Tasks tasks, Bench bench, List<Markov> estimates, Feedback feedback) {
    this.tasks = tasks;
    this.material = new Material(bench, estimates, feedback);
  }

  /** Empty if no form fits, or none can be afforded. */
  List<Group> find() {
    Bench bench = material.bench;
    Form least =
        bench.empty(bench.outputs()).adding(Forms.everywhere(0.5, bench.records().inputs()));
    return Polish.cost(least, bench.signals().samples()) > BUDGET / FEWEST_STEPS
        ? List.of()
        : bench.leeway().orderIsGiven() ? ofGivenOrder() : ofAnyOrder();
  }

  /** The states of the delays count among those given, unless they are split off. */
  private List<Group> ofGivenOrder() {
    Bench bench = material.bench;
    int order = bench.leeway().maxOrder();
    boolean split = bench.realize().delays() == Delays.Treatment.SPLIT;
    Form undelayed = bench.empty(bench.outputs());
    List<List<Group>> found = new ArrayList<>(List.of(usable(search(List.of(undelayed)))));
    List<Group> free =
        bench.leeway().longestDelay() == 0
                || (order == 1 && !split)
                || found.get(0).stream().anyMatch(group -> group.passes() && group.form().rings())
            ? List.of()
            : with(bench.leeway().withOrder(order, false)).ofAnyOrder();
    if (!free.isEmpty()) {
      Dynamics dynamics = Assembler.dynamics(free.stream().map(Group::best).toList());
      found.add(Operating.plant(dynamics, bench).system().order() == order ? free : List.of());
      List<Integer> delays =
          IntStream.range(0, undelayed.inputs())
              .mapToObj(
                  j ->
                      free.stream()
                          .mapToInt(group -> group.form().delays().get(j))
                          .min()
                          .orElseThrow())
              .toList();
      int states = order - (split ? 0 : delays.stream().mapToInt(Integer::intValue).sum());
      if (states > 0 && !delays.equals(undelayed.delays())) {
        found.add(
            usable(
                with(bench.leeway().withOrder(states, true))
                    .search(List.of(undelayed.withDelays(delays)))));
      }
    }
    return Collections.min(found, Comparator.comparingDouble(Likeliest::score));
  }

  private Likeliest with(Leeway leeway) {
    return new Likeliest(tasks, material.bench.with(leeway), material.estimates, material.feedback);
  }

  private List<Group> ofAnyOrder() {
    Bench bench = material.bench;
    List<Integer> all = bench.outputs();
    if (all.size() == 1 || all.size() > MOST_ALONE) {
      return usable(search(List.of(bench.empty(all))));
    }
    List<Group> alone =
        new ArrayList<>(search(all.stream().limit(2).map(i -> bench.empty(List.of(i))).toList()));
    List<Group> together =
        alone.stream().allMatch(group -> group.form().rings()) ? shared(alone) : List.of();
    if (all.size() > alone.size() && !together.isEmpty() && together.get(0).passes()) {
      return together;
    }
    alone.addAll(search(all.stream().skip(2).map(i -> bench.empty(List.of(i))).toList()));
    together = together.isEmpty() ? shared(alone) : together;
    return usable(score(together) < score(alone) ? together : alone);
  }

  static double score(List<Group> groups) {
    return groups.isEmpty()
        ? Double.POSITIVE_INFINITY
        : groups.stream().mapToDouble(group -> group.best().score()).sum();
  }

  /**
   * Outputs that share their poles share their delays too, and the poles are those that they have
   * alone.
   */
  private List<Group> shared(List<Group> alone) {
    Form start = material.bench.empty(material.bench.outputs());
    for (int input = 0; input < start.inputs(); input++) {
      int j = input;
      int[] delays =
          alone.stream()
              .map(Group::form)
              .filter(form -> form.hears(j))
              .mapToInt(form -> form.delays().get(j))
              .toArray();
      if (IntStream.of(delays).max().orElse(0) > 1.5 * IntStream.of(delays).min().orElse(0) + 3
          && !alone.stream().allMatch(group -> group.form().rings())) {
        return List.of();
      }
      start = start.withDelay(j, IntStream.of(delays).min().orElse(0));
    }
    List<Markov> estimates = new ArrayList<>(material.estimates);
    if (Double.isFinite(score(alone))) {
      Dynamics apart = Assembler.dynamics(alone.stream().map(Group::best).toList());
      estimates.add(
          0,
          apart.markov(
              (int) Math.min(600, 2.0 * apart.settling(material.bench.signals().longest()) + 20)));
    }
    return usable(
        new Likeliest(tasks, material.bench, estimates, material.feedback).search(List.of(start)));
  }

  private List<Group> search(List<Form> starts) {
    return tasks.map(
        "Seeking the likeliest poles, delays and noise", material, starts, Likeliest::search);
  }

  /**
   * Two ways up: from Ho-Kalman's poles, which serve a structure and an unstable plant, and pole by
   * pole from nothing, which finds dead times. Then Ho-Kalman again, after those dead times.
   */
  private static Group search(Material material, Form empty) {
    Bench bench = material.bench;
    Leeway leeway = bench.leeway();
    List<FormSearch> searches = new ArrayList<>();
    Seeds seeds = new Seeds(bench.signals(), leeway, bench.realize(), BUDGET / 6);
    material.estimates.forEach(estimate -> seeds.add(estimate, empty));
    boolean grows = !leeway.orderIsGiven() && empty.outputs().size() == 1;
    if (empty.outputs().size() == 1) {
      seeds.relocate(empty);
    }
    List<Form> first = seeds.best();
    if (!first.isEmpty() && (!grows || isModal(first.get(0)))) {
      searches.add(seeded(bench, first).descend());
    }
    // Modes alone leave growth nothing to find, but other poles may be standing in for a dead time.
    if (grows
        && searches.stream()
            .noneMatch(search -> isModal(search.best().form()) && passes(bench, search))) {
      FormSearch grown = new FormSearch(bench.signals(), leeway, empty, BUDGET).descend();
      material.estimates.forEach(
          estimate -> seeds.add(estimate, empty.withDelays(grown.best().form().delays())));
      if (!seeds.best().isEmpty() && (searches.isEmpty() || !seeds.best().equals(first))) {
        FormSearch seeded = seeded(bench, seeds.best());
        searches.add(
            seeded.mayReach(grown.best().score())
                    || seeded.best().form().order() < grown.best().form().order()
                    || !passes(bench, grown)
                ? seeded.descend()
                : seeded);
      }
      searches.add(0, grown);
    }
    return searches.isEmpty()
        ? new Group(
            new Solution(empty, List.of(), Double.POSITIVE_INFINITY), List.of(), List.of(), 0, 0)
        : Group.of(searches, material.feedback);
  }

  private static boolean isModal(Form form) {
    return form.rings() && form.sections().stream().allMatch(Section::rings);
  }

  private static FormSearch seeded(Bench bench, List<Form> seeds) {
    FormSearch search = new FormSearch(bench.signals(), bench.leeway(), seeds.get(0), BUDGET);
    seeds.stream().skip(1).forEach(search::attempt);
    return search;
  }

  private static boolean passes(Bench bench, FormSearch search) {
    return Double.isFinite(search.best().score())
        && ResidualTests.of(bench.signals(), search.best()).stream()
            .allMatch(tests -> tests.missed() == 0);
  }

  private static List<Group> usable(List<Group> groups) {
    return Double.isFinite(score(groups)) ? groups : List.of();
  }
}
