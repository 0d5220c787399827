package hokalman.internal.hankel;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.lowrank.Sketch;
import hokalman.internal.lowrank.SparkTall;
import hokalman.internal.spark.Shared;
import hokalman.internal.spark.SparkScope;
import hokalman.internal.spark.Split;
import hokalman.internal.spark.Tiling;
import org.apache.spark.api.java.JavaRDD;

/**
 * A partition holds only the Markov parameters, and makes its rows on demand.
 *
 * <p>A product is split by panels of the operand's columns, and regrouped by rows afterwards. Split
 * by rows, every task would transform the whole operand, and still need half of the parameters.
 */
final class FftHankel extends SparkHankel {
  private final KernelPlan plan;

  FftHankel(SparkScope scope, HankelBlocks blocks, KernelPlan plan) {
    super(scope, blocks, plan.partitions());
    this.plan = plan;
  }

  @Override
  JavaRDD<Matrix> panels() {
    return buildPanels();
  }

  @Override
  public SparkTall sample(Sketch sketch, int from, int to) {
    Split panels = plan.columnPanels(to - from);
    return multiply(
        scope
            .parts(panels.parts())
            .map(i -> sketch.columns(from + panels.from(i), from + panels.to(i))),
        panels,
        false);
  }

  @Override
  public SparkTall times(SparkTall x) {
    Split panels = plan.columnPanels(x.columns());
    return multiply(x.toTiles(Tiling.byColumns(x.rows(), panels)), panels, false);
  }

  @Override
  public SparkTall transposeTimes(SparkTall y) {
    Split panels = plan.columnPanels(y.columns());
    return multiply(y.toTiles(Tiling.byColumns(y.rows(), panels)), panels, true);
  }

  private SparkTall multiply(JavaRDD<Matrix> operand, Split panels, boolean transposed) {
    Shared<HankelBlocks> source = blocks;
    Split result = transposed ? columnSplit : rowSplit;
    JavaRDD<Matrix> product =
        operand.map(
            panel ->
                transposed ? source.value().transposeTimes(panel) : source.value().times(panel));
    return SparkTall.fromTiles(
        scope, result, panels.size(), product, Tiling.byColumns(result.size(), panels));
  }
}
