package hokalman.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import hokalman.internal.problem.BadInput;
import hokalman.internal.spark.Resources;
import java.io.IOException;
import java.io.StringReader;
import java.util.Objects;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.Uncheck;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkContext$;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.JavaSparkStatusTracker;
import org.apache.spark.deploy.SparkHadoopUtil;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import scala.Option;

/** Starts Spark in the background, embedded unless spark-submit named a master, and stops it. */
final class SparkLauncher implements AutoCloseable {
  private static final String MASTER = "spark.master";

  private @Nullable CompletableFuture<JavaSparkContext> started;
  private volatile boolean startedElsewhere;

  /** Whether this JVM is an application master, which must start Spark even if it fails. */
  static boolean isYarnDriver() {
    return "yarn".equals(System.getProperty(MASTER))
        && "cluster".equals(System.getProperty("spark.submit.deployMode"));
  }

  /** Whether this JVM is a driver in a pod, whose local disk is deleted with the pod. */
  static boolean isKubernetesDriver() {
    return Boolean.getBoolean("spark.kubernetes.submitInDriver");
  }

  static Configuration hadoopConfiguration() {
    return SparkHadoopUtil.get().newConfiguration(new SparkConf());
  }

  /** The count of finished tasks in a running stage, or nothing if no stage has several tasks. */
  static String tasksDone() {
    Option<SparkContext> active = SparkContext$.MODULE$.getActive();
    if (active.isEmpty()) {
      return "";
    }
    JavaSparkStatusTracker tracker =
        JavaSparkContext.fromSparkContext(active.get()).statusTracker();
    return IntStream.of(tracker.getActiveStageIds())
        .mapToObj(tracker::getStageInfo)
        .filter(stage -> stage != null && stage.numTasks() > 1)
        .map(
            stage ->
                ": %d of %d tasks are done".formatted(stage.numCompletedTasks(), stage.numTasks()))
        .findFirst()
        .orElse("");
  }

  /** Returns at once. */
  synchronized void start() {
    long heap = Runtime.getRuntime().maxMemory();
    if (heap < Resources.SMALLEST_HEAP) {
      throw new BadInput(
          "The heap has %d MB, and Spark does not start in less than %d MB. Give"
              + " HOKALMAN_JAVA_OPTS=-Xmx1g (with spark-submit, --driver-memory 1g).",
          heap >> 20, Resources.SMALLEST_HEAP >> 20);
    }
    if (started == null) {
      // Start SLF4J first. It prints warnings if one thread uses it while another is starting it.
      LoggerFactory.getILoggerFactory();
      started =
          CompletableFuture.supplyAsync(
              this::create, task -> new Thread(task, "spark-start").start());
    }
  }

  synchronized boolean isStarted() {
    return started != null;
  }

  /** Whether spark-submit named a master, which then expects an application. */
  static boolean isSubmitted() {
    return System.getProperty(MASTER) != null;
  }

  /** Waits for the start. */
  synchronized JavaSparkContext context() {
    start();
    return Objects.requireNonNull(started).join();
  }

  @Override
  public synchronized void close() {
    if (started != null) {
      JavaSparkContext spark = started.exceptionally(failure -> null).join();
      if (spark != null && !startedElsewhere) {
        spark.stop();
      }
    }
  }

  private JavaSparkContext create() {
    startedElsewhere = SparkEnv.get() != null;

    // A task gets four attempts, as it does on a cluster.
    SparkConf conf =
        new SparkConf()
            .setIfMissing(MASTER, "local[*,4]")
            .setIfMissing("spark.app.name", "hokalman");
    Uncheck.get(SparkLauncher::defaults)
        .forEach((key, value) -> conf.setIfMissing((String) key, (String) value));
    // Matrices have a bulk form for Java serialization, so it overrides the cluster's default.
    conf.set("spark.serializer", "org.apache.spark.serializer.JavaSerializer");
    if (conf.get(MASTER).matches("local(\\[.*)?")) {
      conf.setIfMissing("spark.ui.enabled", "false")
          .setIfMissing("spark.driver.host", "127.0.0.1")
          .setIfMissing("spark.driver.bindAddress", "127.0.0.1");
    }
    return JavaSparkContext.fromSparkContext(SparkContext.getOrCreate(conf));
  }

  private static Properties defaults() throws IOException {
    Properties defaults = new Properties();
    defaults.load(
        new StringReader(
            IOUtils.toString(
                SparkLauncher.class.getResource("/hokalman/spark-defaults.conf"), UTF_8)));
    return defaults;
  }
}
