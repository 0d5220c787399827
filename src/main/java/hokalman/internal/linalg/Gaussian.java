package hokalman.internal.linalg;

import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.apache.commons.rng.simple.RandomSource;

/**
 * Seeded random numbers. A seed has many independent streams, so that any task can draw its own
 * part alone. The numbers do not depend on the JVM's version, as those of java.util do.
 */
public final class Gaussian {
  private final UniformRandomProvider uniform;
  private final ZigguratSampler.NormalizedGaussian normal;

  public Gaussian(long seed, long stream) {
    long key = RandomSource.SPLIT_MIX_64.create(seed).nextLong();
    uniform = RandomSource.XO_SHI_RO_256_PP.create(key + stream);
    normal = ZigguratSampler.NormalizedGaussian.of(uniform);
  }

  /** The stream's uniform numbers. */
  public UniformRandomProvider uniform() {
    return uniform;
  }

  /** Overwrites a matrix with standard normal numbers, column by column. */
  public void fill(Matrix target) {
    double[] data = target.data();
    for (int j = 0; j < target.columns(); j++) {
      for (int at = target.start(j), end = at + target.rows(); at < end; at++) {
        data[at] = normal.sample();
      }
    }
  }

  public Matrix matrix(int rows, int columns) {
    Matrix result = Matrix.zeros(rows, columns);
    fill(result);
    return result;
  }
}
