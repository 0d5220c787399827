package hokalman.internal.spectra;

import hokalman.internal.linalg.Matrix;
import java.util.stream.DoubleStream;

/**
 * What records say of their frequency lines, beyond the values.
 *
 * @param variances of the complex values, lines × pairs
 * @param noise the variance at each line over all the pairs, with a geometric mean of 1
 * @param beyond angles outside the lines. The inputs are too faint there to measure by, but a model
 *     that is large there would ruin a simulation.
 * @param shares for each of those, the squared relative error of a simulation that a response of
 *     the pairs' usual size would cause
 * @param precursors the samples by which the response may precede its input. Band-limited samples
 *     of modes above half the sample rate ring ahead, which no model can follow. A fit takes such
 *     taps as nuisance parameters, so that they bend no pole.
 */
@SuppressWarnings("ArrayRecordComponent")
public record Measurement(
    Matrix variances, double[] noise, double[] beyond, double[] shares, int precursors) {
  /** For lines of which nothing more is known. */
  static Measurement none(int count) {
    return new Measurement(
        Matrix.zeros(0, 0),
        DoubleStream.generate(() -> 1).limit(count).toArray(),
        new double[0],
        new double[0],
        0);
  }

  Measurement causal() {
    return new Measurement(variances, noise, beyond, shares, 0);
  }
}
