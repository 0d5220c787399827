package hokalman.internal.hankel;

import hokalman.internal.linalg.Fourier;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Precision;
import hokalman.internal.linalg.Spectrum;
import hokalman.internal.linalg.Spectrum.Operand;
import hokalman.internal.spark.Comb;
import hokalman.internal.spark.Lazily;
import hokalman.internal.spark.Split;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The rows of some channels, held as their Markov parameters.
 *
 * <p>A product is a correlation along time, Yᵢ = Σⱼ G₁₊ᵢ₊ⱼ·Xⱼ: a transform, one small complex
 * product for each frequency, and an inverse transform. Shards come one at a time, and share the
 * transforms on the narrow side.
 */
final class FftRows implements RowGroup {
  /** The most columns that are transformed and multiplied together. */
  private static final int MAX_RUN = 64;

  /** Fewer are, if their spectrum would be larger than this. */
  private static final long RUN_BYTES = 48L << 20;

  private final HankelShape shape;
  private final HankelShape m;
  private final Comb own;
  private final int width;
  private final boolean byGram;
  private final @Nullable HankelBlocks whole;
  private final Iterable<HankelBlocks> shards;

  /** One shard's step of a product. */
  private interface ShardStep {
    /**
     * @param teeth its channels among this group's
     */
    void take(Spectrum parameters, Comb teeth, Spectrum.Loans loans);
  }

  /** The product with a run of columns. */
  private interface ColumnRun {
    void multiply(Matrix operand, Matrix result, Fourier fourier, Spectrum.Loans loans);
  }

  /**
   * All the rows.
   *
   * @param width about that of the operands, which chooses the transform
   * @param byGram whether squares are products with the {@link HankelGram}
   */
  FftRows(HankelBlocks whole, int width, boolean byGram) {
    this(
        whole.shape(),
        new Comb(whole.channels(), 0, whole.channels()),
        width,
        byGram,
        whole,
        List.of(whole));
  }

  /** The rows of these shards, which have the comb's channels. */
  FftRows(HankelShape shape, Comb own, int width, Iterator<Shard> shards) {
    this(
        shape,
        own,
        width,
        false,
        null,
        () -> Lazily.map(shards, shard -> new HankelBlocks(shard.markov(), shape)));
  }

  private FftRows(
      HankelShape shape,
      Comb own,
      int width,
      boolean byGram,
      @Nullable HankelBlocks whole,
      Iterable<HankelBlocks> shards) {
    this.shape = shape;
    this.m = shape.upright();
    this.own = own;
    this.width = width;
    this.byGram = byGram;
    this.whole = whole;
    this.shards = shards;
  }

  /** Whether products with operands of this width are any faster in single precision. */
  static boolean gainsFromSingle(HankelShape shape, int width) {
    return Fourier.isMatrixProduct(shape.horizon() - 1, series(shape, width));
  }

  @Override
  public Matrix times(Matrix x) {
    int blocks = m.blockRows() + 1;
    return inRuns(
        x,
        own.teeth() * blocks,
        Precision.DOUBLE,
        (operand, result, fourier, loans) -> {
          Spectrum narrow =
              loans.of(fourier, m.inputs(), operand.columns()).setStack(fourier, operand);
          forEachShard(
              fourier,
              (parameters, teeth, lent) -> {
                Spectrum tall = across(parameters, narrow, teeth, fourier, lent);
                Matrix rows =
                    teeth.isAll()
                        ? result
                        : Matrix.zeros(teeth.teeth() * blocks, operand.columns());
                tall.toStack(fourier, rows);
                if (!teeth.isAll()) {
                  teeth.scatter(rows, result, 0);
                }
              });
        });
  }

  @Override
  public Matrix transposeTimes(Matrix y) {
    return inRuns(
        y,
        m.allColumns(),
        Precision.DOUBLE,
        (operand, result, fourier, loans) -> {
          Spectrum sum = loans.of(fourier, m.inputs(), operand.columns());
          forEachShard(
              fourier,
              (parameters, teeth, lent) ->
                  back(
                      parameters,
                      lent.of(fourier, teeth.teeth(), operand.columns())
                          .setStack(fourier, teeth.gather(operand, 0)),
                      teeth,
                      sum));
          sum.toStack(fourier, result);
        });
  }

