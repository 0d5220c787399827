package hokalman.internal.fleet;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.ModeRow;
import hokalman.internal.model.Pole;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Tells a dead sensor from damage. Damage moves a mode for all the sensors. A sensor that has died
 * stops showing the modes that the others still show, whether it is flat or noisy.
 */
final class SensorDiagnosis {
  /** A sensor is tested only if modes usually explain at least this share of its power. */
  private static final double TELLING = 0.2;

  /**
   * A sensor is suspect if its modal share, relative to its usual one, is below this fraction of
   * the other sensors'.
   */
  private static final double DEAF = 0.1;

  /** With less of their usual share than this, modes are sinking into the noise. */
  private static final double FAINT = 0.75;

  /** A dead sensor has less than this share of its usual size in a mode's shape. */
  private static final double SILENT = 0.3;

  private SensorDiagnosis() {}

  /** The upper quartile of each output's share, so that a sensor may be dead most of the time. */
  static double[] usual(Stream<double[]> members, int outputs) {
    List<double[]> shares = members.filter(each -> each.length == outputs).toList();
    return IntStream.range(0, shares.isEmpty() ? 0 : outputs)
        .mapToDouble(
            i -> StatUtils.percentile(shares.stream().mapToDouble(each -> each[i]).toArray(), 75))
        .toArray();
  }

  /**
   * The sensors whose power the modes no longer explain. A calm does that to the least sensitive.
   */
  static BitSet suspects(double[] shares, double[] usual) {
    BitSet dead = new BitSet();
    int[] telling =
        IntStream.range(0, shares.length == usual.length ? usual.length : 0)
            .filter(i -> usual[i] > TELLING)
            .toArray();
    if (telling.length > 1) {
      double others =
          StatUtils.percentile(
              IntStream.of(telling).mapToDouble(i -> shares[i] / usual[i]).toArray(), 75);
      IntStream.of(telling).filter(i -> shares[i] / usual[i] < DEAF * others).forEach(dead::set);
    }
    return dead;
  }

  /** Whether modes explain much less than usual of the median sensor's power. */
  static boolean areFaint(double[] shares, double[] usual) {
    return StatUtils.percentile(shares, 50) < FAINT * StatUtils.percentile(usual, 50);
  }

  /** A pole whose shape is 0 at the dead sensors. */
  static Pole without(Pole pole, BitSet dead) {
    Matrix shape = pole.shape();
    return dead.isEmpty()
        ? pole
        : new Pole(
            pole.frequency(),
            pole.damping(),
            0,
            0,
            0,
            Matrix.of(shape.rows(), 2, (i, part) -> dead.get(i) ? 0 : shape.get(i, part)));
  }

  /**
   * Whether a sensor is missing from a member's shapes, as against the tracks' shapes that the
   * other sensors scale. If it has no part in these modes, they cannot tell.
   */
  static boolean isSilent(int sensor, Map<Track, ModeRow> modes, BitSet suspects) {
    double found = 0;
    double expected = 0;
    double whole = 0;
    for (Map.Entry<Track, ModeRow> pair : modes.entrySet()) {
      Pole usual = pair.getKey().pole();
      Pole mode = pair.getValue().mode();
      // Each mode counts by the part of its shape that the other sensors have.
      double rest = Math.pow(without(usual, suspects).shape().norm() / usual.shape().norm(), 2);
      found += rest * relativePower(mode, sensor, suspects);
      expected += rest * relativePower(usual, sensor, suspects);
      whole += rest / (usual.shape().rows() - suspects.cardinality());
    }
    return found < SILENT * SILENT * expected && expected > SILENT * SILENT * whole;
  }

  private static double relativePower(Pole mode, int sensor, BitSet suspects) {
    return Math.pow(
        mode.shape().rowRange(sensor, sensor + 1).norm() / without(mode, suspects).shape().norm(),
        2);
  }
}
