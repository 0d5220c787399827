package hokalman.internal.lowrank;

import hokalman.internal.linalg.Blas;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Precision;
import hokalman.internal.spark.Rdds;
import hokalman.internal.spark.Shared;
import hokalman.internal.spark.SparkScope;
import hokalman.internal.spark.Split;
import hokalman.internal.spark.Sums;
import hokalman.internal.spark.Tiling;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * A tall matrix on the executors: one block of consecutive rows in each partition.
 *
 * <p>It is a recipe for an RDD. Each job follows the recipe in a scope of its own, which frees the
 * shuffles and broadcasts of that job when it ends.
 */
public final class SparkTall implements Tall<SparkTall> {
  /** Makes the blocks, with whatever they need in the given scope. */
  @FunctionalInterface
  public interface Lineage {
    JavaRDD<LocalTall> in(SparkScope scope);
  }

  /**
   * Q·right. Kept in this form, a further small factor or a few rows of it cost next to nothing.
   */
  private record Orthogonal(Tsqr tsqr, Matrix right) {}

  private final SparkScope home;
  private final Split split;
  private final int columns;
  private final Lineage recipe;
  private final @Nullable Orthogonal origin;
  private final @Nullable SparkScope storage;

  private SparkTall(
      SparkScope home,
      Split split,
      int columns,
      Lineage recipe,
      @Nullable Orthogonal origin,
      @Nullable SparkScope storage) {
    this.home = home;
    this.split = split;
    this.columns = columns;
    this.recipe = recipe;
    this.origin = origin;
    this.storage = storage;
  }

  /** {@code home} is the parent of every scope that this matrix and those made of it will open. */
  public static SparkTall of(
      SparkScope home, Split split, int columns, Function<SparkScope, JavaRDD<Matrix>> blocks) {
    return new SparkTall(
        home, split, columns, scope -> Rdds.map(blocks.apply(scope), LocalTall::new), null, null);
  }

  /** Spreads a matrix from the driver. */
  public static SparkTall of(SparkScope home, Split split, Matrix matrix) {
    return of(
        home,
        split,
        matrix.columns(),
        scope -> {
          Shared<Matrix> whole = scope.broadcast(matrix);
          return scope
              .parts(split.parts())
              .map(i -> whole.value().rowRange(split.from(i), split.to(i)));
        });
  }

  public JavaRDD<Matrix> blocks(SparkScope scope) {
    return Rdds.map(recipe.in(scope), LocalTall::matrix);
  }

  /** This matrix in other tiles. */
  public JavaRDD<Matrix> toTiles(SparkScope scope, Tiling tiling, Precision precision) {
    return Tiling.byRows(split, columns).regroup(scope, blocks(scope), tiling, precision);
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
    SparkScope owner = home.child();
    Tsqr tsqr = inJob(scope -> new Tsqr(owner, blocks(scope)));
    return new Factors<>(
        orthogonal(split, new Orthogonal(tsqr, Matrix.identity(tsqr.r().rows())), owner), tsqr.r());
  }

  @Override
  public SparkTall keep() {
    SparkScope owner = home.child();
    JavaRDD<LocalTall> blocks = owner.checkpoint(recipe.in(owner));
    return new SparkTall(home, split, columns, scope -> blocks, null, owner);
  }

  @Override
  public SparkTall hold() {
    SparkScope owner = home.child();
    JavaRDD<LocalTall> blocks = recipe.in(owner);
    return new SparkTall(home, split, columns, scope -> blocks, null, owner);
  }

  @Override
  public SparkTall rounded(Precision precision) {
    return precision != Precision.SINGLE
        ? this
        : derived(
            split, columns, scope -> Rdds.map(recipe.in(scope), block -> block.rounded(precision)));
  }

  @Override
  public SparkTall times(Matrix small) {
    if (origin != null) {
      return orthogonal(split, new Orthogonal(origin.tsqr, origin.right.times(small)), null);
    }
    return derived(
        split,
        small.columns(),
        scope -> {
          Shared<Matrix> factor = scope.broadcast(small);
          return Rdds.map(recipe.in(scope), block -> block.times(factor.value()));
        });
  }

