package hokalman.internal.io.records;

import hokalman.internal.records.Records;
import hokalman.internal.records.Segment;
import hokalman.internal.records.Segments;
import hokalman.internal.spark.Parts;
import hokalman.internal.spark.Rdds;
import hokalman.internal.spark.Release;
import hokalman.internal.spark.SparkScope;
import java.util.List;
import java.util.function.Consumer;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.storage.StorageLevel;

/**
 * Reads slices on the executors, of which the driver sees only the tallies. A slice's place in its
 * rollout depends on all those before it, so segments are made in a second pass.
 */
final class Survey {
  private Survey() {}

  /** Records that are all on the driver. */
  static Records local(Assembly assembly, List<Slice> slices) {
    return new Editing(assembly, new Slices(new Parts.Local<>(slices)))
        .records((segments, values) -> Segments.local(segments.collect()));
  }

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
      List<Tally> tallies = Rdds.collect(items.mapPartitions(some -> Tally.of(some).iterator()));
      fill.accept(tallies);
      Slices slices =
          new Slices(
              new Parts.Distributed<>(
                  items.filter(item -> item instanceof Slice).map(item -> (Slice) item)));
      long most =
          assembly.request.width() * tallies.stream().mapToLong(Tally::samples).max().orElse(0);
      RecordRequest.Sizes sizes = assembly.request.sizes();
      return new Editing(assembly, slices)
          .records((segments, values) -> store(scope, segments, values, most, sizes));
    } finally {
      Release.cache(items);
    }
  }

  /** {@code most} is the number of values in the largest stretch that one task read. */
  private static Segments store(
      SparkScope scope, Parts<Segment> parts, long values, long most, RecordRequest.Sizes sizes) {
    if (values <= sizes.local()) {
      return Segments.local(parts.collect());
    }
    JavaRDD<Segment> segments = ((Parts.Distributed<Segment>) parts).rdd();
    // A compressed file cannot be split for reading, so its slices are dealt out afterwards.
    if (most > 3 * sizes.partition()) {
      segments = segments.repartition((int) (values / sizes.partition()) + 1);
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
