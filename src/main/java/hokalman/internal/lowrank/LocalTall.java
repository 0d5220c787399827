package hokalman.internal.lowrank;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Qr;
import java.util.List;

/** A tall matrix on the driver. */
public record LocalTall(Matrix matrix) implements Tall<LocalTall> {
  @Override
  public int rows() {
    return matrix.rows();
  }

  @Override
  public int columns() {
    return matrix.columns();
  }

  @Override
  public Factors<LocalTall> qr() {
    Qr qr = Qr.of(matrix);
    return new Factors<>(new LocalTall(qr.timesQ(Matrix.identity(qr.r().rows()))), qr.r());
  }

  @Override
  public LocalTall times(Matrix small) {
    return new LocalTall(matrix.times(small));
  }

  @Override
  public LocalTall join(LocalTall right) {
    return new LocalTall(Matrix.join(List.of(matrix, right.matrix)));
  }

  @Override
  public LocalTall top(int rows) {
    return new LocalTall(head(rows));
  }

  @Override
  public Matrix head(int rows) {
    return matrix.rowRange(0, rows);
  }

  @Override
  public Matrix shiftedTransposeTimes(int shift, LocalTall q) {
    return matrix.rowRange(shift, rows()).transposeTimes(q.matrix);
  }

  @Override
  public void release() {}

  @Override
  public LocalTall minus(LocalTall other) {
    return new LocalTall(matrix.minus(other.matrix));
  }
}
