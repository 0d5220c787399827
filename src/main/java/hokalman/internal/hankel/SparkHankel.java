package hokalman.internal.hankel;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.lowrank.Operator;
import hokalman.internal.lowrank.SparkTall;
import hokalman.internal.spark.Shared;
import hokalman.internal.spark.SparkScope;
import hokalman.internal.spark.Split;
import java.util.Iterator;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.mllib.linalg.Vector;
import org.apache.spark.mllib.linalg.Vectors;
import org.apache.spark.mllib.linalg.distributed.RowMatrix;

/**
 * The block Hankel matrix, partitioned by rows. As an operator it is H⁻, and H⁻·X has its rows in
 * the same partitions. The kernels differ in how a partition holds its rows.
 */
public abstract sealed class SparkHankel implements Operator<SparkTall>
    permits DenseHankel, FftHankel {
  /** The most entries in one panel of rows: enough for dgemm's full rate. */
  private static final int PANEL_ENTRIES = 12 << 20;

  final SparkScope scope;
  final HankelShape shape;
  final Shared<HankelBlocks> blocks;
  final Split rowSplit;
  final Split columnSplit;

  SparkHankel(SparkScope scope, HankelBlocks blocks, int partitions) {
    this.scope = scope;
    this.shape = blocks.shape();
    this.blocks = scope.broadcast(blocks);
    this.rowSplit = Split.even(shape.rows(), partitions);
    this.columnSplit = Split.even(shape.allColumns(), partitions);
  }

  /** Starts no job. What it caches lives as long as the scope. */
  public static SparkHankel of(SparkScope scope, HankelBlocks blocks, KernelPlan plan) {
    return plan.kernel() == Kernel.DENSE
        ? new DenseHankel(scope, blocks, plan)
        : new FftHankel(scope, blocks, plan);
  }

  /** The first {@code columns} columns of H: all of them, or those of H⁻. */
  public RowMatrix rowMatrix(int columns) {
    JavaRDD<Vector> rows =
        panels()
            .flatMap(
                panel -> {
                  Matrix kept = panel.rowRange(0, columns);
                  return IntStream.range(0, kept.columns())
                      .mapToObj(i -> Vectors.dense(kept.column(i)))
                      .iterator();
                });
    return new RowMatrix(rows.rdd(), shape.rows(), columns);
  }

  /** Each partition's rows of H in order, transposed, a panel at a time. */
  abstract JavaRDD<Matrix> panels();

  /** The panels, built from the Markov parameters whenever they are read. */
  final JavaRDD<Matrix> buildPanels() {
    Shared<HankelBlocks> source = blocks;
    Split rows = rowSplit;
    int height = Math.max(1, PANEL_ENTRIES / shape.allColumns());
    return scope
        .parts(rows.parts())
        .flatMap(part -> panelsOf(source.value(), rows.from(part), rows.to(part), height));
  }

  private static Iterator<Matrix> panelsOf(HankelBlocks source, int from, int to, int height) {
    Split panels = Split.even(to - from, (to - from + height - 1) / height);
    return IntStream.range(0, panels.parts())
        .mapToObj(i -> source.transposedRows(from + panels.from(i), from + panels.to(i)))
        .iterator();
  }

  @Override
  public int rows() {
    return shape.rows();
  }

  @Override
  public int columns() {
    return shape.columns();
  }

  @Override
  public SparkTall place(Matrix x) {
    return SparkTall.of(scope, columnSplit.clip(columns()), x);
  }

  @Override
  public void announce(String step) {
    scope.announce(step);
  }
}
