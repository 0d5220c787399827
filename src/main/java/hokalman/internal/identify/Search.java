package hokalman.internal.identify;

import hokalman.internal.assess.Feedback;
import hokalman.internal.assess.ResidualTests;
import hokalman.internal.likelihood.Assembler;
import hokalman.internal.likelihood.Form;
import hokalman.internal.model.Dynamics;
import hokalman.internal.model.Markov;
import hokalman.internal.problem.Phrase;
import hokalman.internal.spark.Tasks;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The search among models, on the excerpt: the likeliest form first and then, unless that leaves
 * nothing to explain, Ho-Kalman's models of every estimate and the polish of a free simulation.
 */
final class Search {
  /** The numbers in the excerpt up to which every quarter is held out in turn. */
  private static final int FEW_VALUES = 30_000;

  /** The winners that may fail on all the samples before one is taken as it is. */
  private static final int RETRIES = 4;

  private final Tasks tasks;
  private final List<Recipe> recipes;
  private final FirstEstimates seeds;
  private final List<Trial> trials = new ArrayList<>();
  private Bench bench;
  private Feedback feedback;
  private List<Group> groups = List.of();

  /**
   * What the search found.
   *
   * @param recipe the winner's, or the estimate that is nearest to a polished winner
   * @param groups the likeliest forms, if the winner is those
   * @param tried the number of models
   * @param atLimit whether the orders ran out before more states were seen to gain nothing
   */
  record Winner(
      Trial trial,
      Recipe recipe,
      List<Group> groups,
      int stepsAhead,
      int tried,
      boolean heldOut,
      boolean atLimit) {}

  /**
   * {@code polishes} is false where the model, or the estimate, is wanted as the paper gives it.
   */
  Search(Bench given, List<Recipe> recipes, Feedback found, boolean polishes, Tasks tasks) {
    this.tasks = tasks;
    this.recipes = recipes;
    this.feedback = found;
    this.bench =
        given.with(given.leeway().withDirect(given.leeway().direct() && !found.hasController()));
    this.seeds = FirstEstimates.of(bench, polishes ? recipes : List.of(), tasks);
    if (!seeds.isEmpty()) {
      findLikeliest();
    }
  }

  Bench bench() {
    return bench;
  }

  Feedback feedback() {
    return feedback;
  }

  /** Empty if no candidate gave a model. */
  Optional<Winner> run() {
    int values = bench.signals().samples() * (bench.records().inputs() + bench.records().outputs());
    List<Form> forms = groups.stream().map(Group::form).toList();
    boolean grows = forms.stream().anyMatch(Form::grows);
    // An unstable plant in a loop is followed only by its outputs, so none of those can be held
    // out.
    List<Fold> folds =
        grows && feedback.isClosed() && isExplained()
            ? List.of()
            : Fold.list(bench, Math.max(1, Fold.COUNT * FEW_VALUES / Math.max(FEW_VALUES, values)));
    int longest =
        Math.max(
            1, Math.min(bench.signals().longest() / 2, bench.signals().samples() / Fold.BLOCKS));
    // Under feedback, only the next sample of an unstable plant can be predicted.
    int steps =
        groups.isEmpty()
            ? longest
            : grows && feedback.isClosed() ? 1 : likeliest().settling(longest);
    Contest contest =
        new Contest(
            new Scorer(
                bench,
                folds.isEmpty() ? List.of(Fold.none(bench)) : folds,
                steps,
                feedback.isClosed() && !groups.isEmpty(),
                groups.stream().allMatch(Group::looksLinear)),
            bench.realize().refine() && (grows || groups.isEmpty()));
    trials.addAll(
        tasks.map(
            "Predicting held-out samples",
            contest,
            groups.isEmpty() ? List.of() : List.of(new Candidate.Polished(forms, true)),
            Contest::polish));
    if (Trial.choose(trials).isEmpty() || (!folds.isEmpty() && leavesRoom())) {
      challenge(contest, forms);
    }
    int tried = trials.size() + groups.stream().mapToInt(Group::tried).sum();
    int highest =
        trials.stream()
            .map(Trial::candidate)
            .filter(Candidate.Realized.class::isInstance)
            .mapToInt(Candidate::order)
            .max()
            .orElse(-1);
    dropFlukes(contest);

    return Trial.choose(trials)
        .map(
            best ->
                new Winner(
                    best,
                    best.candidate() instanceof Candidate.Realized realized
                        ? realized.recipe()
                        : seeds.nearest(best.folds().get(0)),
                    best.isLikeliest() ? groups : List.of(),
                    steps,
                    tried,
                    !folds.isEmpty(),
                    !best.isLikeliest() && best.candidate().order() == highest));
  }

