package hokalman.internal.spark;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Packed;
import hokalman.internal.linalg.Precision;
import java.io.Serializable;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;

/**
 * Where each partition's matrix lies in a whole one. Tiles that are read may overlap. Those that
 * are written are apart, or equal and then summed. What no tile has is zero.
 */
public record Tiling(List<Tile> tiles) implements Serializable {

  /** A rectangle of a matrix, of which a partition holds the rows on a comb. */
  public record Tile(int row, int column, int height, int width, Comb comb)
      implements Serializable {
    public Tile(int row, int column, int height, int width) {
      this(row, column, height, width, Comb.ALL);
    }

    /** At most one of the two may leave rows out. */
    Tile overlap(Tile other) {
      int top = Math.max(row, other.row);
      int left = Math.max(column, other.column);
      return new Tile(
          top,
          left,
          Math.min(row + height, other.row + other.height) - top,
          Math.min(column + width, other.column + other.width) - left,
          comb.isAll() ? other.comb : comb);
    }

    /** How many of the rows that are held lie before this row of the whole. */
    public int rowsBefore(int end) {
      return comb.before(Math.max(row, Math.min(end, row + height))) - comb.before(row);
    }

    /** The tile's rows before {@code end}, in these columns. */
    public Tile cut(int end, int from, int to) {
      int top = Math.min(row, end);
      return new Tile(top, from, Math.min(end, row + height) - top, to - from, comb);
    }

    int heldRows() {
      return rowsBefore(row + height);
    }

    boolean isEmpty() {
      return height <= 0 || width <= 0 || heldRows() == 0;
    }

    /** The view of {@code inner}'s rectangle in a matrix that holds this tile. */
    Matrix view(Matrix content, Tile inner) {
      int top = comb.before(inner.row);
      return content.block(
          top - comb.before(row),
          inner.column - column,
          comb.before(inner.row + inner.height) - top,
          inner.width);
    }
  }

  public static Tiling of(int count, IntFunction<Tile> tile) {
    return new Tiling(IntStream.range(0, count).mapToObj(tile).toList());
  }

  public static Tiling byRows(Split rows, int columns) {
    return of(rows.parts(), i -> new Tile(rows.from(i), 0, rows.length(i), columns));
  }

  /**
   * Moves a matrix from this tiling to another, in one shuffle. Sums have a fixed order.
   *
   * @param precision single only for an operand or a result of a product in that precision, which
   *     loses nothing by it
   */
  public JavaRDD<Matrix> regroup(
      SparkScope scope, JavaRDD<Matrix> content, Tiling target, Precision precision) {
    if (equals(target) && tiles.stream().distinct().count() == tiles.size()) {
      return content;
    }
    long bytes =
        tiles.stream().mapToLong(tile -> (long) Double.BYTES * tile.heldRows() * tile.width).sum();
    Handoff<Matrix> handoff = scope.<Matrix>handoff(bytes).orElse(null);
    if (handoff != null) {
      // The shuffle then moves nothing, and only makes each task wait for all the tiles.
      JavaRDD<Integer> barrier =
          Rdds.mapPartitions(
              content,
              (part, matrix) -> {
                handoff.put(part, Lazily.only(matrix));
                return Collections.emptyIterator();
              });
      return Rdds.mapPartitions(
          scope.shuffle(barrier, part -> part, target.tiles.size()),
          (part, nothing) ->
              Lazily.one(
                  assemble(
                      IntStream.range(0, tiles.size())
                          .boxed()
                          .flatMap(
                              source ->
                                  cut(source, handoff.get(source), target, part, Precision.DOUBLE)
                                      .stream())
                          .toList(),
                      target.tiles.get(part))));
    }
    JavaRDD<Piece> pieces =
        Rdds.mapPartitions(
            content,
            (part, matrices) -> {
              Matrix matrix = Lazily.only(matrices);
              return Lazily.flatMap(
                  IntStream.range(0, target.tiles.size()).iterator(),
                  i -> cut(part, matrix, target, i, precision).stream().iterator());
            });
    return Rdds.mapPartitions(
        scope.shuffle(pieces, Piece::target, target.tiles.size()),
        (part, arrived) -> Lazily.one(assemble(Lazily.all(arrived), target.tiles.get(part))));
  }

  private Optional<Piece> cut(
      int source, Matrix content, Tiling targets, int target, Precision precision) {
    Tile own = tiles.get(source);
    Tile shared = own.overlap(targets.tiles.get(target));
    if (shared.isEmpty()) {
      return Optional.empty();
    }
    Matrix view = own.view(content, shared);
    return Optional.of(
        new Piece(
            source,
            target,
            Packed.of(precision, own.comb.isAll() ? shared.comb.gather(view, shared.row) : view)));
  }

  private Matrix assemble(List<Piece> pieces, Tile tile) {
    if (pieces.size() == 1
        && pieces.get(0).content.rows() == tile.heldRows()
        && pieces.get(0).content.columns() == tile.width) {
      return pieces.get(0).content.toMatrix();
    }
    Matrix result = Matrix.zeros(tile.heldRows(), tile.width);
    // Terms of a sum have equal tiles.
    boolean sums =
        pieces.stream().map(piece -> tiles.get(piece.source)).distinct().count() < pieces.size();
    for (Piece piece : pieces.stream().sorted(Comparator.comparingInt(Piece::source)).toList()) {
      Tile place = tile.overlap(tiles.get(piece.source));
      Matrix view = tile.view(result, place);
      if (sums || view.rows() != piece.content.rows()) {
        (tile.comb.isAll() ? place.comb : Comb.ALL)
            .scatter(piece.content.toMatrix(), view, place.row);
      } else {
        piece.content.copyTo(view);
      }
    }
    return result;
  }

  /** A matrix on its way from one partition to another. */
  record Piece(int source, int target, Packed content) implements Serializable {}
}
