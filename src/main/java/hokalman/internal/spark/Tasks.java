package hokalman.internal.spark;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/** Runs independent pieces of work as Spark tasks or, where this is a task already, one by one. */
public final class Tasks {

  private final @Nullable Supplier<JavaSparkContext> spark;
  private final long bytes;

  /**
   * Each piece takes up to so many bytes, and no more run at once than an executor has room for.
   */
  public Tasks(@Nullable Supplier<JavaSparkContext> spark, long bytes) {
    this.spark = spark;
    this.bytes = bytes;
  }

  /** The results, in the order of the items. {@code shared} is sent to each executor once. */
  public <S, A, R> List<R> map(
      String step, S shared, List<A> items, Parts.SharedTask<S, A, R> work) {
    if (spark == null || items.isEmpty()) {
      return items.stream().map(item -> work.apply(shared, item)).toList();
    }
    try (SparkScope scope = new SparkScope(spark.get())) {
      scope.announce(step);
      Shared<S> common = scope.broadcast(shared);
      Shared<List<A>> all = scope.broadcast(new ArrayList<>(items));
      Resources resources = Resources.of(spark.get());
      int count = items.size();
      int lanes =
          resources.roomFor(bytes) < resources.tasksPerExecutor()
              ? Math.min(count, resources.roomFor(bytes))
              : count;
      List<List<R>> results =
          Rdds.collect(
              Rdds.map(
                  scope.parts(lanes),
                  lane ->
                      IntStream.iterate(lane, i -> i < count, i -> i + lanes)
                          .mapToObj(i -> work.apply(common.value(), all.value().get(i)))
                          .toList()));
      return IntStream.range(0, count)
          .mapToObj(i -> results.get(i % lanes).get(i / lanes))
          .toList();
    }
  }
}
