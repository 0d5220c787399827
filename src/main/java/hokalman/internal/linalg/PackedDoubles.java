package hokalman.internal.linalg;

import java.util.Arrays;

/** A {@link Matrix} as it is. */
record PackedDoubles(Matrix matrix) implements Packed {
  @Override
  public Precision precision() {
    return Precision.DOUBLE;
  }

  @Override
  public int rows() {
    return matrix.rows();
  }

  @Override
  public int columns() {
    return matrix.columns();
  }

  @Override
  public Packed block(int row, int column, int height, int width) {
    return new PackedDoubles(matrix.block(row, column, height, width));
  }

  @Override
  public Packed reshape(int height, int width) {
    return new PackedDoubles(matrix.reshape(height, width));
  }

  @Override
  public void assign(Matrix source) {
    matrix.assign(source);
  }

  @Override
  public void assign(Packed source) {
    source.copyTo(matrix);
  }

  @Override
  public void copyTo(Matrix target) {
    target.assign(matrix);
  }

  @Override
  public Matrix toMatrix() {
    return matrix;
  }

  @Override
  public void clear() {
    for (int j = 0; j < columns(); j++) {
      Arrays.fill(matrix.data(), matrix.start(j), matrix.start(j) + rows(), 0);
    }
  }

  @Override
  public void gemm(
      double alpha, Packed a, boolean transposeA, Packed b, boolean transposeB, double beta) {
    Blas.gemm(alpha, a.toMatrix(), transposeA, b.toMatrix(), transposeB, beta, matrix);
  }

  @Override
  public void addComplexProducts(int[] terms, Packed a, int signA, Packed b, int signB) {
    Matrix left = a.toMatrix();
    Matrix right = b.toMatrix();
    double[] x = left.data();
    double[] y = right.data();
    double[] data = matrix.data();
    for (int f = 0; f < columns(); f += 2) {
      int real = matrix.start(f);
      int imaginary = matrix.start(f + 1);
      int realA = left.start(f);
      int imaginaryA = left.start(f + 1);
      int realB = right.start(f);
      int imaginaryB = right.start(f + 1);
      for (int k = 0; k < terms.length; k += 3) {
        double ar = x[realA + terms[k + 1]];
        double ai = signA * x[imaginaryA + terms[k + 1]];
        double br = y[realB + terms[k + 2]];
        double bi = signB * y[imaginaryB + terms[k + 2]];
        data[real + terms[k]] += ar * br - ai * bi;
        data[imaginary + terms[k]] += ar * bi + ai * br;
      }
    }
  }

  @Override
  public void accumulate(double factor, Packed other) {
    Matrix from = other.toMatrix();
    int count = rows() * columns();
    if (count > SHORT) {
      Backend.blas()
          .daxpy(count, factor, from.data(), from.start(0), 1, matrix.data(), matrix.start(0), 1);
    } else {
      matrix.reshape(count, 1).accumulate(factor, from.reshape(count, 1));
    }
  }
}
