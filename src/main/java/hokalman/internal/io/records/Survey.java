package hokalman.internal.io.records;

import hokalman.internal.io.records.Cutter.Tally;
import hokalman.internal.records.Records;
import hokalman.internal.records.Segment;
import hokalman.internal.records.Segments;
import hokalman.internal.spark.Release;
import hokalman.internal.spark.SparkScope;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.storage.StorageLevel;

/**
 * Slices on the executors, of which the driver has seen only the tallies. A slice's place in its
 * rollout depends on all those before it, so segments are made in a second pass.
 */
final class Survey implements AutoCloseable {
  private final JavaSparkContext spark;
  private final JavaRDD<Cutter.Item> items;
  private final List<Tally> tallies;

  /** Reads everything once, and keeps it on disk if it is {@code costly} to read again. */
  Survey(JavaRDD<Cutter.Item> items, boolean costly) {
    this.spark = JavaSparkContext.fromSparkContext(items.context());
    this.items = costly ? items.persist(StorageLevel.DISK_ONLY()) : items;
    try (SparkScope scope = new SparkScope(spark)) {
      scope.announce("Reading the records");
      tallies = items.filter(Tally.class::isInstance).map(Tally.class::cast).collect();
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  /** One for each cutter, in order. */
  List<Tally> tallies() {
    return tallies;
  }

  Records records(Assembly assembly, RecordRequest request) {
    return assembly.records(request.options().dt(), () -> segments(assembly, request.sizes()));
  }

  /** The segments, on the driver if they are few, and otherwise persisted on the executors. */
  private Segments segments(Assembly assembly, RecordRequest.Sizes sizes) {
    Broadcast<Map<String, Assembly.Seat>> seats = spark.broadcast(assembly.seats());
    JavaRDD<Segment> segments =
        items
            .filter(item -> item instanceof Cutter.Slice)
            .map(item -> Assembly.segment((Cutter.Slice) item, seats.value()));
    var values =
        tallies.stream()
            .mapToLong(t -> t.extents().stream().mapToLong(Cutter.Extent::length).sum())
            .map(samples -> samples * assembly.channels())
            .summaryStatistics();
    if (values.getSum() <= sizes.local()) {
      List<Segment> all = segments.collect();
      Release.broadcast(spark, seats);

      return Segments.local(all);
    }
    // A compressed file cannot be split for reading, so its slices are dealt out afterwards.
    if (values.getMax() > 3 * sizes.partition()) {
      segments = segments.repartition((int) (values.getSum() / sizes.partition()) + 1);
    }
    segments.setName("records").persist(StorageLevel.DISK_ONLY());
    try (SparkScope scope = new SparkScope(spark)) {
      scope.announce("Storing the records");
      // Storing a partition computes all of it, so there is no need to read it back.
      segments.foreachPartition(stored -> {});
      return Segments.distributed(segments);
    } catch (RuntimeException e) {
      Release.cache(segments);
      throw e;
    }
  }

  @Override
  public void close() {
    Release.cache(items);
  }
}
