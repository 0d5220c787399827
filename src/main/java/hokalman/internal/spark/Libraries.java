package hokalman.internal.spark;

import hokalman.internal.linalg.Backend;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Warnings;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/** Finds out which BLAS the driver and the executors use. */
public final class Libraries {
  private Libraries() {}

  /** The executors' libraries. Warns if any of them, or the driver's, is the slow one. */
  public static List<String> inUse(@Nullable JavaSparkContext spark, Warnings warnings) {
    List<String> names = List.of(Backend.name());
    if (spark != null && !spark.isLocal()) {
      try (SparkScope scope = new SparkScope(spark)) {
        scope.announce("Asking the executors for their BLAS");
        names =
            scope
                .parts(2 * spark.defaultParallelism())
                .map(part -> Backend.name())
                .collect()
                .stream()
                .distinct()
                .sorted()
                .toList();
      }
    }
    Stream.concat(Stream.of(Backend.name()), names.stream())
        .filter(Backend::isJava)
        .findFirst()
        .ifPresent(
            name ->
                warnings.add(
                    Concern.NOTE,
                    "Linear algebra ran on %s, which is up to ten times slower. The bundled"
                        + " OpenBLAS needs macOS, or Linux with glibc 2.34, and a writable"
                        + " temporary folder. For an older glibc, build with -Pold-glibc: see"
                        + " docs/clusters.md.",
                    name));
    return names;
  }
}
