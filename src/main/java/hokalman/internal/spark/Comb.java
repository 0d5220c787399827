package hokalman.internal.spark;

import hokalman.internal.linalg.Matrix;
import java.io.Serializable;
import java.util.function.BiConsumer;

/**
 * Of every {@code period} rows of a matrix, those from {@code from} up to but excluding {@code to}:
 * some channels of a signal that is stacked by time.
 */
public record Comb(int period, int from, int to) implements Serializable {
  public static final Comb ALL = new Comb(1, 0, 1);

  public int teeth() {
    return to - from;
  }

  public boolean isAll() {
    return teeth() == period;
  }

  /** How many of the comb's rows come before this row. */
  public int before(int row) {
    return row / period * teeth() + Math.max(0, Math.min(teeth(), row % period - from));
  }

  /** The comb's rows of a block that starts at row {@code first}. A view if they are all. */
  public Matrix gather(Matrix block, int first) {
    if (isAll()) {
      return block;
    }
    Matrix teeth = Matrix.zeros(before(first + block.rows()) - before(first), block.columns());
    inRuns(block, first, teeth, (run, own) -> own.assign(run));
    return teeth;
  }

  /** Adds the comb's rows to their places in such a block. */
  public void scatter(Matrix teeth, Matrix block, int first) {
    if (isAll()) {
      block.accumulate(1, teeth);
    } else {
      inRuns(block, first, teeth, (run, own) -> run.accumulate(1, own));
    }
  }

  private void inRuns(Matrix block, int first, Matrix teeth, BiConsumer<Matrix, Matrix> copy) {
    int at = 0;
    for (int start = -(first % period); start < block.rows(); start += period) {
      int top = Math.max(0, start + from);
      int bottom = Math.min(block.rows(), start + to);
      if (top < bottom) {
        copy.accept(block.rowRange(top, bottom), teeth.rowRange(at, at + bottom - top));
        at += bottom - top;
      }
    }
  }
}
