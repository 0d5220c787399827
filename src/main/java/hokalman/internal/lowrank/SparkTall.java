package hokalman.internal.lowrank;

import hokalman.internal.linalg.Blas;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.spark.Shared;
import hokalman.internal.spark.SparkScope;
import hokalman.internal.spark.Split;
import hokalman.internal.spark.Sums;
import hokalman.internal.spark.Tiling;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * A tall matrix on the executors: one block of consecutive rows in each partition. Methods that
 * return a {@code SparkTall} start no job, except {@link #qr}.
 */
public final class SparkTall implements Tall<SparkTall> {
  private final SparkScope scope;
  private final Split split;
  private final int columns;
  private final @Nullable Orthogonal origin;
  private @Nullable JavaRDD<Matrix> blocks;

  /**
   * Q·right. Kept in this form, a further small factor or a few rows of it cost next to nothing.
   */
  private record Orthogonal(Tsqr tsqr, Matrix right, Runnable release) {}

  public SparkTall(SparkScope scope, Split split, int columns, JavaRDD<Matrix> blocks) {
    this.scope = scope;
    this.split = split;
    this.columns = columns;
    this.origin = null;
    this.blocks = blocks;
  }

  private SparkTall(SparkScope scope, Split split, Orthogonal origin) {
    this.scope = scope;
    this.split = split;
    this.columns = origin.right.columns();
    this.origin = origin;
  }

  /** Spreads a matrix from the driver. */
  public static SparkTall of(SparkScope scope, Split split, Matrix matrix) {
    Shared<Matrix> whole = scope.broadcast(matrix);
    return new SparkTall(
        scope,
        split,
        matrix.columns(),
        scope.parts(split.parts()).map(i -> whole.value().rowRange(split.from(i), split.to(i))));
  }

  /** Regroups by rows a matrix that was computed in other tiles. */
  public static SparkTall fromTiles(
      SparkScope scope, Split split, int columns, JavaRDD<Matrix> content, Tiling tiling) {
    return new SparkTall(
        scope, split, columns, tiling.regroup(scope, content, Tiling.byRows(split, columns)));
  }

  public JavaRDD<Matrix> blocks() {
    if (blocks == null) {
      blocks = Objects.requireNonNull(origin).tsqr.timesQ(origin.right, split);
    }
    return blocks;
  }

  /** This matrix in other tiles. */
  public JavaRDD<Matrix> toTiles(Tiling tiling) {
    return Tiling.byRows(split, columns).regroup(scope, blocks(), tiling);
  }

  @Override
  public int rows() {
    return split.size();
  }

  @Override
  public int columns() {
    return columns;
  }

  @Override
  public Factors<SparkTall> qr() {
    Tsqr tsqr = new Tsqr(scope, blocks());
    return new Factors<>(
        new SparkTall(
            scope, split, new Orthogonal(tsqr, Matrix.identity(tsqr.r().rows()), scope.claim())),
        tsqr.r());
  }

  @Override
  public SparkTall times(Matrix small) {
    if (origin != null) {
      return new SparkTall(
          scope, split, new Orthogonal(origin.tsqr, origin.right.times(small), () -> {}));
    }
    Shared<Matrix> factor = scope.broadcast(small);
    return new SparkTall(
        scope, split, small.columns(), blocks().map(block -> block.times(factor.value())));
  }

  @Override
  public SparkTall minus(SparkTall other) {
    return new SparkTall(
        scope,
        split,
        columns,
        blocks()
            .zipPartitions(
                other.blocks(),
                (a, b) -> SparkScope.one(SparkScope.only(a).minus(SparkScope.only(b)))));
  }

  @Override
  public SparkTall join(SparkTall right) {
    JavaRDD<Matrix> joined =
        blocks()
            .zipPartitions(
                right.blocks(),
                (a, b) ->
                    SparkScope.one(Matrix.join(List.of(SparkScope.only(a), SparkScope.only(b)))));
    return new SparkTall(scope, split, columns + right.columns, joined);
  }

  @Override
  public SparkTall top(int rows) {
    Split clipped = split.clip(rows);
    if (origin != null) {
      return new SparkTall(scope, clipped, new Orthogonal(origin.tsqr, origin.right, () -> {}));
    }
    return new SparkTall(
        scope,
        clipped,
        columns,
        SparkScope.mapParts(blocks(), (part, block) -> block.rowRange(0, clipped.length(part))));
  }

  @Override
  public Matrix head(int rows) {
    SparkTall top = top(rows);
    int[] parts = IntStream.range(0, split.parts()).filter(i -> top.split.length(i) > 0).toArray();
    List<Matrix> pieces = new ArrayList<>();
    for (List<Matrix> part : top.blocks().collectPartitions(parts)) {
      pieces.addAll(part);
    }
    return Matrix.stack(pieces);
  }

  /**
   * A block's last rows of Q pair with rows of this matrix in later blocks(). Only those rows move:
   * {@code shift} of them for each block.
   */
  @Override
  public Matrix shiftedTransposeTimes(int shift, SparkTall q) {
    Split own = split;
    JavaRDD<Matrix> edges =
        SparkScope.mapParts(
            blocks(), (part, block) -> block.rowRange(0, Math.min(shift, block.rows())));
    List<Tiling.Tile> heads = new ArrayList<>();
    List<Tiling.Tile> wanted = new ArrayList<>();
    for (int i = 0; i < own.parts(); i++) {
      heads.add(new Tiling.Tile(own.from(i), 0, Math.min(shift, own.length(i)), columns));
      wanted.add(new Tiling.Tile(own.to(i), 0, shift, columns));
    }
    JavaRDD<Matrix> following = new Tiling(heads).regroup(scope, edges, new Tiling(wanted));
    JavaRDD<List<Matrix>> shifted =
        blocks()
            .zipPartitions(
                following,
                (block, next) ->
                    SparkScope.one(List.of(SparkScope.only(block), SparkScope.only(next))));
    JavaRDD<Matrix> terms =
        shifted.zipPartitions(
            q.blocks(),
            (left, right) ->
                SparkScope.one(
                    shiftedProduct(SparkScope.only(left), shift, SparkScope.only(right))));
    return Sums.of(scope, terms, (long) columns * q.columns);
  }

  @Override
  public void release() {
    if (origin != null) {
      origin.release.run();
    }
  }

  /** SᵀQ, where S is the parts one below the other, from row {@code shift} on. */
  private static Matrix shiftedProduct(List<Matrix> parts, int shift, Matrix q) {
    Matrix sum = Matrix.zeros(parts.get(0).columns(), q.columns());
    int start = -shift;
    for (Matrix part : parts) {
      int from = Math.max(0, start);
      int to = Math.min(q.rows(), start + part.rows());
      if (from < to) {
        Blas.gemm(
            1, part.rowRange(from - start, to - start), true, q.rowRange(from, to), false, 1, sum);
      }
      start += part.rows();
    }
    return sum;
  }
}
