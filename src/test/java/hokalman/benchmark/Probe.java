package hokalman.benchmark;

import hokalman.internal.hankel.HankelShape;
import hokalman.internal.hankel.Kernel;
import hokalman.internal.hankel.KernelPlan;
import hokalman.internal.hankel.LocalHankel;
import hokalman.internal.linalg.Gaussian;
import hokalman.internal.linalg.Packed;
import hokalman.internal.linalg.Precision;
import hokalman.internal.lowrank.LocalTall;
import hokalman.internal.model.Markov;
import hokalman.internal.spark.Resources;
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
      case "products" -> products(Stream.of(words).skip(1).mapToInt(Integer::parseInt).toArray());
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
   * Prints the rate of the Krylov iteration's products with HᵀH, and that of gemm in their
   * precision, for a horizon, outputs, inputs and a basis's width. A real transform of length T
   * counts as 2.5·T·log₂T operations.
   */
  private static void products(int... sizes) {
    int horizon = sizes[0];
    int outputs = sizes[1];
    int inputs = sizes[2];
    int columns = sizes[3] / 3 / TASKS;
    Markov g = new Markov(new Gaussian(0, 0).matrix(outputs, horizon * inputs), inputs);
    HankelShape shape = HankelShape.of(horizon, outputs, inputs, null);
    KernelPlan plan = KernelPlan.of(shape, null, sizes[3], Kernel.FFT, 1, Resources.local());
    LocalHankel hankel = new LocalHankel(g, shape, plan);
    LocalTall x = new LocalTall(new Gaussian(0, 1).matrix(hankel.size(), columns));
    double transforms = 2.5 * Math.log(horizon) / Math.log(2) * (outputs + inputs);
    double each =
        plan.byGram()
            ? Math.pow(hankel.size(), 2)
            : horizon * (4.0 * outputs * inputs + transforms);
    Precision precision = plan.byGram() ? Precision.DOUBLE : Precision.SINGLE;
    double rate = rate(2 * each * columns, task -> hankel.squareTimes(x, precision));
    System.out.println(rate + " " + gemmRate(precision));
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
