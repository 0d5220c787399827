package hokalman.internal.spark;

import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * What a job may use. Sizes are in bytes.
 *
 * @param cores the tasks that can run at once
 * @param maxResult Spark's limit on the results of one stage
 * @param cacheShare the part of a heap, beyond {@link #RESERVED}, that Spark fills before it spills
 * @param embedded whether the driver is the only executor
 */
public record Resources(
    int cores,
    int tasksPerExecutor,
    long driverHeap,
    long executorHeap,
    long maxResult,
    double cacheShare,
    boolean embedded) {
  /** What Spark sets aside of every heap. */
  private static final long RESERVED = 300L << 20;

  /** Spark's own needs, with the collector's young generation. */
  public static final long BASE = 200L << 20;

  /** Spark does not start in less. */
  public static final long SMALLEST_HEAP = RESERVED * 3 / 2;

  public static Resources of(JavaSparkContext spark) {
    SparkConf conf = spark.getConf();
    long heap = Runtime.getRuntime().maxMemory();
    long limit = conf.getSizeAsBytes("spark.driver.maxResultSize", "1g");
    long maxResult = limit == 0 ? Long.MAX_VALUE : limit;
    double share = conf.getDouble("spark.memory.fraction", 0.6);
    if (spark.isLocal()) {
      int cores = spark.defaultParallelism();
      return new Resources(cores, cores, heap, heap, maxResult, share, true);
    }
    Slots slots = Slots.of(conf, () -> Slots.registered(spark));
    long executorHeap = (long) spark.sc().executorMemory() << 20;
    return new Resources(slots.all(), slots.each(), heap, executorHeap, maxResult, share, false);
  }

  /** One thread of this JVM, without Spark. */
  public static Resources local() {
    long heap = Runtime.getRuntime().maxMemory();
    return new Resources(1, 1, heap, heap, Long.MAX_VALUE, 0, true);
  }

  /** What an executor's tasks have among them. */
  public long taskHeap() {
    return executorHeap - BASE;
  }

  /** The tasks of this size that an executor holds at once, and at least one. */
  public int roomFor(long bytes) {
    return (int) Math.max(1, Math.min(tasksPerExecutor, taskHeap() / Math.max(1, bytes)));
  }

  /**
   * The smallest heap that holds {@code working} bytes beside as much of {@code cached} as Spark
   * keeps.
   */
  public double heapFor(double working, double cached) {
    double spilling = (working - cacheShare * RESERVED) / (1 - cacheShare);
    return Math.max(working, Math.min(working + cached, spilling));
  }

  /** How to give the driver at least this much heap. */
  public String driverSetting(long bytes) {
    return (embedded
            ? "HOKALMAN_JAVA_OPTS=-Xmx%dg (with spark-submit, --driver-memory %<dg)"
            : "spark.driver.memory=%dg")
        .formatted(gigabytes(bytes));
  }

  /** Whole gigabytes that hold this much, though a JVM offers a little less than it is given. */
  public static long gigabytes(long bytes) {
    return (long) Math.ceil(bytes * 1.15 / (1 << 30));
  }
}
