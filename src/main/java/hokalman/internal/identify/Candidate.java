package hokalman.internal.identify;

import hokalman.internal.assess.SearchEvidence;
import hokalman.internal.model.Structure;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * A model that the search may choose.
 *
 * @param kind what it is, for the summary
 * @param order its states, without those that only delay
 * @param parameters the number of the plant's free parameters
 * @param groups its fitted structures; none for Ho-Kalman's model and for the fit to lines
 * @param linear whether it was fitted by maximum likelihood, and its residuals are those of a
 *     linear plant
 * @param suspect whether it must halve the squared error to count as equal to another. That holds
 *     for an unstable or drifting model, which is of little use unless the plant is so too, and for
 *     a model that feedback biases, which predicts better than the true plant does.
 */
record Candidate(
    String kind,
    Structure sharing,
    int order,
    int parameters,
    HeldOutScore score,
    List<OutputGroup> groups,
    boolean linear,
    boolean suspect) {

  static final String HO_KALMAN = "shared, Ho-Kalman";
  static final String LINES = "shared, frequency lines";

  /**
   * A candidate is ruled out if its simulation fits worse than Ho-Kalman's model by this many
   * percentage points.
   */
  private static final double WORSE_SIMULATION = 5;

  /** Losses this close count as equal: their root mean square errors differ by 0.05%. */
  private static final double SAME_LOSS = 1e-3;

  static Candidate of(Structure sharing, List<OutputGroup> groups, boolean suspect) {
    boolean likelihood = groups.get(0).hasNoise();
    return new Candidate(
        sharing.word() + (likelihood ? ", maximum likelihood" : ", output error"),
        sharing,
        groups.stream().mapToInt(group -> group.structure().order()).sum(),
        groups.stream().mapToInt(group -> group.structure().parameters()).sum(),
        HeldOutScore.stack(groups.stream().map(group -> group.refitted().score()).toList()),
        groups,
        likelihood && groups.stream().allMatch(OutputGroup::looksLinear),
        suspect);
  }

  /**
   * The one-standard-error rule of cross-validation: the simplest model whose loss is within a
   * standard error of the best. A maximum-likelihood model with the residuals of a linear plant is
   * allowed two standard errors, since it is the efficient estimate and is compared with several
   * others. So is the fit to frequency lines, which weights them by their noise, and it is
   * preferred next.
   *
   * <p>A model that simulates clearly worse than Ho-Kalman's is ruled out first, unless feedback
   * makes the true plant do so too. At a given order Ho-Kalman's model is only a truncation, so
   * then every candidate sets that bar.
   */
  static Candidate choose(List<Candidate> all, boolean closedLoop, boolean orderIsGiven) {
    List<Candidate> sound =
        all.stream()
            .filter(
                each ->
                    (closedLoop && each.linear)
                        || all.stream()
                            .noneMatch(
                                other ->
                                    (orderIsGiven || other.isRealized())
                                        && each.simulatesWorseThan(other)))
            .filter(
                each ->
                    !each.isRealized() || all.stream().noneMatch(other -> other.improvesOn(each)))
            .toList();
    Candidate best = Collections.min(sound, Comparator.comparingDouble(Candidate::loss));
    return sound.stream()
        .filter(each -> each.isWithin(each.linear || each.isOfLines() ? 2 : 1, best))
        .min(
            Comparator.comparing((Candidate each) -> !each.linear)
                .thenComparing(each -> !each.isOfLines())
                .thenComparingDouble(each -> each.linear ? each.criterion() : each.parameters)
                .thenComparing(Candidate::isRealized)
                .thenComparingDouble(Candidate::loss))
        .orElse(best);
  }

  /** The maximum-likelihood model with the lowest Bayesian information criterion. */
  static Optional<Candidate> bestByBic(List<Candidate> all) {
    return all.stream()
        .filter(each -> each.groups.stream().anyMatch(OutputGroup::hasNoise))
        .min(Comparator.comparingDouble(Candidate::criterion));
  }

  boolean grows() {
    return groups.stream().anyMatch(group -> group.structure().grows());
  }

  /** The same candidates, scored on the samples that all of them predict. */
  static List<Candidate> onCommonSamples(List<Candidate> all) {
    List<HeldOutScore> scores = all.stream().map(Candidate::score).toList();
    return all.stream()
        .map(
            each ->
                new Candidate(
                    each.kind,
                    each.sharing,
                    each.order,
                    each.parameters,
                    each.score.sharedWith(scores),
                    each.groups,
                    each.linear,
                    each.suspect))
        .toList();
  }

  SearchEvidence.Entry entry(boolean heldOut) {
    double simulation =
        score.simulated().isFinite() ? score.inSimulation().fit().mean() : Double.NaN;
    return new SearchEvidence.Entry(
        kind,
        order,
        heldOut ? 1 - score.fit().mean() / 100 : Double.NaN,
        heldOut ? simulation : Double.NaN);
  }

  double loss() {
    return score.loss() + (suspect ? Math.log(2) : 0);
  }

  /** The Bayesian information criterion, summed over its groups of outputs. */
  double criterion() {
    return groups.stream().mapToDouble(group -> group.best().score()).sum();
  }

  private boolean isWithin(double errors, Candidate other) {
    return loss() <= other.loss() + errors * score.errorAgainst(other.score) + SAME_LOSS;
  }

  /**
   * Under a drifting disturbance the true plant simulates poorly too, so a model with linear
   * residuals is allowed two standard errors.
   */
  private boolean simulatesWorseThan(Candidate plain) {
    HeldOutScore own = score.inSimulation();
    HeldOutScore other = plain.score.inSimulation();
    return !plain.suspect
        && own.fit().mean() < other.fit().mean() - WORSE_SIMULATION
        && own.loss() > other.loss() + (linear ? 2 * own.errorAgainst(other) : 0);
  }

  /**
   * Whether this fitted model replaces Ho-Kalman's: the inputs explain nothing of its residuals,
   * and it simulates no worse. Their predictions are not compared, since Ho-Kalman's multivariable
   * filter also gains from noise that the outputs share, which says nothing about its plant.
   */
  private boolean improvesOn(Candidate plain) {
    return !groups.isEmpty()
        && !suspect
        && score.counts().rows() > 1
        && groups.stream().allMatch(group -> group.hasNoise() && group.missesLittle())
        && score.inSimulation().loss() <= plain.score.inSimulation().loss() + SAME_LOSS;
  }

  /** Whether it is Ho-Kalman's model as that came. */
  boolean isRealized() {
    return kind.equals(HO_KALMAN);
  }

  boolean isOfLines() {
    return kind.equals(LINES);
  }

  SearchEvidence.Criterion criterionKind() {
    if (groups.isEmpty()) {
      return isOfLines() ? SearchEvidence.Criterion.OUTPUT_ERROR : SearchEvidence.Criterion.NONE;
    }
    return groups.get(0).hasNoise()
        ? SearchEvidence.Criterion.PREDICTION_ERROR
        : SearchEvidence.Criterion.OUTPUT_ERROR;
  }
}
