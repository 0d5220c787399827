package hokalman.internal.io;

import hokalman.internal.records.Segment;
import hokalman.internal.records.Segments;
import hokalman.internal.spark.Release;
import hokalman.internal.spark.SparkScope;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.storage.StorageLevel;

/**
 * Pieces on the executors, of which the driver has seen only the reports. A piece's place in its
 * rollout depends on all those before it, so segments are made in a second pass.
 */
final class Survey implements AutoCloseable {
  private final JavaSparkContext spark;
  private final JavaRDD<Pieces.Item> items;
  private final List<Pieces.Report> reports;

  /** Reads everything once, and keeps it on disk if it is {@code costly} to read again. */
  Survey(JavaSparkContext spark, JavaRDD<Pieces.Item> items, boolean costly) {
    this.spark = spark;
    this.items = costly ? items.persist(StorageLevel.DISK_ONLY()) : items;
    try (SparkScope scope = new SparkScope(spark)) {
      scope.announce("Reading the records");
      this.reports =
          items
              .filter(item -> item instanceof Pieces.Report)
              .map(item -> (Pieces.Report) item)
              .collect();
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  /** One for each part, in order. */
  List<Pieces.Report> reports() {
    return reports;
  }

  /** The segments, on the driver if they are few, and otherwise persisted on the executors. */
  Segments segments(Assembly assembly, int channels, RecordRequest.Sizes sizes) {
    Broadcast<Map<Assembly.Key, Assembly.Place>> places = spark.broadcast(assembly.places());
    JavaRDD<Segment> segments =
        items
            .filter(item -> item instanceof Pieces.Piece)
            .map(item -> Assembly.segment((Pieces.Piece) item, places.value()));
    var values =
        reports.stream()
            .mapToLong(r -> channels * r.spans().stream().mapToLong(Pieces.Span::length).sum())
            .summaryStatistics();
    if (values.getSum() <= sizes.local()) {
      List<Segment> all = new ArrayList<>(segments.collect());
      Release.broadcast(spark, places);
      all.sort(Comparator.comparingInt(Segment::rollout).thenComparingLong(Segment::start));
      return Segments.local(all);
    }
    // A compressed file cannot be split for reading, so its pieces are dealt out afterwards.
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
