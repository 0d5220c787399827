package hokalman.internal.records;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.spark.Parts;
import hokalman.internal.spark.Release;
import java.io.Serial;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.spark.api.java.JavaRDD;

/**
 * The samples of some records, on the driver or on the executors. Segments come in any order, and a
 * rollout may be cut anywhere.
 */
public final class Segments implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  /** Records with more numbers than this stay on the executors. */
  public static final long MAX_LOCAL_VALUES = 4_000_000;

  /** A distributed segment holds at most about this many numbers. */
  public static final int MAX_SEGMENT_VALUES = 1 << 20;

  static final Comparator<Segment> IN_TIME =
      Comparator.comparingInt(Segment::rollout).thenComparingLong(Segment::start);

  private final Parts<Segment> parts;

  private Segments(Parts<Segment> parts) {
    this.parts = parts;
  }

  public static Segments of(Parts<Segment> parts) {
    return new Segments(parts);
  }

  /** Joins the pieces of each rollout. */
  public static Segments local(List<Segment> segments) {
    List<Segment> whole = new ArrayList<>();
    segments.stream()
        .sorted(IN_TIME)
        .collect(Collectors.groupingBy(Segment::rollout, TreeMap::new, Collectors.toList()))
        .forEach((rollout, pieces) -> whole.add(join(pieces)));
    return new Segments(new Parts.Local<>(whole));
  }

  /** Takes over the RDD, which must give the same segments whenever it is computed. */
  public static Segments distributed(JavaRDD<Segment> segments) {
    return new Segments(new Parts.Distributed<>(segments));
  }

  public boolean isLocal() {
    return parts instanceof Parts.Local;
  }

  /** Every segment, on the driver: for small records only. */
  public List<Segment> collect() {
    return parts.collect();
  }

  /** Every segment by rollout and time, with one partition on the driver at a time. */
  public Iterator<Segment> inOrder() {
    if (parts instanceof Parts.Distributed<Segment> distributed) {
      JavaRDD<Segment> rdd = distributed.rdd();
      return rdd.sortBy(
              each -> ((long) each.rollout() << 36) + each.start(), true, rdd.getNumPartitions())
          .toLocalIterator();
    }
    return collect().iterator();
  }

  /** Frees what the reader cached. */
  public void release() {
    if (parts instanceof Parts.Distributed<Segment> distributed) {
      Release.cache(distributed.rdd());
    }
  }

  public Parts<Segment> parts() {
    return parts;
  }

  public Segments flatMap(Parts.Task<Segment, List<Segment>> task) {
    return new Segments(parts.flatMap(task));
  }

  /** Consecutive pieces of one rollout as one. */
  static Segment join(List<Segment> pieces) {
    Segment first = pieces.get(0);
    return pieces.size() == 1
        ? first
        : new Segment(
            first.rollout(), first.start(),
            Matrix.join(pieces.stream().map(Segment::u).toList()),
                Matrix.join(pieces.stream().map(Segment::y).toList()));
  }
}
