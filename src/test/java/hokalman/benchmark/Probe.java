package hokalman.benchmark;

import hokalman.internal.hankel.HankelShape;
import hokalman.internal.hankel.LocalHankel;
import hokalman.internal.linalg.Gaussian;
import hokalman.internal.linalg.Packed;
import hokalman.internal.linalg.Precision;
import hokalman.internal.lowrank.LocalTall;
import hokalman.internal.model.Markov;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;

/** The benchmark's yardsticks on the JVM. The system property {@code probe} chooses one. */
public final class Probe {
  private static final int TASKS = Runtime.getRuntime().availableProcessors();

  private Probe() {}

  public static void main(String[] args) {
    String[] words = System.getProperty("probe").split(",");
    switch (words[0]) {
      case "dgemm" -> System.out.println(gemmRate(Precision.DOUBLE));
      case "sgemm" -> System.out.println(gemmRate(Precision.SINGLE));
      case "products" ->
          System.out.println(
              productRate(Stream.of(words).skip(1).mapToInt(Integer::parseInt).toArray()));
      default -> emptyJob();
    }
  }

  private static double gemmRate(Precision precision) {
    int size = 2000;
    Packed a = Packed.of(precision, new Gaussian(0, 0).matrix(size, size));
    List<Packed> results =
        Stream.generate(() -> Packed.zeros(precision, size, size)).limit(TASKS).toList();
    return rate(2.0 * size * size * size, task -> results.get(task).gemm(1, a, false, a, false, 1));
  }

  /**
   * Of the FFT kernel's products with HᵀH in single precision, for a horizon, outputs, inputs and
   * columns. A real transform of length T counts as 2.5·T·log₂T operations.
   */
  private static double productRate(int... sizes) {
    int horizon = sizes[0];
    int outputs = sizes[1];
    int inputs = sizes[2];
    int columns = sizes[3];
    Markov g = new Markov(new Gaussian(0, 0).matrix(outputs, horizon * inputs), inputs);
    LocalHankel hankel =
        new LocalHankel(g, HankelShape.of(horizon, outputs, inputs, null), columns);
    LocalTall x = new LocalTall(new Gaussian(0, 1).matrix(hankel.size(), columns));
    double transforms = 2.5 * Math.log(horizon) / Math.log(2) * (outputs + inputs);
    return rate(
        2.0 * columns * horizon * (4.0 * outputs * inputs + transforms),
        task -> hankel.squareTimes(x, Precision.SINGLE));
  }

  /** GFLOP/s with this work on each core, in the best of ten rounds. */
  private static double rate(double operations, IntConsumer work) {
    long fastest = Long.MAX_VALUE;
    for (int round = 0; round < 10; round++) {
      long start = System.nanoTime();
      IntStream.range(0, TASKS).parallel().forEach(work);
      fastest = Math.min(fastest, System.nanoTime() - start);
    }
    return operations * TASKS / fastest;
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
