package hokalman.internal.realize;

import com.google.errorprone.annotations.FormatMethod;
import hokalman.internal.hankel.HankelShape;
import hokalman.internal.hankel.Kernel;
import hokalman.internal.hankel.KernelPlan;
import hokalman.internal.hankel.Sharding;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import hokalman.internal.spark.Resources;
import hokalman.internal.spark.SparkScope;
import hokalman.internal.spark.Sums;
import java.util.Optional;
import java.util.stream.DoubleStream;

/**
 * The memory that a realization needs, in bytes. It does not grow with the iterations.
 *
 * @param driver the driver's heap; that of the whole process where Spark is embedded
 * @param result what one stage sends to the driver
 * @param array the entries in the largest array
 * @param onDisk whether the factors stay on disk, since in memory they would crowd out the tasks
 */
public record Footprint(long driver, long executor, long result, long array, boolean onDisk) {

  /**
   * The driver holds up to this many square matrices of the basis's width, or {@link
   * #KRYLOV_SQUARES} of a Krylov space's.
   */
  private static final int SQUARES = 30;

  private static final int KRYLOV_SQUARES = 7;

  /** The number of tall factors that are cached or in transit at once. */
  private static final int FACTORS = 4;

  /**
   * The size of a shuffle buffer, as in conf/spark-defaults.conf. A task has one for each partition
   * that it writes to.
   */
  private static final long SHUFFLE_BUFFER = 1 << 20;

  /** With more partitions than this, Spark sorts a task's output into one file. */
  private static final int MOST_BUFFERS = 200;

  /** The footprint of the deterministic algorithm. */
  static Footprint exact(HankelShape shape) {
    double square = (double) shape.maxOrder() * shape.maxOrder();
    double whole = (double) shape.rows() * shape.allColumns();
    return new Footprint(
        (long) (Resources.BASE + shape.markovBytes() + Double.BYTES * (4 * whole + 12 * square)),
        0,
        0,
        (long) Math.max(whole, 7 * square),
        false);
  }

  /**
   * The footprint with a basis of {@code width} columns.
   *
   * @param onDriver whether the driver holds the parameters whole, even if the executors do not
   */
  static Footprint of(
      HankelShape shape,
      int width,
      RealizeOptions options,
      KernelPlan plan,
      boolean onDriver,
      Resources resources) {
    HankelShape m = shape.upright();
    double columns = options.allowsKrylov() ? KrylovSvd.widest(shape, width) : 0;
    double factor = (double) Math.max(m.allRows(), m.allColumns()) * width;
    double space = m.columns() * columns;
    double block = Math.max(3 * factor, 1.5 * space) / plan.partitions();
    long buffers = SHUFFLE_BUFFER * Math.min(MOST_BUFFERS, plan.partitions());
    double tasks =
        resources.tasksPerExecutor()
            * (plan.productBytes(shape, width) + buffers + Double.BYTES * block);
    double markov = shape.markovBytes();
    double everywhere =
        plan.sharding() == null ? Sharding.COPIES * markov + plan.gramBytes(shape) : 0;
    double squares = Math.max(SQUARES * (double) width * width, KRYLOV_SQUARES * columns * columns);
    double own =
        Resources.BASE + Math.max(everywhere, onDriver ? 3 * markov : 0) + Double.BYTES * squares;
    double working = resources.embedded() ? own + tasks : Resources.BASE + everywhere + tasks;
    double handoffs =
        resources.embedded()
            ? FACTORS
                * Math.min(
                    Double.BYTES * factor,
                    resources.driverHeap() / (double) SparkScope.HEAP_PER_HANDOFF)
            : 0;
    // On a cluster two executors hold each factor.
    double cached =
        Double.BYTES
                * Math.max(FACTORS * factor, 2 * space)
                * Math.min(1, 2.0 * resources.tasksPerExecutor() / resources.cores())
            + (plan.kernel() == Kernel.DENSE
                ? shape.denseBytes() * (double) resources.tasksPerExecutor() / resources.cores()
                : 0);
    double inMemory = resources.heapFor(working + handoffs, cached);
    boolean onDisk = plan.sharding() != null || inMemory > resources.executorHeap();
    double heap = onDisk ? working : inMemory;
    double sent =
        Math.max(2.0 * width * width, columns * columns / 4)
            + (double) width * (m.inputs() + m.outputs());
    return new Footprint(
        (long) (resources.embedded() ? heap : own),
        resources.embedded() ? 0 : (long) heap,
        (long) (Double.BYTES * Math.min(Sums.FAN_IN, plan.partitions()) * sent),
        (long)
            DoubleStream.of(
                    factor / plan.partitions(),
                    plan.kernel() == Kernel.DENSE
                        ? (double) m.allColumns() * width
                        : plan.spectrumEntries(shape),
                    8.0 * width * width,
                    2 * columns * columns)
                .max()
                .orElseThrow(),
        onDisk);
  }