  @Override
  public SparkTall minus(SparkTall other, Matrix small) {
    if (other.origin != null) {
      return derived(
          split,
          columns,
          scope ->
              zip(
                  scope,
                  other.times(small),
                  (a, b) -> new LocalTall(a.matrix().minus(b.matrix()))));
    }
    return derived(
        split,
        columns,
        scope -> {
          Shared<Matrix> factor = scope.broadcast(small);
          return zip(scope, other, (a, b) -> a.minus(b, factor.value()));
        });
  }

  @Override
  public SparkTall join(SparkTall right) {
    return derived(split, columns + right.columns, scope -> zip(scope, right, LocalTall::join));
  }

  @Override
  public SparkTall top(int rows) {
    Split clipped = split.clip(rows);
    return origin != null
        ? orthogonal(clipped, origin, null)
        : derived(
            clipped,
            columns,
            scope ->
                Rdds.mapParts(recipe.in(scope), (part, block) -> block.top(clipped.length(part))));
  }

  @Override
  public Matrix head(int rows) {
    SparkTall top = top(rows);
    int[] parts = IntStream.range(0, split.parts()).filter(i -> top.split.length(i) > 0).toArray();
    return inJob(
        scope ->
            Matrix.stack(
                Stream.of(top.blocks(scope).collectPartitions(parts))
                    .flatMap(List::stream)
                    .toList()));
  }

  @Override
  public double[] norms() {
    int width = columns;
    Matrix squares =
        inJob(
            scope ->
                Sums.of(
                    scope,
                    Rdds.map(
                        recipe.in(scope),
                        block ->
                            Matrix.wrap(
                                width, 1, Arrays.stream(block.norms()).map(x -> x * x).toArray())),
                    width));
    return Arrays.stream(squares.toArray()).map(Math::sqrt).toArray();
  }

  @Override
  public Matrix transposeTimes(SparkTall right) {
    return inJob(
        scope ->
            Sums.of(
                scope,
                zip(scope, right, LocalTall::transposeTimes),
                (long) columns * right.columns));
  }

  /**
   * A block's last rows of Q pair with rows of this matrix in later blocks. Only those rows move:
   * {@code shift} of them for each block.
   */
  @Override
  public Matrix shiftedTransposeTimes(int shift, SparkTall q) {
    Tiling heads =
        Tiling.of(
            split.parts(),
            i -> new Tiling.Tile(split.from(i), 0, Math.min(shift, split.length(i)), columns));
    Tiling wanted = Tiling.of(split.parts(), i -> new Tiling.Tile(split.to(i), 0, shift, columns));
    return inJob(
        scope -> {
          JavaRDD<Matrix> blocks = blocks(scope);
          JavaRDD<Matrix> edges =
              blocks.map(block -> block.rowRange(0, Math.min(shift, block.rows())).copy());
          JavaRDD<List<Matrix>> shifted =
              Rdds.zipParts(
                  blocks, heads.regroup(scope, edges, wanted, Precision.DOUBLE), List::of);
          return Sums.of(
              scope,
              Rdds.zipParts(
                  shifted, q.blocks(scope), (left, right) -> shiftedProduct(left, shift, right)),
              (long) columns * q.columns);
        });
  }

  @Override
  public void close() {
    if (storage != null) {
      storage.close();
    }
  }

  private <R> R inJob(Function<SparkScope, R> job) {
    try (SparkScope scope = home.child()) {
      return job.apply(scope);
    }
  }

  private <R> JavaRDD<R> zip(
      SparkScope scope, SparkTall other, Rdds.PairFunction<LocalTall, LocalTall, R> function) {
    return Rdds.zipParts(recipe.in(scope), other.recipe.in(scope), function);
  }

  private SparkTall derived(Split rows, int width, Lineage blocks) {
    return new SparkTall(home, rows, width, blocks, null, null);
  }

  private SparkTall orthogonal(Split rows, Orthogonal q, @Nullable SparkScope owner) {
    return new SparkTall(
        home, rows, q.right.columns(), scope -> q.tsqr.timesQ(scope, q.right, rows), q, owner);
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
