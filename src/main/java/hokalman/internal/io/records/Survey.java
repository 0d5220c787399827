package hokalman.internal.io.records;

import hokalman.internal.io.records.Cutter.Tally;
import hokalman.internal.records.Records;
import hokalman.internal.records.Segment;
import hokalman.internal.records.Segments;
import hokalman.internal.spark.Release;
import hokalman.internal.spark.SparkScope;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.storage.StorageLevel;

/**
 * Reads slices on the executors, of which the driver sees only the tallies. A slice's place in its
 * rollout depends on all those before it, so segments are made in a second pass.
 */
final class Survey {
  private Survey() {}

  /**
   * Segments that are many stay persisted on the executors.
   *
   * @param costly whether the items are to be kept on disk between the passes
   * @param fill adds the cutters' tallies, which it gets in order, to the assembly
   */
  static Records read(
      JavaRDD<Cutter.Item> items, boolean costly, Assembly assembly, Consumer<List<Tally>> fill) {
    try (SparkScope scope = new SparkScope(JavaSparkContext.fromSparkContext(items.context()))) {
      if (costly) {
        items.persist(StorageLevel.DISK_ONLY());
      }
      scope.announce("Reading the records");
      List<Tally> tallies = items.filter(Tally.class::isInstance).map(Tally.class::cast).collect();
      fill.accept(tallies);
      return assembly.records(() -> segments(scope, items, tallies, assembly));
    } finally {
      Release.cache(items);
    }
  }

  private static Segments segments(
      SparkScope scope, JavaRDD<Cutter.Item> items, List<Tally> tallies, Assembly assembly) {
    Broadcast<Map<String, Assembly.Seat>> seats = scope.spark().broadcast(assembly.seats);
    JavaRDD<Segment> segments =
        items
            .filter(item -> item instanceof Cutter.Slice)
            .map(item -> Assembly.segment((Cutter.Slice) item, seats.value()));
    RecordRequest.Sizes sizes = assembly.request.sizes();
    var values = tallies.stream().mapToLong(Tally::values).summaryStatistics();
    if (values.getSum() <= sizes.local()) {
      List<Segment> all = segments.collect();
      Release.broadcast(scope.spark(), seats);
      return Segments.local(all);
    }
    // A compressed file cannot be split for reading, so its slices are dealt out afterwards.
    if (values.getMax() > 3 * sizes.partition()) {
      segments = segments.repartition((int) (values.getSum() / sizes.partition()) + 1);
    }
    scope.announce("Storing the records");
    try {
      // Storing a partition computes all of it, so there is no need to read it back.
      segments.setName("records").persist(StorageLevel.DISK_ONLY()).foreachPartition(stored -> {});
      return Segments.distributed(segments);
    } catch (RuntimeException e) {
      Release.cache(segments);
      throw e;
    }
  }
}
