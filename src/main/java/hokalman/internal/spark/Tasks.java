package hokalman.internal.spark;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/** Runs independent pieces of work as Spark tasks or, where this is a task already, one by one. */
public final class Tasks {

  private final @Nullable Supplier<JavaSparkContext> spark;

  public Tasks(@Nullable Supplier<JavaSparkContext> spark) {
    this.spark = spark;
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
      return Rdds.collect(
          Rdds.map(scope.parts(items.size()), i -> work.apply(common.value(), all.value().get(i))));
    }
  }
}
