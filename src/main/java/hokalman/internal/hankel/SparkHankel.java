package hokalman.internal.hankel;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Precision;
import hokalman.internal.lowrank.Sketch;
import hokalman.internal.lowrank.SparkTall;
import hokalman.internal.spark.Lazily;
import hokalman.internal.spark.Rdds;
import hokalman.internal.spark.SparkScope;
import hokalman.internal.spark.Split;
import hokalman.internal.spark.Sums;
import hokalman.internal.spark.Tiling;
import java.io.Serial;
import java.io.Serializable;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.mllib.linalg.Vector;
import org.apache.spark.mllib.linalg.Vectors;
import org.apache.spark.mllib.linalg.distributed.RowMatrix;
import org.apache.spark.rdd.RDD;

/**
 * The block Hankel matrix as a row-partitioned {@code RowMatrix} that knows its structure.
 *
 * <p>Its rows are those of M: H⁻, or its transpose where there are more inputs than outputs. Under
 * the dense kernel a partition caches its rows. Under the FFT kernel it holds only the Markov
 * parameters that they are made of. Cut into shards, the rows go by channel, and then by time.
 *
 * <p>A product is a grid of tasks: groups of rows by panels of the operand's columns. Its operand
 * and its result are tall matrices, whose rows go by time.
 */
public final class SparkHankel extends RowMatrix implements Hankel<SparkTall> {
  @Serial private static final long serialVersionUID = 1;

  /** The columns of a sketch that a task draws at once, where it needs only some of their rows. */
  private static final int SKETCH_RUN = 4;

  private final transient SparkScope scope;
  private final transient RowPartitions groups;
  private final HankelShape shape;
  private final HankelShape m;
  private final Split tallSplit;
  private final Split narrowSplit;

  /** What a task does with its rows and its part of an operand. */
  private interface Product extends Rdds.PairFunction<RowGroup, Matrix, Matrix> {}

  /** What it does with its rows and some columns of a sketch. */
  private interface Probing extends Serializable {
    Matrix apply(RowGroup rows, Tiling.Tile own, int from, int to);
  }

  private SparkHankel(SparkScope scope, HankelShape shape, RowPartitions groups, int partitions) {
    super(
        vectors(groups, shape.upright().columns()),
        shape.upright().rows(),
        shape.upright().columns());
    this.scope = scope;
    this.groups = groups;
    this.shape = shape;
    this.m = shape.upright();
    this.tallSplit = Split.even(m.allRows(), partitions);
    this.narrowSplit = Split.even(m.allColumns(), partitions);
  }

  /** Starts no job. What it caches lives as long as the scope. */
  public static SparkHankel of(
      SparkScope scope, MarkovShards markov, HankelShape shape, KernelPlan plan) {
    return new SparkHankel(
        scope, shape, RowPartitions.of(scope, markov, shape, plan), plan.partitions());
  }

  @Override
  public HankelShape shape() {
    return shape;
  }

  @Override
  public SparkTall sample(Sketch sketch, int from, int to) {
    Split panels = groups.panels().apply(to - from);
    if (!shape.isWide()) {
      return tall(
              panels,
              job ->
                  sampled(
                      panels,
                      (rows, own, first, last) -> rows.sample(sketch, from + first, from + last)))
          .top(height());
    }
    int end = m.rows();
    return narrow(
            panels,
            m.allColumns(),
            Precision.DOUBLE,
            job ->
                sampled(
                    panels,
                    (rows, own, first, last) ->
                        rows.transposeTimes(
                            drawn(sketch, own.cut(end, from + first, from + last)))))
        .top(height());
  }

  @Override
  public SparkTall times(SparkTall x) {
    return (shape.isWide() ? back(x) : across(x)).top(height());
  }

  @Override
  public SparkTall transposeTimes(SparkTall y) {
    return shape.isWide() ? across(y) : back(y);
  }

  @Override
  public SparkTall squareSample(Sketch sketch, int width, Precision precision) {
    Split panels = groups.panels().apply(width);
    return narrow(
            panels,
            m.allColumns() + m.outputs(),
            precision,
            job ->
                sampled(
                    panels,
                    (rows, own, from, to) -> rows.square(sketch.columns(from, to), precision)))
        .top(size());
  }

  @Override
  public SparkTall squareTimes(SparkTall x, Precision precision) {
    Split panels = groups.panels().apply(x.columns());
    return narrow(
            panels,
            m.allColumns() + m.outputs(),
            precision,
            job -> squares(job, x, panels, precision))
        .top(size());
  }

