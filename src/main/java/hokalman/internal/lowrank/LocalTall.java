package hokalman.internal.lowrank;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Packed;
import hokalman.internal.linalg.Precision;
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
public record LocalTall(List<Packed> panels) implements Tall<LocalTall>, Serializable {
  public LocalTall(Matrix matrix) {
    this(List.of(Packed.of(Precision.DOUBLE, matrix)));
  }

  public Matrix matrix() {
    return panels.size() == 1 ? panels.get(0).toMatrix() : joined(Precision.DOUBLE).toMatrix();
  }

  @Override
  public int rows() {
    return panels.get(0).rows();
  }

  @Override
  public int columns() {
    return panels.stream().mapToInt(Packed::columns).sum();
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
  public LocalTall rounded(Precision precision) {
    return new LocalTall(List.of(packed(precision)));
  }

  @Override
  public LocalTall times(Matrix small) {
    return addProduct(1, small, Packed.zeros(precision(), rows(), small.columns()));
  }

  @Override
  public LocalTall minus(LocalTall other, Matrix small) {
    return other.addProduct(-1, small, joined(other.precision()));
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
    Packed other = right.packed(precision());
    Packed product = Packed.zeros(precision(), columns(), other.columns());
    int at = 0;
    for (Packed panel : panels) {
      product.rowRange(at, at + panel.columns()).gemm(1, panel, true, other, false, 0);
      at += panel.columns();
    }
    return product.toMatrix();
  }

  @Override
  public Matrix shiftedTransposeTimes(int shift, LocalTall q) {
    return matrix().rowRange(shift, rows()).transposeTimes(q.matrix());
  }

  @Override
  public void close() {}

  /** That of the first panel. Products need all the panels to share it. */
  private Precision precision() {
    return panels.get(0).precision();
  }

  /** All the columns in one matrix, which is copied only if it must be. */
  private Packed packed(Precision precision) {
    return panels.size() == 1 && precision() == precision ? panels.get(0) : joined(precision);
  }

  private Packed joined(Precision precision) {
    Packed all = Packed.zeros(precision, rows(), columns());
    int at = 0;
    for (Packed panel : panels) {
      all.columnRange(at, at + panel.columns()).assign(panel);
      at += panel.columns();
    }
    return all;
  }

  private LocalTall addProduct(int sign, Matrix small, Packed sum) {
    Packed factor = Packed.of(precision(), small);
    int at = 0;
    for (Packed panel : panels) {
      sum.gemm(sign, panel, false, factor.rowRange(at, at + panel.columns()), false, 1);
      at += panel.columns();
    }
    return new LocalTall(List.of(sum));
  }
}
