package hokalman.internal.check;

import hokalman.internal.ambient.AmbientEvidence;
import hokalman.internal.ambient.PrincipalComponents;
import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.ModeRow;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Setting;
import hokalman.internal.records.Segment;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Finds records whose sensors stood in other places under the same names. They share their modes'
 * frequencies and not their shapes, and pooling them splits each mode into several.
 */
final class SetupCheck {
  private static final int MOST_ROLLOUTS = 12;
  private static final int MOST_COMPONENTS = 12;
  private static final int MOST_MODES = 12;
  private static final int MOST_SAMPLES = 50_000;

  /** The damping ratio of the band-pass filter around a mode. */
  private static final double WIDTH = 0.03;

  /** The fewest cycles of a mode that give its shape: about twenty independent samples. */
  private static final int FEWEST_CYCLES = 200;

  /** The diagonal loading, as a share of the peak's power. It allows a shape to vary a little. */
  private static final double LOADING = 0.005;

  /** A shape with less than this share of a peak's power is absent from it. */
  private static final double ABSENT = 0.1;

  private SetupCheck() {}

  /** Warns if two rollouts each lack the other's shape at most of the modes. */
  static void check(Review review, AmbientEvidence evidence) {
    List<Segment> all = evidence.excerpt().segments().collect();
    if (evidence.excerpt().rollouts().size() < 2) {
      return;
    }
    PrincipalComponents components = evidence.components();
    int kept = Math.min(MOST_COMPONENTS, components.whiten().rows());
    Matrix axes = components.colour().columnRange(0, kept);
    Matrix project =
        components
            .whiten()
            .rowRange(0, kept)
            .scaleRows(
                IntStream.range(0, kept)
                    .mapToDouble(j -> axes.columnRange(j, j + 1).norm())
                    .toArray());
    double[] angles =
        review.model().figures().modes().stream()
            .filter(ModeRow::isResonance)
            .map(ModeRow::mode)
            .sorted(Comparator.comparingDouble(mode -> -mode.strength()))
            .limit(MOST_MODES)
            .mapToDouble(mode -> 2 * Math.PI * mode.frequency() * evidence.step())
            .toArray();
    int count = Math.min(MOST_ROLLOUTS, all.size());
    List<List<Optional<Decompositions.Svd>>> peaks =
        IntStream.range(0, count)
            .mapToObj(k -> all.get(k * all.size() / count).y())
            .map(y -> project.times(y.columnRange(0, Math.min(MOST_SAMPLES, y.columns()))))
            .map(y -> Arrays.stream(angles).mapToObj(angle -> peak(y, angle)).toList())
            .toList();
    for (int a = 0; a < count; a++) {
      for (int b = 0; b < a; b++) {
        if (2 * differences(peaks.get(a), peaks.get(b)) > angles.length) {
          review.warn(
              Concern.MISLEADING,
              "%s and %s show the modes in different shapes, as if the sensors had been moved. One"
                  + " model of both has modes that the structure lacks. For a model of each, give"
                  + " %s.",
              evidence.excerpt().rollouts().get(all.get(b * all.size() / count).rollout()).name(),
              evidence.excerpt().rollouts().get(all.get(a * all.size() / count).rollout()).name(),
              Setting.EACH.to("file"));
          return;
        }
      }
    }
  }

  private static long differences(
      List<Optional<Decompositions.Svd>> one, List<Optional<Decompositions.Svd>> other) {
    return IntStream.range(0, one.size())
        .filter(
            j ->
                one.get(j)
                    .flatMap(a -> other.get(j).filter(b -> lacks(a, b) && lacks(b, a)))
                    .isPresent())
        .count();
  }

  /** Whether a peak has little power in another's main shape v, by Capon's 1 / (vᵀ·G⁻¹·v). */
  private static boolean lacks(Decompositions.Svd peak, Decompositions.Svd other) {
    double[] along = peak.u().transposeTimes(other.u().columnRange(0, 1)).toArray();
    double[] powers = peak.values();
    return ABSENT
            * IntStream.range(0, along.length)
                .mapToDouble(i -> along[i] * along[i] / (powers[i] / powers[0] + LOADING))
                .sum()
        > 1;
  }

  /**
   * The covariance G of the signals after a fourth-order band-pass filter, if they are long enough.
   */
  private static Optional<Decompositions.Svd> peak(Matrix y, double angle) {
    if (angle * y.columns() < 2 * Math.PI * FEWEST_CYCLES) {
      return Optional.empty();
    }
    double radius = Math.exp(-WIDTH * angle);
    double twice = 2 * radius * Math.cos(angle);
    Matrix passed = y;
    for (int pass = 0; pass < 2; pass++) {
      Matrix from = passed;
      passed = Matrix.zeros(y.rows(), y.columns());
      for (int t = 2; t < y.columns(); t++) {
        for (int i = 0; i < y.rows(); i++) {
          passed.set(
              i,
              t,
              from.get(i, t)
                  - from.get(i, t - 2)
                  + twice * passed.get(i, t - 1)
                  - radius * radius * passed.get(i, t - 2));
        }
      }
    }
    return Optional.of(Decompositions.svd(passed.timesTranspose(passed)));
  }
}