  /** Refuses at once what cannot fit, naming the setting and a value that would do. */
  public void check(HankelShape shape, RealizeOptions options, Resources resources) {
    if (lack(resources).isPresent()) {
      boolean exact = options.svd() == RealizeOptions.Method.EXACT;
      Optional<Phrase> lack =
          lack(resources, exact ? this : withEnoughHeap(shape, options, resources));
      throw new BadInput(
          "%s the %,d x %,d Hankel matrix %s%s.",
          exact ? Phrase.of("%s on", Setting.SVD.to("exact")) : "Decomposing",
          shape.rows(),
          shape.columns(),
          lack.orElseThrow(),
          exact
              ? Phrase.of(", or leave out %s", Setting.SVD.to("exact"))
              : Phrase.of(", or a smaller %s or %s", Setting.HORIZON, Setting.ORDER));
    }
  }

  /**
   * The footprint for heaps that are large enough, which is the size to advise. A larger heap gets
   * a faster plan that needs more memory, so this iterates until the plan fits.
   */
  private Footprint withEnoughHeap(HankelShape shape, RealizeOptions options, Resources given) {
    Footprint needs = this;
    for (Resources room = given;
        needs.driver > room.driverHeap() || needs.executor > room.executorHeap(); ) {
      long own =
          needs.driver > room.driverHeap()
              ? Resources.gigabytes(needs.driver) << 30
              : room.driverHeap();
      long each =
          needs.executor > room.executorHeap()
              ? Resources.gigabytes(needs.executor) << 30
              : room.executorHeap();
      room =
          new Resources(
              room.cores(),
              room.tasksPerExecutor(),
              own,
              room.embedded() ? own : each,
              room.maxResult(),
              room.cacheShare(),
              room.embedded());
      Sharding sharding =
          Sharding.of(shape.horizon(), shape.outputs(), shape.inputs(), room).orElse(null);
      KernelPlan plan =
          KernelPlan.of(
              shape,
              sharding,
              Realizer.expectedWidth(shape, sharding, options),
              options.kernel(),
              options.partitions(),
              room);
      Footprint next = of(shape, Basis.firstWidth(shape, options), options, plan, false, room);
      if (next.driver <= room.driverHeap() && next.executor <= room.executorHeap()) {
        break;
      }
      needs =
          new Footprint(
              Math.max(needs.driver, next.driver),
              Math.max(needs.executor, next.executor),
              result,
              array,
              onDisk);
    }
    return needs;
  }

  /** The resource that is too small and the setting that raises it; empty if everything fits. */
  public Optional<Phrase> lack(Resources resources) {
    return lack(resources, this);
  }

  private Optional<Phrase> lack(Resources resources, Footprint advised) {
    if (array > Matrix.MAX_ENTRIES) {
      return say(
          "needs an array of %,d numbers, and the JVM allows %,d. Use %s with more %s",
          array, Matrix.MAX_ENTRIES, Setting.KERNEL.to("fft"), Setting.PARTITIONS);
    }
    if (driver > resources.driverHeap()) {
      return say(
          "needs %.1f GB on the driver, which has %.1f GB. Set %s",
          Math.ceil(driver / 1e8) / 10,
          Math.floor(resources.driverHeap() / 1e8) / 10,
          resources.driverSetting(advised.driver));
    }
    if (executor > resources.executorHeap()) {
      return say(
          "needs %.1f GB on each executor, which has %.1f GB. Set spark.executor.memory=%dg",
          Math.ceil(executor / 1e8) / 10,
          Math.floor(resources.executorHeap() / 1e8) / 10,
          Resources.gigabytes(advised.executor));
    }
    if (result > resources.maxResult()) {
      return say(
          "sends the driver %.3g MB at once, and Spark allows %.3g MB. Set"
              + " spark.driver.maxResultSize=%dg",
          result / 1e6, resources.maxResult() / 1e6, Resources.gigabytes(result));
    }
    return Optional.empty();
  }

  @FormatMethod
  private static Optional<Phrase> say(String format, Object... arguments) {
    return Optional.of(Phrase.of(format, arguments));
  }
}
