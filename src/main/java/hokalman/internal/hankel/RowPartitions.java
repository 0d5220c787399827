package hokalman.internal.hankel;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.spark.Comb;
import hokalman.internal.spark.Lazily;
import hokalman.internal.spark.Partitions;
import hokalman.internal.spark.Rdds;
import hokalman.internal.spark.Shared;
import hokalman.internal.spark.SparkScope;
import hokalman.internal.spark.Split;
import hokalman.internal.spark.Tiling;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import org.apache.spark.api.java.JavaRDD;

/**
 * The rows of M, the {@link HankelShape#upright} matrix, in groups on the executors.
 *
 * @param tiles each group's rows, in M and its next block row
 * @param copies gives a partition for each group, and then so many times again
 * @param panels cuts an operand's columns into those that one task multiplies
 */
record RowPartitions(
    List<Tiling.Tile> tiles, IntFunction<JavaRDD<RowGroup>> copies, IntFunction<Split> panels) {

  /** Starts no job. What it caches lives as long as the scope. */
  static RowPartitions of(
      SparkScope scope, MarkovShards markov, HankelShape shape, KernelPlan plan) {
    Sharding sharding = plan.sharding();
    if (markov instanceof WholeMarkov whole) {
      return sharding == null
          ? ofWhole(
              scope, scope.broadcast(new HankelBlocks(whole.whole(), shape)), shape.upright(), plan)
          : ofShards(scope, whole.spread(scope, sharding), shape, plan);
    }
    return ofShards(scope, (SpreadMarkov) markov, shape, plan);
  }

  /** Every executor has all the parameters, and makes what it is asked for. */
  private static RowPartitions ofWhole(
      SparkScope scope, Shared<HankelBlocks> blocks, HankelShape m, KernelPlan plan) {
    if (plan.kernel() == Kernel.DENSE) {
      Split rows = Split.even(m.allRows(), plan.partitions());
      return dense(
          scope,
          m,
          Tiling.byRows(rows, 0).tiles(),
          scope
              .parts(rows.parts())
              .flatMap(i -> DenseRows.panelsOf(blocks.value(), rows.from(i), rows.to(i))));
    }
    // One group: cut by channels, every task would transform the whole narrow operand.
    int width = plan.typicalPanel();
    boolean byGram = plan.byGram();
    return new RowPartitions(
        List.of(new Tiling.Tile(0, 0, m.allRows(), 0)),
        count -> Rdds.map(scope.parts(count), i -> new FftRows(blocks.value(), width, byGram)),
        plan::columnPanels);
  }

  private static RowPartitions ofShards(
      SparkScope scope, SpreadMarkov markov, HankelShape shape, KernelPlan plan) {
    HankelShape m = shape.upright();
    Sharding sharding = markov.sharding();
    if (plan.kernel() == Kernel.DENSE) {
      return dense(
          scope,
          m,
          tiles(m, sharding.count(), sharding::ofShard),
          markov
              .shards()
              .flatMap(
                  shard -> {
                    HankelBlocks blocks = new HankelBlocks(shard.markov(), shape);
                    return DenseRows.panelsOf(blocks, 0, blocks.channels() * (m.blockRows() + 1));
                  }));
    }
    int width = plan.typicalPanel();
    JavaRDD<RowGroup> groups =
        markov
            .inGroups()
            .mapPartitionsWithIndex(
                (i, shards) -> Lazily.one(new FftRows(shape, sharding.ofGroup(i), width, shards)),
                false);
    return new RowPartitions(
        tiles(m, sharding.groups().parts(), sharding::ofGroup),
        count -> Partitions.repeated(groups, count),
        plan::columnPanels);
  }

  /** A product reads all the stored rows, so one task takes all the columns. */
  private static RowPartitions dense(
      SparkScope scope, HankelShape m, List<Tiling.Tile> tiles, JavaRDD<Matrix> panels) {
    JavaRDD<RowGroup> groups =
        scope
            .cache(panels)
            .mapPartitionsWithIndex(
                (i, stored) -> Lazily.one(new DenseRows(m, tiles.get(i), stored)), false);
    return new RowPartitions(tiles, count -> groups, columns -> Split.even(columns, 1));
  }

  private static List<Tiling.Tile> tiles(HankelShape m, int count, IntFunction<Comb> channels) {
    return Tiling.of(count, i -> new Tiling.Tile(0, 0, m.allRows(), 0, channels.apply(i))).tiles();
  }

  /** The tiles of the grid of tasks, in a matrix with this many of M's rows. */
  Tiling tall(int rows, Split columns) {
    return grid(columns, (group, i) -> tiles.get(group).cut(rows, columns.from(i), columns.to(i)));
  }

  /** The same in a matrix of which every group has all the rows, or a term of them. */
  Tiling narrow(int rows, Split columns) {
    return grid(
        columns, (group, i) -> new Tiling.Tile(0, columns.from(i), rows, columns.length(i)));
  }

  private Tiling grid(Split columns, BiFunction<Integer, Integer, Tiling.Tile> tile) {
    return Tiling.of(
        tiles.size() * columns.parts(),
        task -> tile.apply(task % tiles.size(), task / tiles.size()));
  }
}
