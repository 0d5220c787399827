package hokalman.internal.realize;

import com.google.errorprone.annotations.FormatMethod;
import hokalman.internal.hankel.HankelShape;
import hokalman.internal.hankel.Kernel;
import hokalman.internal.hankel.KernelPlan;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import hokalman.internal.spark.Resources;
import java.util.Optional;

/**
 * The least memory that a realization needs, in bytes. Cached rows and factors are not counted,
 * since they spill to disk.
 *
 * @param driver the driver's heap; that of the whole process where Spark is embedded
 * @param result what one stage sends to the driver
 * @param array the entries in the largest array
 */
public record Footprint(long driver, long executor, long result, long array) {
  /** Spark's own needs. */
  private static final long BASE = 200L << 20;

  /** The footprint with a basis of {@code width} columns. */
  public static Footprint of(
      HankelShape shape, int width, RealizeOptions options, KernelPlan plan, Resources resources) {
    long markov = shape.markovBytes();
    if (options.svd() == RealizeOptions.Method.EXACT) {
      long square = (long) shape.maxOrder() * shape.maxOrder();
      long whole = (long) shape.rows() * shape.allColumns();
      return new Footprint(
          BASE + markov + Double.BYTES * (4 * whole + 12 * square),
          0,
          0,
          Math.max(whole, 7 * square));
    }
    long longest = Math.max(shape.rows(), shape.allColumns());
    long block = (longest / plan.partitions() + 1) * width;
    boolean dense = plan.kernel() == Kernel.DENSE;
    long operand = dense ? (long) shape.allColumns() * width : 0;
    long panel = Math.min(plan.panelWidth(), (width + plan.cores() - 1) / plan.cores());
    long product = dense ? 2 * Double.BYTES * operand : panel * KernelPlan.columnBytes(shape);
    long tasks = resources.tasksPerExecutor() * (product + 3 * Double.BYTES * block);
    long square = (long) Double.BYTES * width * width;
    // The parameters, their broadcast bytes, and their spectrum or their transpose for refinement.
    long driver = BASE + 3 * markov + 30 * square;
    return new Footprint(
        resources.embedded() ? driver + tasks : driver,
        resources.embedded() ? 0 : BASE + 3 * markov + tasks,
        Math.min(8, plan.partitions()) * square,
        Math.max(Math.max(block, operand), 8L * width * width));
  }

  /** Refuses at once what cannot fit, naming the setting and a value that would do. */
  public void check(HankelShape shape, RealizeOptions options, Resources resources) {
    Optional<Phrase> lack = lack(resources);
    if (lack.isPresent()) {
      boolean exact = options.svd() == RealizeOptions.Method.EXACT;
      throw new BadInput(
          "%s the %,d x %,d Hankel matrix %s%s.",
          exact ? Phrase.of("%s on", Setting.SVD.to("exact")) : "Decomposing",
          shape.rows(),
          shape.columns(),
          lack.get(),
          exact
              ? Phrase.of(", or leave out %s", Setting.SVD.to("exact"))
              : Phrase.of(", or a smaller %s or %s", Setting.HORIZON, Setting.ORDER));
    }
  }

  /** What is lacking and its cure, or nothing if it fits. */
  public Optional<Phrase> lack(Resources resources) {
    if (array > Matrix.MAX_ENTRIES) {
      return say(
          "needs an array of %,d numbers, and the JVM allows %,d. Use %s with more %s",
          array, Matrix.MAX_ENTRIES, Setting.KERNEL.to("fft"), Setting.PARTITIONS);
    }
    if (driver > resources.driverHeap()) {
      return say(
          "needs %.1f GB on the driver, which has %.1f GB. Set %s",
          driver / 1e9, resources.driverHeap() / 1e9, resources.driverSetting(driver));
    }
    if (executor > resources.executorHeap()) {
      return say(
          "needs %.1f GB on each executor, which has %.1f GB. Set spark.executor.memory=%dg",
          executor / 1e9, resources.executorHeap() / 1e9, Resources.gigabytes(executor));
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
