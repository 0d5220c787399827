package hokalman.internal.lowrank;

import hokalman.internal.linalg.Gaussian;
import hokalman.internal.linalg.Matrix;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.PermutationSampler;
import org.jtransforms.dht.DoubleDHT_1D;

/**
 * The subsampled random Fourier transform in real form, Ω = Π·D·F·R: a random permutation, random
 * signs, the Hartley transform (cos + sin), and a random choice of its columns.
 *
 * <p>The permutation is an addition. The rows of a decaying response's Hankel matrix live on the
 * first few coordinates, where sampled frequencies alone make an ill-conditioned Vandermonde
 * matrix.
 */
record HartleySketch(int rows, long seed) implements Sketch {

  @Override
  public Matrix columns(int from, int to) {
    Shuffling draw = new Shuffling(rows, seed);
    double[] kernel = new double[rows];
    Arrays.setAll(kernel, i -> Math.sqrt(2) * Math.sin(2 * Math.PI * i / rows + Math.PI / 4));
    return Matrix.of(
        rows,
        to - from,
        (i, j) ->
            draw.signs[i]
                * kernel[(int) ((long) draw.places[i] * draw.frequencies[from + j] % rows)]);
  }

  /** One fast transform for each row of A, and no stored Ω. */
  @Override
  public UnaryOperator<Matrix> sampler(int from, int to) {
    Shuffling draw = new Shuffling(rows, seed);
    DoubleDHT_1D hartley = new DoubleDHT_1D(rows);
    return transposed -> {
      Matrix result = Matrix.zeros(transposed.columns(), to - from);
      double[] row = new double[rows];
      for (int r = 0; r < transposed.columns(); r++) {
        for (int i = 0; i < rows; i++) {
          row[draw.places[i]] = draw.signs[i] * transposed.get(i, r);
        }
        hartley.forward(row);
        for (int j = from; j < to; j++) {
          result.set(r, j - from, row[draw.frequencies[j]]);
        }
      }
      return result;
    };
  }

  private static final class Shuffling {
    private final int[] places;
    private final int[] frequencies;
    private final double[] signs;

    Shuffling(int size, long seed) {
      UniformRandomProvider random = new Gaussian(seed, 0).uniform();
      places = new PermutationSampler(random, size, size).sample();
      frequencies = new PermutationSampler(random, size, size).sample();
      signs = new double[size];
      Arrays.setAll(signs, i -> random.nextBoolean() ? 1 : -1);
    }
  }
}
