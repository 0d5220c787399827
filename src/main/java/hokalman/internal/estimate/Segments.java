package hokalman.internal.estimate;

import java.util.List;
import org.apache.spark.api.java.JavaRDD;

/**
 * The samples of some records, on the driver or on the executors. Segments come in any order, and a
 * rollout may be cut anywhere.
 */
public final class Segments {
  /** Records with more numbers than this stay on the executors. */
  public static final long MAX_LOCAL_VALUES = 4_000_000;

  /** A distributed segment holds at most about this many numbers. */
  public static final int MAX_SEGMENT_VALUES = 1 << 20;

  private final java.util.function.Supplier<List<Segment>> all;

  private Segments(java.util.function.Supplier<List<Segment>> all) {
    this.all = all;
  }

  public static Segments local(List<Segment> segments) {
    return new Segments(() -> segments);
  }

  /** Takes over the RDD, which must give the same segments whenever it is computed. */
  public static Segments distributed(JavaRDD<Segment> segments) {
    return new Segments(segments::collect);
  }

  /** Every segment, on the driver: for small records only. */
  public List<Segment> collect() {
    return all.get();
  }
}
