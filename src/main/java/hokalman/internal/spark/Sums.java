package hokalman.internal.spark;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Packed;
import hokalman.internal.linalg.Precision;
import hokalman.internal.spark.Tiling.Piece;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;

/**
 * Adds one matrix from each partition, up a tree. Unlike Spark's own reductions it adds in a fixed
 * order, so that a run repeats to the last bit.
 */
public final class Sums {
  /** The children of a node of a tree, and so the most matrices that reach the driver at once. */
  public static final int FAN_IN = 8;

  /** Entries sent to the driver at once: well under the default spark.driver.maxResultSize. */
  private static final long MAX_COLLECTED = 48 << 20;

  private Sums() {}

  /** The sum of terms that have about this many entries each. */
  public static Matrix of(SparkScope scope, JavaRDD<Matrix> terms, long entries) {
    int count = terms.getNumPartitions();
    Handoff<Matrix> handoff =
        count > FAN_IN ? null : scope.<Matrix>handoff(Double.BYTES * entries).orElse(null);
    if (handoff != null) {
      Rdds.collect(
          Rdds.mapParts(
              terms,
              (part, term) -> {
                handoff.put(part, term);
                return part;
              }));
      return add(IntStream.range(0, count).mapToObj(handoff::get).toList());
    }
    JavaRDD<Matrix> level = terms;
    while (level.getNumPartitions()
        > Math.max(1, Math.min(FAN_IN, MAX_COLLECTED / Math.max(1, entries)))) {
      level = children(scope, level).map(Sums::add);
    }
    return add(Rdds.collect(level));
  }

  /** For each node of the next level of the tree, its children's matrices in order. */
  public static JavaRDD<List<Matrix>> children(SparkScope scope, JavaRDD<Matrix> level) {
    int parents = (level.getNumPartitions() + FAN_IN - 1) / FAN_IN;
    JavaRDD<Piece> pieces =
        Rdds.mapParts(
            level,
            (part, matrix) -> new Piece(part, part / FAN_IN, Packed.of(Precision.DOUBLE, matrix)));
    return scope
        .shuffle(pieces, Piece::target, parents)
        .mapPartitions(
            arrived ->
                Lazily.one(
                    Lazily.all(arrived).stream()
                        .sorted(Comparator.comparingInt(Piece::source))
                        .map(piece -> piece.content().toMatrix())
                        .toList()));
  }

  /** The way back down: each node's matrices, one to each of the {@code count} children. */
  public static JavaRDD<Matrix> toChildren(
      SparkScope scope, JavaRDD<List<Matrix>> level, int count) {
    JavaRDD<Piece> pieces =
        level.mapPartitionsWithIndex(
            (parent, lists) -> {
              List<Matrix> own = Lazily.only(lists);
              return IntStream.range(0, own.size())
                  .mapToObj(
                      i ->
                          new Piece(
                              parent, parent * FAN_IN + i, Packed.of(Precision.DOUBLE, own.get(i))))
                  .iterator();
            },
            false);
    return scope.shuffle(pieces, Piece::target, count).map(piece -> piece.content().toMatrix());
  }

  public static Matrix add(List<Matrix> terms) {
    Matrix sum = terms.get(0).copy();
    terms.stream().skip(1).forEach(term -> sum.accumulate(1, term));
    return sum;
  }
}