  @Override
  public Matrix square(Matrix x, Precision precision) {
    if (whole == null || !byGram) {
      return squareByTransforms(x, precision);
    }
    Matrix first = Matrix.of(m.columns(), m.inputs(), (i, j) -> i == j ? 1 : 0);
    return whole.gram(() -> squareByTransforms(first, Precision.DOUBLE)).times(x);
  }

  private Matrix squareByTransforms(Matrix x, Precision precision) {
    return inRuns(
        x,
        m.allColumns() + m.outputs(),
        precision,
        (operand, result, fourier, loans) -> {
          Spectrum narrow =
              loans.of(fourier, m.inputs(), operand.columns()).setStack(fourier, operand);
          Spectrum sum = loans.of(fourier, m.inputs(), operand.columns());
          forEachShard(
              fourier,
              (parameters, teeth, lent) -> {
                Spectrum tall = across(parameters, narrow, teeth, fourier, lent);
                int first = m.allColumns() + own.from() + teeth.from();
                result
                    .rowRange(first, first + teeth.teeth())
                    .assign(tall.window(fourier, 0, m.blockRows()));
                back(parameters, tall, teeth, sum);
              });
          sum.toStack(fourier, result.rowRange(0, m.allColumns()));
        });
  }

  @Override
  public Iterator<Matrix> panels() {
    return Lazily.flatMap(
        shards.iterator(),
        blocks -> DenseRows.panelsOf(blocks, 0, blocks.channels() * m.blockRows()));
  }

  private Spectrum across(
      Spectrum parameters, Spectrum narrow, Comb teeth, Fourier fourier, Spectrum.Loans loans) {
    return loans
        .of(fourier, teeth.teeth(), narrow.columns())
        .setProduct(
            parameters,
            shape.isWide() ? Operand.TRANSPOSE : Operand.PLAIN,
            narrow,
            Operand.CONJUGATE);
  }

  private void back(Spectrum parameters, Spectrum tall, Comb teeth, Spectrum sum) {
    sum.multiply(
        parameters,
        shape.isWide() ? Operand.PLAIN : Operand.TRANSPOSE,
        tall,
        Operand.CONJUGATE,
        teeth.from() > 0);
  }

  private Matrix inRuns(Matrix operand, int height, Precision precision, ColumnRun run) {
    int series = series(shape, width);
    Fourier fourier =
        whole == null
            ? Fourier.atLeast(shape.horizon() - 1, series, precision)
            : whole.fourier(series, precision);
    // Narrow runs take less memory, but each one reads all the parameters' spectrum again.
    long cached = RUN_BYTES / ((long) fourier.precision().bytes() * m.outputs() * shape.horizon());
    int most =
        whole == null ? operand.columns() : (int) Math.min(MAX_RUN, Math.max(m.inputs(), cached));
    Split runs = Split.even(operand.columns(), (operand.columns() + most - 1) / most);
    Matrix result = Matrix.zeros(height, operand.columns());
    for (int i = 0; i < runs.parts(); i++) {
      try (Spectrum.Loans loans = new Spectrum.Loans()) {
        run.multiply(
            operand.columnRange(runs.from(i), runs.to(i)),
            result.columnRange(runs.from(i), runs.to(i)),
            fourier,
            loans);
      }
    }
    return result;
  }

  private void forEachShard(Fourier fourier, ShardStep step) {
    int first = 0;
    for (HankelBlocks blocks : shards) {
      try (Spectrum.Loans loans = new Spectrum.Loans()) {
        step.take(
            whole == null ? blocks.spectrum(fourier, loans) : blocks.spectrum(fourier),
            new Comb(own.teeth(), first, first + blocks.channels()),
            loans);
      }
      first += blocks.channels();
    }
  }

  private static int series(HankelShape shape, int width) {
    return Math.max(shape.outputs(), shape.inputs()) * Math.min(MAX_RUN, width);
  }
}
