package hokalman.internal.linalg;

import java.util.stream.IntStream;

/** Matrix products that write into existing storage. */
public final class Blas {
  /** The columns that one thread takes of a product: enough for BLAS's full rate. */
  private static final int PANEL = 256;

  private Blas() {}

  /** Sets C to alpha·op(A)·op(B) + beta·C, where op transposes if its flag is set. */
  public static void gemm(
      double alpha,
      Matrix a,
      boolean transposeA,
      Matrix b,
      boolean transposeB,
      double beta,
      Matrix c) {
    int inner = transposeA ? a.rows() : a.columns();
    if (c.rows() != (transposeA ? a.columns() : a.rows())
        || inner != (transposeB ? b.columns() : b.rows())
        || c.columns() != (transposeB ? b.rows() : b.columns())) {
      throw new IllegalArgumentException(
          "cannot multiply %s (transposed: %b) by %s (transposed: %b) into %s"
              .formatted(a, transposeA, b, transposeB, c));
    }
    if (c.rows() == 0 || c.columns() == 0) {
      return;
    }
    if (inner == 0) {
      c.assign(beta == 0 ? Matrix.zeros(c.rows(), c.columns()) : c.times(beta));
      return;
    }
    Matrix left = addressable(a);
    Matrix right = addressable(b);
    Matrix result = addressable(c);
    Backend.blas()
        .dgemm(
            transposeA ? "T" : "N",
            transposeB ? "T" : "N",
            c.rows(),
            c.columns(),
            inner,
            alpha,
            left.data(),
            left.start(0),
            leading(left),
            right.data(),
            right.start(0),
            leading(right),
            beta,
            result.data(),
            result.start(0),
            leading(result));
    if (!isAddressable(c)) {
      c.assign(result);
    }
  }

  /** Adds a multiple of {@code count} numbers of x to as many of y. */
  public static void axpy(int count, double factor, double[] x, int fromX, double[] y, int fromY) {
    Backend.blas().daxpy(count, factor, x, fromX, 1, y, fromY, 1);
  }

  /** Adds A·B to C. */
  public static void addProduct(Matrix a, Matrix b, Matrix c) {
    gemm(1, a, false, b, false, 1, c);
  }

  /** The matrix itself if netlib's bounds checks accept it, else a copy. */
  static Matrix addressable(Matrix matrix) {
    return isAddressable(matrix) ? matrix : matrix.copy();
  }

  /** The leading dimension to declare for a matrix. */
  static int leading(Matrix matrix) {
    return matrix.columns() == 1 ? Math.max(1, matrix.rows()) : matrix.stride();
  }

  private static boolean isAddressable(Matrix matrix) {
    return matrix.start(0) + (long) leading(matrix) * matrix.columns() <= matrix.data().length;
  }

  /** The upper triangle of AᵀA, with zeros below it. */
  public static Matrix upperGram(Matrix a) {
    Matrix gram = Matrix.zeros(a.columns(), a.columns());
    Matrix own = addressable(a);
    if (a.rows() > 0 && a.columns() > 0) {
      Backend.blas()
          .dsyrk(
              "U",
              "T",
              a.columns(),
              a.rows(),
              1,
              own.data(),
              own.start(0),
              leading(own),
              0,
              gram.data(),
              0,
              a.columns());
    }
    return gram;
  }

  /** Adds A·Aᵀ to the upper triangle of {@code sum}, which is no view. */
  public static void addUpperOuter(Matrix a, Matrix sum) {
    addUpperOuter(1, a, sum);
  }

  /** Adds a multiple of A·Aᵀ to the upper triangle of a matrix, or of a leading block of one. */
  public static void addUpperOuter(double factor, Matrix a, Matrix sum) {
    Matrix own = addressable(a);
    Backend.blas()
        .dsyrk(
            "U",
            "N",
            a.rows(),
            a.columns(),
            factor,
            own.data(),
            own.start(0),
            leading(own),
            1,
            sum.data(),
            0,
            sum.stride());
  }

  /** R⁻¹·X, for an upper triangular R. */
  static Matrix solveUpper(Matrix r, Matrix x) {
    Matrix result = x.copy();
    trsm("L", "N", r, result);
    return result;
  }

  /** R⁻ᵀ·X. */
  static Matrix solveUpperTransposed(Matrix r, Matrix x) {
    Matrix result = x.copy();
    trsm("L", "T", r, result);
    return result;
  }

  /** Overwrites X, which is no view, with X·R⁻¹. */
  static void divideByUpper(Matrix x, Matrix r) {
    trsm("R", "N", r, x);
  }

  private static void trsm(String side, String form, Matrix r, Matrix x) {
    if (x.rows() > 0 && x.columns() > 0) {
      Backend.blas()
          .dtrsm(
              side,
              "U",
              form,
              "N",
              x.rows(),
              x.columns(),
              1,
              r.data(),
              r.start(0),
              r.stride(),
              x.data(),
              0,
              x.rows());
    }
  }

  /**
   * For the products of a large model's A, which would leave a driver's other cores idle. The
   * panels do not depend on the cores, and so neither does the rounding.
   */
  static Matrix productOnAllCores(Matrix a, Matrix b) {
    if (a.rows() < 2 * PANEL) {
      return a.times(b);
    }
    Matrix product = Matrix.zeros(a.rows(), b.columns());
    IntStream.range(0, (b.columns() + PANEL - 1) / PANEL)
        .parallel()
        .forEach(
            k -> {
              int to = Math.min(b.columns(), (k + 1) * PANEL);
              addProduct(a, b.columnRange(k * PANEL, to), product.columnRange(k * PANEL, to));
            });
    return product;
  }
}
