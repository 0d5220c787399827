package hokalman.internal.lowrank;

import hokalman.internal.linalg.Blas;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Qr;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A tall matrix in one JVM, or one partition's rows of a larger one.
 *
 * @param panels its columns, in runs that were joined without being copied
 */
public record LocalTall(List<Matrix> panels) implements Tall<LocalTall>, Serializable {
  public LocalTall(Matrix matrix) {
    this(List.of(matrix));
  }

  public Matrix matrix() {
    return panels.size() == 1 ? panels.get(0) : Matrix.join(panels);
  }

  @Override
  public int rows() {
    return panels.get(0).rows();
  }

  @Override
  public int columns() {
    return panels.stream().mapToInt(Matrix::columns).sum();
  }

  @Override
  public Factors<LocalTall> qr() {
    Qr qr = Qr.of(matrix());
    return new Factors<>(new LocalTall(qr.timesQ(Matrix.identity(qr.r().rows()))), qr.r());
  }

  @Override
  public LocalTall keep() {
    return this;
  }

  @Override
  public LocalTall hold() {
    return this;
  }

  @Override
  public LocalTall times(Matrix small) {
    return addProduct(1, small, Matrix.zeros(rows(), small.columns()));
  }

  @Override
  public LocalTall minus(LocalTall other, Matrix small) {
    return other.addProduct(-1, small, Matrix.join(panels));
  }

  @Override
  public LocalTall join(LocalTall right) {
    return new LocalTall(Stream.concat(panels.stream(), right.panels.stream()).toList());
  }

  @Override
  public LocalTall top(int rows) {
    return new LocalTall(panels.stream().map(panel -> panel.rowRange(0, rows)).toList());
  }

  @Override
  public Matrix head(int rows) {
    return top(rows).matrix();
  }

  @Override
  public double[] norms() {
    Matrix all = matrix();
    return IntStream.range(0, all.columns())
        .mapToDouble(j -> all.columnRange(j, j + 1).norm())
        .toArray();
  }

  @Override
  public Matrix transposeTimes(LocalTall right) {
    return Matrix.stack(
        panels.stream()
            .map(panel -> Matrix.join(right.panels.stream().map(panel::transposeTimes).toList()))
            .toList());
  }

  @Override
  public Matrix shiftedTransposeTimes(int shift, LocalTall q) {
    return matrix().rowRange(shift, rows()).transposeTimes(q.matrix());
  }

  @Override
  public void close() {}

  private LocalTall addProduct(int sign, Matrix small, Matrix sum) {
    int at = 0;
    for (Matrix panel : panels) {
      Blas.gemm(sign, panel, false, small.rowRange(at, at + panel.columns()), false, 1, sum);
      at += panel.columns();
    }
    return new LocalTall(sum);
  }
}
