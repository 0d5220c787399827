package hokalman.internal.hankel;

import hokalman.internal.linalg.Blas;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.lowrank.Sketch;
import hokalman.internal.lowrank.SparkTall;
import hokalman.internal.spark.SparkScope;
import hokalman.internal.spark.Tiling;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.spark.api.java.JavaRDD;

/** A partition holds its rows, cached and spilling to disk. A product is dgemm on their panels. */
final class DenseHankel extends SparkHankel {
  private final JavaRDD<Matrix> panels;

  DenseHankel(SparkScope scope, HankelBlocks blocks, KernelPlan plan) {
    super(scope, blocks, plan.partitions());
    panels = scope.cache(buildPanels());
    // Claimed and never released, the rows outlive every factor and go with the scope.
    scope.claim();
  }

  @Override
  JavaRDD<Matrix> panels() {
    return panels;
  }

  @Override
  public SparkTall sample(Sketch sketch, int from, int to) {
    int columns = columns();
    return new SparkTall(
        scope,
        rowSplit,
        to - from,
        panels.mapPartitions(own -> multiply(own, columns, to - from, sketch.sampler(from, to))));
  }

  @Override
  public SparkTall times(SparkTall x) {
    int columns = columns();
    JavaRDD<Matrix> copies = x.toTiles(Tiling.whole(columns, x.columns(), rowSplit.parts()));
    JavaRDD<Matrix> product =
        panels.zipPartitions(
            copies,
            (own, copy) -> {
              Matrix whole = SparkScope.only(copy);
              return multiply(own, columns, whole.columns(), panel -> panel.transposeTimes(whole));
            });
    return new SparkTall(scope, rowSplit, x.columns(), product);
  }

  @Override
  public SparkTall transposeTimes(SparkTall y) {
    int height = shape.allColumns();
    JavaRDD<Matrix> terms =
        panels.zipPartitions(
            y.blocks(),
            (own, blocks) -> {
              Matrix block = SparkScope.only(blocks);
              Matrix sum = Matrix.zeros(height, block.columns());
              for (int row = 0; own.hasNext(); ) {
                Matrix panel = own.next();
                Blas.addProduct(panel, block.rowRange(row, row + panel.columns()), sum);
                row += panel.columns();
              }
              return SparkScope.one(sum);
            });
    return SparkTall.fromTiles(
        scope,
        columnSplit,
        y.columns(),
        terms,
        Tiling.whole(height, y.columns(), rowSplit.parts()));
  }

  private static Iterator<Matrix> multiply(
      Iterator<Matrix> panels, int columns, int width, UnaryOperator<Matrix> product) {
    List<Matrix> results = new ArrayList<>(List.of(Matrix.zeros(0, width)));
    panels.forEachRemaining(panel -> results.add(product.apply(panel.rowRange(0, columns))));
    return SparkScope.one(Matrix.stack(results));
  }
}
