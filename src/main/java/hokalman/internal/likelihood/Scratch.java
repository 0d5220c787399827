package hokalman.internal.likelihood;

import hokalman.internal.linalg.Matrix;
import java.util.ArrayList;
import java.util.List;

/**
 * Arrays that one thread uses again in every evaluation, since fresh memory costs more than
 * filtering.
 */
final class Scratch {
  private final List<double[]> signals = new ArrayList<>();
  private final int length;
  private int lent;
  private double[] columns = new double[0];

  Scratch(int samples) {
    this.length = samples + 2;
  }

  /** A signal, whose entries may be anything. */
  double[] signal() {
    if (lent == signals.size()) {
      signals.add(new double[length]);
    }
    return signals.get(lent++);
  }

  /** The one matrix, whose entries may be anything. */
  Matrix matrix(int rows, int width) {
    int size = Math.multiplyExact(rows, width + 1);
    if (columns.length < size) {
      columns = new double[size + size / 4];
    }
    return Matrix.wrap(rows, width, columns);
  }

  /** Takes back all that was lent. */
  void reset() {
    lent = 0;
  }
}
