package hokalman.internal.identify;

import hokalman.internal.assess.Fit;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Dynamics;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * How well a candidate predicts samples that it was not made from.
 *
 * @param parameters of the plant
 * @param errors outputs × blocks: the squared errors of predicting from 1 to K steps ahead
 * @param simulated for each output, the squared errors of a free simulation
 * @param spread for each output, the sum of squares about its mean
 * @param suspect whether it must halve the squared error to count as equal: an unstable or
 *     wandering model is of little use unless the plant is so too, and in a closed loop a biased
 *     model predicts better than the truth
 * @param favoured whether it is the likeliest model, and its errors are those of a linear plant
 * @param folds the models without each fold, if the candidate is a polished one
 */
record Trial(
    Candidate candidate,
    int parameters,
    Matrix errors,
    Matrix simulated,
    Matrix spread,
    boolean suspect,
    boolean favoured,
    List<Dynamics> folds)
    implements Serializable {
  /** Errors this small beside the outputs are rounding, and all equally good. */
  private static final double EXACT = 1e-18;

  /** The mean over the outputs of the logarithm of the squared error. */
  double loss() {
    double loss =
        IntStream.range(0, errors.rows())
                .mapToDouble(i -> Math.log(total(i)))
                .average()
                .orElseThrow()
            + (suspect ? Math.log(2) : 0);
    return Double.isNaN(loss) ? Double.POSITIVE_INFINITY : loss;
  }

  /** The standard error of the difference of two losses, from how it varies among the blocks. */
  double errorAgainst(Trial other) {
    double[] differences =
        IntStream.range(0, errors.columns())
            .mapToDouble(
                block ->
                    IntStream.range(0, errors.rows())
                        .mapToDouble(
                            i ->
                                errors.get(i, block) / total(i)
                                    - other.errors.get(i, block) / other.total(i))
                        .average()
                        .orElseThrow())
            .toArray();
    return Math.sqrt(differences.length * StatUtils.variance(differences));
  }

  Fit prediction() {
    return fit(errors);
  }

  Fit simulation() {
    return fit(simulated);
  }

  /**
   * The one rule: the smallest model within a standard error of the best. Where the plant is linear
   * the likeliest model is the most exact, and many others are tried against it, so it gets two. Of
   * equal sizes a polished model is taken, whose errors are the smaller.
   */
  static Optional<Trial> choose(List<Trial> trials) {
    Optional<Trial> found =
        trials.stream()
            .filter(trial -> Double.isFinite(trial.loss()))
            .min(Comparator.comparingDouble(Trial::loss));
    return found.flatMap(
        best ->
            trials.stream()
                .filter(
                    trial ->
                        trial.loss()
                            <= best.loss()
                                + (trial.favoured ? 2 : 1) * trial.errorAgainst(best)
                                + 1e-3)
                .min(
                    Comparator.comparing((Trial trial) -> !trial.favoured)
                        .thenComparingInt(Trial::parameters)
                        .thenComparing(trial -> trial.candidate instanceof Candidate.Realized)
                        .thenComparingDouble(Trial::loss)));
  }

  boolean isLikeliest() {
    return candidate instanceof Candidate.Polished polished && polished.likeliest();
  }

  private double total(int output) {
    return Arrays.stream(errors.row(output)).sum() + EXACT * spread.get(output, 0);
  }

  private Fit fit(Matrix squares) {
    return Fit.of(
        IntStream.range(0, squares.rows())
            .mapToDouble(i -> Arrays.stream(squares.row(i)).sum())
            .toArray(),
        spread.column(0));
  }
}