  /**
   * For records far longer than a polish can take. An observer's bias does not shrink with more
   * samples, and least squares have none in open loop, if the response dies within their horizon.
   */
  Recipe unbiased(Winner winner) {
    if (feedback.isClosed() || !(winner.trial.candidate() instanceof Candidate.Polished)) {
      return winner.recipe;
    }
    return seeds.outlasting(winner.trial.folds().get(0)).orElse(winner.recipe);
  }

  /**
   * In a loop, a direct term may be the controller's and not the plant's. The simpler account wins.
   */
  private void findLikeliest() {
    List<Markov> estimates = seeds.responses();
    groups = new Likeliest(tasks, bench, estimates, feedback).find();
    if (groups.stream()
        .flatMap(group -> group.tests().stream())
        .anyMatch(tests -> tests.leaked() > ResidualTests.SLIGHT + 2 * tests.missed())) {
      feedback = feedback.closed();
    }
    if (feedback.isClosed() && groups.stream().anyMatch(group -> group.form().actsAtOnce())) {
      Bench strict = bench.with(bench.leeway().withDirect(false));
      List<Group> others = new Likeliest(tasks, strict, estimates, feedback).find();
      if (Likeliest.score(others) - others.stream().mapToDouble(Group::credit).sum()
          < Likeliest.score(groups)) {
        groups = others;
        bench = strict;
      }
    }
  }

  /** With white errors a simulation has nothing to gain, and in a loop its gain is a bias. */
  private boolean leavesRoom() {
    boolean white =
        groups.stream()
            .flatMap(group -> group.form().noise().stream())
            .allMatch(noise -> noise.size() == 0);
    return !isExplained() || !(white || feedback.isClosed());
  }

  private boolean isExplained() {
    return groups.stream().allMatch(group -> group.passes() && group.looksLinear());
  }

  private void dropFlukes(Contest contest) {
    for (int retry = 0; retry < RETRIES && trials.size() > 1; retry++) {
      Trial best = Trial.choose(trials).orElse(null);
      if (best == null
          || best.candidate() instanceof Candidate.Polished
          || tasks
              .map("Checking the winner", contest, List.of(best), Contest::carriesOver)
              .get(0)) {
        break;
      }
      trials.remove(best);
    }
  }

  private void challenge(Contest contest, List<Form> likeliest) {
    // A linear plant's errors that pass their tests leave Ho-Kalman's larger models nothing to
    // find.
    if (!isExplained() || Trial.choose(trials).isEmpty()) {
      tasks
          .map(
              "Trying " + Phrase.count(recipes.size(), "estimator"),
              contest,
              recipes,
              Contest::climb)
          .forEach(trials::addAll);
    }
    if (!seeds.isEmpty()) {
      List<Candidate> starts =
          new ArrayList<>(
              likeliest.isEmpty() ? List.of() : List.of(new Candidate.Polished(likeliest, false)));
      Trial.choose(trials.stream().filter(trial -> !trial.isLikeliest()).toList())
          .map(Trial::candidate)
          .ifPresent(starts::add);
      tasks
          .map("Polishing the simulation", contest, starts, FreeRun::polish)
          .forEach(trials::addAll);
    }
  }

  private Dynamics likeliest() {
    return Assembler.dynamics(groups.stream().map(Group::best).toList());
  }
}
