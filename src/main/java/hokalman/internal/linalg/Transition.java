package hokalman.internal.linalg;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A square matrix that is multiplied many times, such as a model's A. Modal forms and shift
 * registers have one or two entries in a row, and are multiplied entry by entry. Thread-safe.
 */
public final class Transition {
  /** A loop over this many entries takes as long as a call to BLAS. */
  private static final int SMALL = 600;

  /** BLAS multiplies a vector by about this many entries in the time that a loop takes for one. */
  private static final int VECTOR_SPEED = 10;

  /** The same for a product with a matrix. */
  private static final int MATRIX_SPEED = 60;

  private final Matrix a;

  /** The row and the column of each nonzero entry, or null if there are too many. */
  private final int @Nullable [] entries;

  private final double[] values;

  public Transition(Matrix a) {
    this.a = a;
    int n = a.rows();
    long most = SMALL + n * Math.max(8L, n / VECTOR_SPEED);
    IntStream.Builder nonzero = IntStream.builder();
    long count = 0;
    double[] data = a.data();
    for (int j = 0; j < n && count <= most; j++) {
      for (int i = 0, start = a.start(j); i < n; i++) {
        if (data[start + i] != 0) {
          nonzero.add(i).add(j);
          count++;
        }
      }
    }
    int[] found = count <= most ? nonzero.build().toArray() : new int[0];
    this.entries = count <= most ? found : null;
    this.values = new double[found.length / 2];
    Arrays.setAll(values, k -> a.get(found[2 * k], found[2 * k + 1]));
  }

  /** A·X. */
  public Matrix times(Matrix x) {
    boolean sparse =
        entries != null && (long) MATRIX_SPEED * values.length <= (long) a.rows() * a.rows();
    return sparse || x.columns() == 1 ? byColumns(x) : Blas.productOnAllCores(a, x);
  }

  /** Adds A times one column of X to the next column. */
  public void step(Matrix x, int column) {
    addProduct(x, column, x, column + 1);
  }

  private Matrix byColumns(Matrix x) {
    Matrix product = Matrix.zeros(a.rows(), x.columns());
    for (int j = 0; j < x.columns(); j++) {
      addProduct(x, j, product, j);
    }
    return product;
  }

  private void addProduct(Matrix x, int source, Matrix sum, int target) {
    if (entries == null) {
      Blas.addProduct(a, x.columnRange(source, source + 1), sum.columnRange(target, target + 1));
      return;
    }
    double[] from = x.data();
    double[] to = sum.data();
    int now = x.start(source);
    int next = sum.start(target);
    for (int k = 0; k < entries.length; k += 2) {
      to[next + entries[k]] += values[k >> 1] * from[now + entries[k + 1]];
    }
  }
}
