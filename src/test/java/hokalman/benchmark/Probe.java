package hokalman.benchmark;

import hokalman.internal.linalg.Blas;
import hokalman.internal.linalg.Gaussian;
import hokalman.internal.linalg.Matrix;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;

/** The benchmark's two yardsticks on the JVM. The system property {@code probe} chooses one. */
public final class Probe {
  private Probe() {}

  public static void main(String[] args) {
    if (System.getProperty("probe").equals("dgemm")) {
      System.out.println(
          IntStream.range(0, 4).mapToDouble(round -> dgemmRate()).max().orElseThrow());
    } else {
      emptyJob();
    }
  }

  /** GFLOP/s, with one task on each core. */
  private static double dgemmRate() {
    int size = 2000;
    int repeats = 3;
    int tasks = Runtime.getRuntime().availableProcessors();
    Matrix a = new Gaussian(0, 0).matrix(size, size);
    List<Matrix> results =
        IntStream.range(0, tasks).mapToObj(task -> Matrix.zeros(size, size)).toList();
    long start = System.nanoTime();
    results.parallelStream()
        .forEach(c -> IntStream.range(0, repeats).forEach(i -> Blas.addProduct(a, a, c)));
    return 2.0 * size * size * size * repeats * tasks / (System.nanoTime() - start);
  }

  private static void emptyJob() {
    SparkConf conf =
        new SparkConf()
            .setMaster("local[*]")
            .setAppName("empty")
            .set("spark.ui.enabled", "false")
            .set("spark.driver.host", "127.0.0.1");
    try (JavaSparkContext spark = new JavaSparkContext(conf)) {
      System.out.println(spark.parallelize(List.of(1, 2)).map(i -> i + 1).count());
    }
  }
}
