package hokalman.internal.hankel;

import hokalman.internal.linalg.Blas;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Precision;
import hokalman.internal.lowrank.Sketch;
import hokalman.internal.spark.Lazily;
import hokalman.internal.spark.Split;
import hokalman.internal.spark.Tiling;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Rows that are stored, as the columns of a few panels. A product is dgemm on each panel.
 *
 * @param m the shape of M
 * @param place the rows' place in M and its next block row
 */
record DenseRows(HankelShape m, Tiling.Tile place, Iterator<Matrix> stored) implements RowGroup {
  /** The most entries in one panel: enough for dgemm's full rate. */
  private static final int PANEL_ENTRIES = 12 << 20;

  /** Panels of the rows that some blocks have, each built when it is asked for. */
  static Iterator<Matrix> panelsOf(HankelBlocks source, int from, int to) {
    int height = panelRows(source.shape().upright());
    Split panels = Split.even(to - from, (to - from + height - 1) / height);
    return Lazily.map(
        IntStream.range(0, panels.parts()).iterator(),
        i -> source.uprightRows(from + panels.from(i), from + panels.to(i)));
  }

  /** The bytes of one panel. */
  static long panelBytes(HankelShape m) {
    return (long) Double.BYTES * Math.min(m.allRows(), panelRows(m)) * m.allColumns();
  }

  private static int panelRows(HankelShape m) {
    return Math.max(1, PANEL_ENTRIES / m.allColumns());
  }

  @Override
  public Matrix times(Matrix x) {
    return stack(x.columns(), panel -> panel.transposeTimes(x));
  }

  @Override
  public Matrix sample(Sketch sketch, int from, int to) {
    return stack(to - from, sketch.sampler(from, to));
  }

  @Override
  public Matrix transposeTimes(Matrix y) {
    Matrix sum = Matrix.zeros(m.allColumns(), y.columns());
    int row = 0;
    for (Iterator<Matrix> panels = panels(); panels.hasNext(); ) {
      Matrix panel = panels.next();
      Blas.addProduct(panel, y.rowRange(row, row + panel.columns()), sum);
      row += panel.columns();
    }
    return sum;
  }

  /** In double precision, as the rows are stored. Each panel serves twice while it is at hand. */
  @Override
  public Matrix square(Matrix x, Precision precision) {
    Matrix result = Matrix.zeros(m.allColumns() + m.outputs(), x.columns());
    int first = m.allColumns() + place.row() + place.comb().from();
    int head = place.rowsBefore(m.outputs());
    int row = 0;
    for (Iterator<Matrix> panels = panels(); panels.hasNext(); ) {
      Matrix panel = panels.next();
      Matrix tall = panel.rowRange(0, m.columns()).transposeTimes(x);
      Blas.addProduct(panel, tall, result.rowRange(0, m.allColumns()));
      int count = Math.min(head - row, tall.rows());
      if (count > 0) {
        result.rowRange(first + row, first + row + count).assign(tall.rowRange(0, count));
      }
      row += tall.rows();
    }
    return result;
  }

  /** Without the rows of the next block row. */
  @Override
  public Iterator<Matrix> panels() {
    int[] left = {place.rowsBefore(m.rows())};
    return Lazily.map(
        stored,
        panel -> {
          int count = Math.min(left[0], panel.columns());
          left[0] -= count;
          return panel.columnRange(0, count);
        });
  }

  private Matrix stack(int width, UnaryOperator<Matrix> product) {
    List<Matrix> results = new ArrayList<>(List.of(Matrix.zeros(0, width)));
    stored.forEachRemaining(panel -> results.add(product.apply(panel.rowRange(0, m.columns()))));
    return Matrix.stack(results);
  }
}
