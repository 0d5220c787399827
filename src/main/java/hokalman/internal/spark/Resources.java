package hokalman.internal.spark;

import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * What a job may use. Sizes are in bytes.
 *
 * @param embedded whether the driver is the only executor
 * @param maxResult Spark's limit on the results of one stage
 */
public record Resources(
    int cores,
    int tasksPerExecutor,
    long driverHeap,
    long executorHeap,
    long maxResult,
    boolean embedded) {

  public static Resources of(JavaSparkContext spark) {
    SparkConf conf = spark.getConf();
    long heap = Runtime.getRuntime().maxMemory();
    long limit = conf.getSizeAsBytes("spark.driver.maxResultSize", "1g");
    long maxResult = limit == 0 ? Long.MAX_VALUE : limit;
    int cores = spark.defaultParallelism();
    if (spark.isLocal()) {
      return new Resources(cores, cores, heap, heap, maxResult, true);
    }
    int tasks =
        Math.max(1, conf.getInt("spark.executor.cores", 1) / conf.getInt("spark.task.cpus", 1));
    // Executors may still be starting, so count those that were asked for.
    int asked = tasks * conf.getInt("spark.executor.instances", 1);
    long executorHeap = (long) spark.sc().executorMemory() << 20;
    return new Resources(Math.max(cores, asked), tasks, heap, executorHeap, maxResult, false);
  }

  /** This JVM alone. */
  public static Resources local() {
    int cores = Runtime.getRuntime().availableProcessors();
    long heap = Runtime.getRuntime().maxMemory();
    return new Resources(cores, cores, heap, heap, Long.MAX_VALUE, true);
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
