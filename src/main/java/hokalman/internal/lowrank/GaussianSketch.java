package hokalman.internal.lowrank;

import hokalman.internal.linalg.Gaussian;
import hokalman.internal.linalg.Matrix;

/** Independent standard normal entries. */
record GaussianSketch(int rows, long seed) implements Sketch {
  @Override
  public Matrix columns(int from, int to) {
    Matrix result = Matrix.zeros(rows, to - from);
    for (int j = from; j < to; j++) {
      new Gaussian(seed, j).fill(result.columnRange(j - from, j - from + 1));
    }
    return result;
  }
}
