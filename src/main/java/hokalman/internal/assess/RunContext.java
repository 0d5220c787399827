package hokalman.internal.assess;

import hokalman.internal.likelihood.PredictionErrorFit;
import hokalman.internal.linalg.Backend;
import hokalman.internal.problem.Progress;
import hokalman.internal.problem.Warnings;
import hokalman.internal.realize.Realizer;
import hokalman.internal.spark.Libraries;
import hokalman.internal.spark.Tasks;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/**
 * What a job runs on, and where it reports as it goes.
 *
 * @param spark is asked as late as can be, so that Spark can start meanwhile
 * @param started whether Spark has been started, or is on its way
 */
public record RunContext(
    @Nullable Supplier<JavaSparkContext> spark,
    BooleanSupplier started,
    Warnings warnings,
    Timings timings) {
  public RunContext(
      @Nullable Supplier<JavaSparkContext> spark, Warnings warnings, Timings timings) {
    this(spark, () -> true, warnings, timings);
  }

  /**
   * The most memory that one prediction-error fit holds, given the limits in {@link
   * PredictionErrorFit}.
   */
  public static final long TASK_BYTES = 250L << 20;

  /** Inside a task, where there is no Spark to call on. */
  public static RunContext alone() {
    return new RunContext(null, new Warnings(), new Timings());
  }

  public Realizer realizer() {
    return spark == null ? Realizer.local() : Realizer.onDemand(spark);
  }

  public Tasks tasks(long bytes) {
    return new Tasks(spark, bytes);
  }

  /** The executors' BLAS libraries. */
  public List<String> libraries() {
    return spark == null
        ? List.of(Backend.name())
        : Libraries.inUse(started.getAsBoolean() ? spark.get() : null, warnings);
  }

  /** The stages of an identification, for progress. */
  public enum Stage {
    CHECKING,
    REALIZING,
    FITTING,
    ERRORS,
    VALIDATING
  }

  /** Reports progress, unless this is a fleet's member, which is one task among many. */
  public void reach(Stage stage, String step) {
    if (spark != null) {
      Progress.reach(List.of(Stage.values()).indexOf(stage) + 1, Stage.values().length);
      Progress.announce(step);
    }
  }
}
