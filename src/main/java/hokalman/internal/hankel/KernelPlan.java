package hokalman.internal.hankel;

import hokalman.internal.spark.Resources;
import hokalman.internal.spark.Split;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The kernel and the partitioning for one Hankel matrix.
 *
 * @param kernel never {@code AUTO}
 * @param reason the costs that were compared
 * @param partitions of the rows of H, and of every tall factor
 * @param panelWidth the most columns that one task of the FFT kernel multiplies
 */
public record KernelPlan(Kernel kernel, String reason, int partitions, int cores, int panelWidth) {
  /** The size to aim at for a block of a tall factor. */
  private static final long BLOCK_BYTES = 48L << 20;

  /** Each partition of the dense kernel sends a whole factor, so they are few and large. */
  private static final long DENSE_PARTITION_BYTES = 2L << 30;

  private static final long PANEL_BYTES = 512L << 20;

  /** How many of dgemm's operations take as long as one of an FFT. */
  private static final int FFT_SLOWNESS = 12;

  /** Plans for a basis of about {@code width} columns. */
  public static KernelPlan of(
      HankelShape shape,
      int width,
      Kernel asked,
      @Nullable Integer partitions,
      Resources resources) {
    double length = shape.horizon();
    double dense = 2.0 * shape.rows() * shape.columns() * width;
    double fft =
        width
            * length
            * (4.0 * shape.outputs() * shape.inputs()
                + FFT_SLOWNESS
                    * 2.5
                    * Math.log(length)
                    / Math.log(2)
                    * (shape.outputs() + shape.inputs()));
    Kernel kernel = asked != Kernel.AUTO ? asked : dense < fft ? Kernel.DENSE : Kernel.FFT;
    String reason =
        String.format(
            Locale.ROOT,
            "a product costs %.3g GFLOP with dense, on %.3g GB, and as much as %.3g GFLOP with fft,"
                + " on %.3g GB",
            dense / 1e9,
            shape.denseBytes() / 1e9,
            fft / 1e9,
            2 * shape.markovBytes() / 1e9);
    long share = resources.executorHeap() / resources.tasksPerExecutor();
    long longest = Math.max(shape.rows(), shape.allColumns());
    long needed = ceilDiv(Double.BYTES * longest * width, Math.min(BLOCK_BYTES, share / 16));
    if (kernel == Kernel.DENSE) {
      needed =
          Math.max(needed, ceilDiv(shape.denseBytes(), Math.min(DENSE_PARTITION_BYTES, share / 2)));
    }
    // A block much shorter than a few widths only moves work from the leaves into the tree.
    int useful = (int) Math.max(2, Math.min(resources.cores(), longest / (4L * width)));
    int cores = Math.min(useful, resources.cores());
    long panelWidth = Math.min(PANEL_BYTES, share / 5) / columnBytes(shape);
    return new KernelPlan(
        kernel,
        reason,
        partitions != null ? partitions : roundUp(needed, cores),
        resources.cores(),
        (int) Math.max(1, panelWidth));
  }

  /** What the FFT kernel needs for each column of an operand: it, the result, and their spectra. */
  public static long columnBytes(HankelShape shape) {
    return 2L * Double.BYTES * shape.horizon() * (shape.outputs() + shape.inputs());
  }

  /** The FFT kernel's tasks for an operand with this many columns. */
  Split columnPanels(int columns) {
    return Split.even(columns, Math.min(columns, roundUp(ceilDiv(columns, panelWidth), cores)));
  }

  private static int roundUp(long count, int multiple) {
    return Math.toIntExact(ceilDiv(Math.max(1, count), multiple) * multiple);
  }

  private static long ceilDiv(long a, long b) {
    return (a + b - 1) / b;
  }
}
