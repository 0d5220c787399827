package hokalman.internal.hankel;

import hokalman.internal.linalg.Fourier;
import hokalman.internal.spark.Resources;
import hokalman.internal.spark.Split;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The kernel and the partitioning for one Hankel matrix.
 *
 * @param kernel never {@code AUTO}
 * @param reason the costs that were compared
 * @param partitions of every tall factor, and of the dense kernel's rows unless they are in shards
 * @param cores the panels that keep all the cores at work
 * @param panelWidth the most columns that one task of the FFT kernel multiplies
 * @param typicalPanel about as many as it usually does
 * @param byGram whether the FFT kernel multiplies by MᵀM as a stored matrix
 * @param sharding null if every executor holds all the Markov parameters
 */
public record KernelPlan(
    Kernel kernel,
    String reason,
    int partitions,
    int cores,
    int panelWidth,
    int typicalPanel,
    boolean byGram,
    @Nullable Sharding sharding) {
  /** The size to aim at for a block of a tall factor. */
  private static final long BLOCK_BYTES = 48L << 20;

  /** Each partition of the dense kernel sends a whole factor, so they are few and large. */
  private static final long DENSE_PARTITION_BYTES = 2L << 30;

  private static final long PANEL_BYTES = 512L << 20;
  private static final long GRAM_BYTES = 512L << 20;

  /** How many of dgemm's operations take as long as one of an FFT. */
  private static final int FFT_SLOWNESS = 12;

  /** Beyond this many partitions for each core, a stage spends its time on starting tasks. */
  private static final int MOST_PER_CORE = 64;

  /**
   * Plans for a basis of about {@code width} columns.
   *
   * @param partitions those asked for, which it takes as far as they can be of use
   */
  public static KernelPlan of(
      HankelShape shape,
      @Nullable Sharding sharding,
      int width,
      Kernel asked,
      @Nullable Integer partitions,
      Resources resources) {
    double dense = 2.0 * shape.rows() * shape.columns() * width;
    double fft = fftOperations(shape, width);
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
    long longest = Math.max(shape.allRows(), shape.allColumns());
    long needed = ceilDiv(Double.BYTES * longest * width, Math.min(BLOCK_BYTES, share / 16));
    if (kernel == Kernel.DENSE && sharding == null) {
      needed =
          Math.max(needed, ceilDiv(shape.denseBytes(), Math.min(DENSE_PARTITION_BYTES, share / 2)));
    }
    needed = Math.min(needed, longest);
    // A block much shorter than a few widths only moves work from the leaves into the tree.
    int cores = (int) Math.min(resources.cores(), Math.max(2, longest / (4L * width)));
    long most =
        Math.max(
            needed,
            Math.min(Math.max(2, longest / width), (long) MOST_PER_CORE * resources.cores()));
    // Each panel reads all the shards again, and no copy of the parameters takes its room.
    long room = sharding == null ? Math.min(PANEL_BYTES, share / 5) : share * 2 / 5;
    int panelWidth =
        (int) Math.max(1, Math.min(Integer.MAX_VALUE, room / columnBytes(shape, sharding)));
    int tasks =
        sharding == null
            ? resources.cores()
            : (int) ceilDiv(resources.cores(), sharding.groups().parts());
    return new KernelPlan(
        kernel,
        reason,
        partitions != null ? (int) Math.min(partitions, most) : roundUp(needed, cores),
        tasks,
        panelWidth,
        (int) Math.min(panelWidth, ceilDiv(width, tasks)),
        kernel == Kernel.FFT && sharding == null && gainsFromGram(shape, width, resources),
        sharding);
  }

  /** A Krylov iteration multiplies about four times the basis's columns. */
  private static boolean gainsFromGram(HankelShape shape, int width, Resources resources) {
    double size = shape.upright().columns();
    int columns = (int) Math.min(size, 4.0 * width);
    // One task of each executor makes the matrix, while its others wait.
    double making = resources.cores() * HankelGram.operations(shape);
    return HankelGram.bytes(shape) <= Math.min(GRAM_BYTES, resources.executorHeap() / 8)
        && making + 2 * size * size * columns < fftOperations(shape, columns);
  }

  /** What each executor holds for its products, beside the parameters and their spectrum. */
  public long gramBytes(HankelShape shape) {
    return byGram ? HankelGram.bytes(shape) : 0;
  }

  /** One product by the FFT kernel, in operations of dgemm. */
  public static double fftOperations(HankelShape shape, int width) {
    double length = shape.horizon();
    double transform = FFT_SLOWNESS * 2.5 * Math.log(length) / Math.log(2);
    return width
        * length
        * (4.0 * shape.outputs() * shape.inputs() + transform * (shape.outputs() + shape.inputs()));
  }

  /** The memory that one task needs for a product with this many columns in all. */
  public long productBytes(HankelShape shape, int width) {
    HankelShape m = shape.upright();
    long shard = sharding == null ? 0 : 3 * sharding.shardBytes();
    if (kernel == Kernel.DENSE) {
      long own = sharding == null ? 0 : 2L * sharding.shardChannels() * m.blockRows();
      return shard
          + 2 * DenseRows.panelBytes(m)
          + Double.BYTES * (2L * m.allColumns() + own) * width;
    }
    int panel = (int) Math.min(panelWidth, ceilDiv(width, cores));
    return shard + panel * columnBytes(shape, sharding) + Fourier.workBytes(shape.horizon());
  }

  /** The entries of the largest spectrum, which is padded by up to two fifths. */
  public long spectrumEntries(HankelShape shape) {
    return (sharding == null ? shape.markovBytes() : sharding.shardBytes()) / Double.BYTES * 7 / 5;
  }

  /** Whether its products are any faster in single precision. */
  public boolean gainsFromSingle(HankelShape shape) {
    return kernel == Kernel.FFT && !byGram && FftRows.gainsFromSingle(shape, typicalPanel);
  }

  /** The FFT kernel's panels for an operand with this many columns. */
  Split columnPanels(int columns) {
    return Split.even(columns, Math.min(columns, roundUp(ceilDiv(columns, panelWidth), cores)));
  }

  /** What the FFT kernel needs for each column of an operand: it, the result, and their spectra. */
  private static long columnBytes(HankelShape shape, @Nullable Sharding sharding) {
    HankelShape m = shape.upright();
    long channels =
        sharding == null
            ? 2L * (m.outputs() + m.inputs())
            : 3L * m.inputs()
                + ceilDiv(m.outputs(), sharding.groups().parts())
                + 2L * sharding.shardChannels();
    return Double.BYTES * channels * shape.horizon();
  }

  private static int roundUp(long count, int multiple) {
    return Math.toIntExact(ceilDiv(Math.max(1, count), multiple) * multiple);
  }

  private static long ceilDiv(long a, long b) {
    return (a + b - 1) / b;
  }
}
