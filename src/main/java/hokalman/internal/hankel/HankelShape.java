package hokalman.internal.hankel;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * The size of a block Hankel matrix H, whose block (i, j) is G₁₊ᵢ₊ⱼ.
 *
 * <p>H has T₁ block rows and T₂ + 1 block columns. Without its last block column it is H⁻, the
 * matrix that is decomposed. Without its first it is H⁺, which gives A.
 */
public record HankelShape(int outputs, int inputs, int blockRows, int blockColumns)
    implements Serializable {

  /** The shape for T parameters, with ⌈T/2⌉ block rows unless {@code blockRows} is given. */
  public static HankelShape of(int horizon, int outputs, int inputs, @Nullable Integer blockRows) {
    if (horizon < 3) {
      throw new BadInput(
          "There are only %d Markov parameters, and a model needs at least 3: D, CB and CAB. Give a"
              + " longer response or a larger %s.",
          horizon, Setting.HORIZON);
    }
    int rows = blockRows == null ? Math.min(horizon - horizon / 2, horizon - 2) : blockRows;
    if (rows < 1 || rows > horizon - 2) {
      throw new BadInput(
          "%s does not fit %d Markov parameters. Give 1 to %d.",
          Setting.BLOCK_ROWS.to(rows), horizon, horizon - 2);
    }
    long longest =
        Math.max(outputs * (rows + 1L), (long) inputs * (horizon - rows)) + outputs + inputs;
    if (longest > Matrix.MAX_ENTRIES) {
      throw new BadInput(
          "%,d Markov parameters of %s and %s make a Hankel matrix with a side of %,d, and the"
              + " limit is %,d. Give a shorter %s.",
          horizon,
          Phrase.count(outputs, "output"),
          Phrase.count(inputs, "input"),
          longest,
          Matrix.MAX_ENTRIES,
          Setting.HORIZON);
    }
    return new HankelShape(outputs, inputs, rows, horizon - 1 - rows);
  }

  public int horizon() {
    return blockRows + blockColumns + 1;
  }

  public int rows() {
    return outputs * blockRows;
  }

  /** The columns of H⁻. */
  public int columns() {
    return inputs * blockColumns;
  }

  /** The columns of H. */
  public int allColumns() {
    return columns() + inputs;
  }

  /** The rows of H⁻, and of the block row that would follow them. */
  public int allRows() {
    return rows() + outputs;
  }

  /** Whether it is Hᵀ that is held and cut by rows, since there are more inputs than outputs. */
  public boolean isWide() {
    return inputs > outputs;
  }

  /** The shape of M, which is whichever of H⁻ and its transpose has more channels in its rows. */
  public HankelShape upright() {
    return isWide() ? transposed() : this;
  }

  /** The largest rank of H⁻, and so the largest order. */
  public int maxOrder() {
    return Math.min(rows(), columns());
  }

  /**
   * The norm of H⁻ for unit white noise, from above, once {@code kept} directions are taken out.
   * The first two terms hold for independent entries. The third is the peak over frequency, fitted
   * to draws of many shapes.
   */
  public double whiteNoiseNorm(int kept) {
    double blocks = Math.sqrt((double) blockRows * blockColumns);
    return Math.sqrt(rows() - kept)
        + Math.sqrt(columns() - kept)
        + 0.35 * Math.sqrt(blocks * Math.log(horizon()));
  }

  public long denseBytes() {
    return (long) Math.min(1e18, (double) Double.BYTES * rows() * allColumns());
  }

  public long markovBytes() {
    return (long) Double.BYTES * horizon() * outputs * inputs;
  }

  /** The shape of the transpose of H⁻. */
  public HankelShape transposed() {
    return new HankelShape(inputs, outputs, blockColumns, blockRows);
  }
}