  @Override
  public Compressed compress(SparkTall v, Precision precision) {
    HankelShape own = m;
    Split rows = narrowSplit.clip(size());
    Split panels = groups.panels().apply(v.columns());
    int all = m.allColumns() + m.outputs();
    Tiling overlapping =
        Tiling.of(
            rows.parts(),
            i ->
                new Tiling.Tile(
                    rows.from(i),
                    0,
                    rows.length(i) == 0
                        ? 0
                        : rows.to(i) == size() ? all - rows.from(i) : rows.length(i) + m.inputs(),
                    v.columns()));
    try (SparkScope job = scope.child()) {
      JavaRDD<Matrix> image =
          groups
              .narrow(all, panels)
              .regroup(job, squares(job, v, panels, precision), overlapping, precision);
      JavaRDD<Matrix> terms =
          Rdds.mapParts(
              Rdds.zipParts(v.blocks(job), image, List::of),
              (part, both) -> Compressed.term(own, rows.from(part), both.get(0), both.get(1)));
      return Compressed.of(
          m, Sums.of(job, terms, (2L * v.columns() + m.inputs() + m.outputs()) * v.columns()));
    }
  }

  @Override
  public SparkTall placeNarrow(Matrix x) {
    return SparkTall.of(scope, narrowSplit.clip(size()), x);
  }

  @Override
  public void announce(String step) {
    scope.announce(step);
  }

  /** M·X. */
  private SparkTall across(SparkTall x) {
    Split panels = groups.panels().apply(x.columns());
    return tall(
        panels,
        job ->
            multiply(
                panels,
                x.toTiles(job, groups.narrow(x.rows(), panels), Precision.DOUBLE),
                RowGroup::times));
  }

  /** MᵀY. */
  private SparkTall back(SparkTall y) {
    Split panels = groups.panels().apply(y.columns());
    return narrow(
        panels,
        m.allColumns(),
        Precision.DOUBLE,
        job ->
            multiply(
                panels,
                y.toTiles(job, groups.tall(y.rows(), panels), Precision.DOUBLE),
                RowGroup::transposeTimes));
  }

  private JavaRDD<Matrix> squares(SparkScope job, SparkTall x, Split panels, Precision precision) {
    return multiply(
        panels,
        x.toTiles(job, groups.narrow(x.rows(), panels), precision),
        (rows, panel) -> rows.square(panel, precision));
  }

  private JavaRDD<Matrix> multiply(Split panels, JavaRDD<Matrix> operand, Product product) {
    return Rdds.zipParts(groups.copies().apply(panels.parts()), operand, product);
  }

  private JavaRDD<Matrix> sampled(Split panels, Probing product) {
    List<Tiling.Tile> tiles = groups.tiles();
    return Rdds.mapParts(
        groups.copies().apply(panels.parts()),
        (task, rows) ->
            product.apply(
                rows,
                tiles.get(task % tiles.size()),
                panels.from(task / tiles.size()),
                panels.to(task / tiles.size())));
  }

  /** Regroups by rows the grid's results, which have M's rows and a block more. */
  private SparkTall tall(Split panels, Function<SparkScope, JavaRDD<Matrix>> results) {
    return SparkTall.of(
        scope,
        tallSplit,
        panels.size(),
        job ->
            byRows(
                job,
                results.apply(job),
                groups.tall(m.allRows(), panels),
                Tiling.byRows(tallSplit, panels.size()),
                Precision.DOUBLE));
  }

  /** Sums and regroups results of this height, which start with a row for each column of M. */
  private SparkTall narrow(
      Split panels,
      int height,
      Precision precision,
      Function<SparkScope, JavaRDD<Matrix>> results) {
    return SparkTall.of(
        scope,
        narrowSplit,
        panels.size(),
        job ->
            byRows(
                job,
                results.apply(job),
                groups.narrow(height, panels),
                Tiling.byRows(narrowSplit, panels.size()),
                precision));
  }

  /** A shuffle keeps a product for whoever reads it again. Where none is needed, a cache must. */
  private static JavaRDD<Matrix> byRows(
      SparkScope job, JavaRDD<Matrix> product, Tiling from, Tiling to, Precision precision) {
    JavaRDD<Matrix> moved = from.regroup(job, product, to, precision);
    return moved.id() == product.id() ? job.cache(product) : moved;
  }

  /** A tile of a sketch. Its columns are drawn whole, so a few at a time. */
  private static Matrix drawn(Sketch sketch, Tiling.Tile tile) {
    if (tile.comb().isAll()) {
      return sketch
          .columns(tile.column(), tile.column() + tile.width())
          .rowRange(tile.row(), tile.row() + tile.height());
    }
    Matrix own = Matrix.zeros(tile.rowsBefore(tile.height()), tile.width());
    for (int from = 0; from < tile.width(); from += SKETCH_RUN) {
      int to = Math.min(tile.width(), from + SKETCH_RUN);
      own.columnRange(from, to)
          .assign(tile.comb().gather(sketch.columns(tile.column() + from, tile.column() + to), 0));
    }
    return own;
  }

  private static RDD<Vector> vectors(RowPartitions groups, int columns) {
    return Rdds.mapPartitions(
            groups.copies().apply(1),
            (part, own) ->
                Lazily.flatMap(
                    Lazily.only(own).panels(),
                    panel ->
                        Lazily.map(
                            IntStream.range(0, panel.columns()).iterator(),
                            i -> Vectors.dense(panel.rowRange(0, columns).column(i)))))
        .rdd();
  }
}
