package hokalman.internal.estimate;

import hokalman.internal.linalg.Fourier;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Spectrum;
import hokalman.internal.linalg.Spectrum.Operand;
import hokalman.internal.records.Segment;
import hokalman.internal.records.Windows.Window;
import java.util.Iterator;
import java.util.List;

/**
 * Sums the correlations of one partition's windows by FFT, in overlapping frames.
 *
 * <p>The result has a block for each lag τ. Its rows are Σ z[t]·z[t−τ]ᵀ over all times, then,
 * unless z holds the outputs, Σ y[t]·z[t−τ]ᵀ over the times that give equations. A last column has
 * Σ z[t] and Σ y[t] over the same times.
 */
final class Correlations {
  private final Lagged shape;
  private final int targets;
  private final int length;
  private final Fourier fourier;
  private final Spectrum sum;
  private final Matrix totals;
  private Matrix present;
  private Matrix past;
  private int frames;

  private Correlations(Lagged shape, long longest) {
    this.shape = shape;
    this.targets = shape.inputs() + shape.outputs();
    // Long frames waste little on overlap, but the spectrum that is summed grows with them.
    int overlaps = (long) targets * shape.unknowns() > 1 << 20 ? 2 : 8;
    this.length = (int) Math.min(longest + shape.history(), Math.max(512, overlaps * shape.taps()));
    this.fourier = Fourier.atLeast(length, targets);
    this.sum = Spectrum.emptyBlocks(fourier, targets, shape.channels());
    this.totals = Matrix.zeros(targets, 1);
    this.present = Matrix.zeros(0, 0);
    this.past = present;
  }

  static Matrix of(Lagged shape, long longest, Iterator<Window> windows) {
    Correlations correlations = new Correlations(shape, longest);
    windows.forEachRemaining(correlations::add);
    correlations.flush();
    return Matrix.join(
        List.of(
            correlations.sum.toBlocks(correlations.fourier, shape.taps()), correlations.totals));
  }

  private void add(Window window) {
    Segment samples = window.samples();
    Matrix z = shape.signals(samples);
    int history = shape.history();
    int c = shape.channels();
    for (int from = window.lead(); from < samples.length(); from += length - history) {
      int count = Math.min(length - history, samples.length() - from);
      int before = Math.min(history, from);
      if (frames == present.columns()) {
        flush();
        int batch = Math.max(2, Math.min(64, (1 << 24) / (targets * length)));
        batch =
            (int)
                Math.min(
                    batch,
                    Math.max(2L * present.columns(), 1L + samples.length() / (length - history)));
        present = Matrix.zeros(targets * length, batch);
        past = Matrix.zeros(c * length, batch);
      }
      frame(past)
          .columnRange(history - before, history + count)
          .assign(z.columnRange(from - before, from + count));
      Matrix own = frame(present).columnRange(history, history + count);
      own.rowRange(0, c).assign(z.columnRange(from, from + count));
      if (!shape.withOutputs()) {
        int skipped =
            (int) Math.min(count, Math.max(0, shape.firstEquation() - samples.start() - from));
        own.block(c, skipped, shape.outputs(), count - skipped)
            .assign(samples.y().columnRange(from + skipped, from + count));
      }
      totals.accumulate(1, own.times(Matrix.of(count, 1, (i, j) -> 1)));
      frames++;
    }
  }

  private Matrix frame(Matrix stack) {
    return stack.columnRange(frames, frames + 1).reshape(stack.rows() / length, length);
  }

  private void flush() {
    if (frames > 0) {
      sum.addProduct(
          Spectrum.ofStack(fourier, present.columnRange(0, frames), targets), Operand.PLAIN,
          Spectrum.ofStack(fourier, past.columnRange(0, frames), shape.channels()),
              Operand.ADJOINT);
      frames = 0;
    }
  }
}
