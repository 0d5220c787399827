package hokalman.internal.identify;

import hokalman.internal.problem.Warnings;
import hokalman.internal.realize.Realizer;
import java.util.function.Supplier;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * What a job runs on, and where it reports as it goes.
 *
 * @param spark is asked as late as can be, so that Spark can start meanwhile
 */
public record Workplace(Supplier<JavaSparkContext> spark, Warnings warnings, Timings timings) {
  Realizer realizer() {
    return Realizer.on(spark.get());
  }
}
