package hokalman.internal.spark;

import hokalman.internal.linalg.Matrix;
import java.io.Serial;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;

/**
 * Where each partition's matrix lies in a whole one. Tiles may overlap: read, the overlap is sent
 * to each; written, it is summed.
 */
public record Tiling(List<Tile> tiles) implements Serializable {

  /** A rectangle of a matrix. */
  public record Tile(int row, int column, int height, int width) implements Serializable {
    Tile overlap(Tile other) {
      int top = Math.max(row, other.row);
      int left = Math.max(column, other.column);
      return new Tile(
          top,
          left,
          Math.min(row + height, other.row + other.height) - top,
          Math.min(column + width, other.column + other.width) - left);
    }

    /** The view of {@code inner} in a matrix that holds this tile. */
    Matrix view(Matrix content, Tile inner) {
      return content.block(inner.row - row, inner.column - column, inner.height, inner.width);
    }
  }

  public static Tiling byRows(Split rows, int columns) {
    return new Tiling(
        IntStream.range(0, rows.parts())
            .mapToObj(i -> new Tile(rows.from(i), 0, rows.length(i), columns))
            .toList());
  }

  public static Tiling byColumns(int rows, Split columns) {
    return new Tiling(
        IntStream.range(0, columns.parts())
            .mapToObj(i -> new Tile(0, columns.from(i), rows, columns.length(i)))
            .toList());
  }

  /** Every partition has the whole matrix, or a term of it. */
  public static Tiling whole(int rows, int columns, int parts) {
    return new Tiling(
        IntStream.range(0, parts).mapToObj(i -> new Tile(0, 0, rows, columns)).toList());
  }

  /** Moves a matrix from this tiling to another, in one shuffle. Sums have a fixed order. */
  public JavaRDD<Matrix> regroup(SparkScope scope, JavaRDD<Matrix> content, Tiling target) {
    long bytes =
        tiles.stream().mapToLong(tile -> (long) Double.BYTES * tile.height * tile.width).sum();
    Handoff<Matrix> handoff = scope.<Matrix>handoff(bytes).orElse(null);
    if (handoff != null) {
      // The shuffle then moves nothing, and only makes each task wait for all the tiles.
      JavaRDD<Integer> barrier =
          content.mapPartitionsWithIndex(
              (part, matrix) -> {
                handoff.put(part, SparkScope.only(matrix));
                return Collections.emptyIterator();
              },
              false);
      return scope
          .shuffle(barrier, part -> part, target.tiles.size())
          .mapPartitionsWithIndex(
              (part, nothing) ->
                  SparkScope.one(assemble(gather(handoff, part, target), target.tiles.get(part))),
              true);
    }
    JavaRDD<Piece> pieces =
        content.mapPartitionsWithIndex(
            (part, matrix) -> cut(part, SparkScope.only(matrix), target).iterator(), false);
    return scope
        .shuffle(pieces, piece -> piece.target, target.tiles.size())
        .mapPartitionsWithIndex(
            (part, arrived) ->
                SparkScope.one(assemble(SparkScope.all(arrived), target.tiles.get(part))),
            true);
  }

  private List<Piece> gather(Handoff<Matrix> handoff, int part, Tiling target) {
    return IntStream.range(0, tiles.size())
        .boxed()
        .flatMap(source -> cut(source, handoff.get(source), target).stream())
        .filter(piece -> piece.target == part)
        .toList();
  }

  private List<Piece> cut(int part, Matrix content, Tiling target) {
    List<Piece> pieces = new ArrayList<>();
    Tile own = tiles.get(part);
    for (int i = 0; i < target.tiles.size(); i++) {
      Tile shared = own.overlap(target.tiles.get(i));
      if (shared.height > 0 && shared.width > 0) {
        pieces.add(new Piece(part, i, own.view(content, shared)));
      }
    }
    return pieces;
  }

  private Matrix assemble(List<Piece> pieces, Tile tile) {
    if (pieces.size() == 1 && tile.overlap(tiles.get(pieces.get(0).source)).equals(tile)) {
      return pieces.get(0).content;
    }
    Matrix result = Matrix.zeros(tile.height, tile.width);
    List<Tile> written = new ArrayList<>();
    for (Piece piece :
        pieces.stream().sorted(Comparator.comparingInt(each -> each.source)).toList()) {
      Tile place = tile.overlap(tiles.get(piece.source));
      if (written.stream()
          .map(place::overlap)
          .anyMatch(both -> both.height > 0 && both.width > 0)) {
        tile.view(result, place).accumulate(1, piece.content);
      } else {
        tile.view(result, place).assign(piece.content);
      }
      written.add(place);
    }
    return result;
  }

  /** A matrix on its way from one partition to another. Not a record, which Kryo cannot write. */
  static final class Piece implements Serializable {
    @Serial private static final long serialVersionUID = 1;

    final int source;
    final int target;
    final Matrix content;

    Piece(int source, int target, Matrix content) {
      this.source = source;
      this.target = target;
      this.content = content;
    }
  }
}
