package hokalman.internal.spark;

import hokalman.internal.problem.Progress;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.ShuffleDependency;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.rdd.RDD;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/**
 * Owns what one piece of work caches, broadcasts and shuffles, and frees it all on closing. The
 * context stays running. Only this class and {@link Parcel} touch Scala's types.
 */
public final class SparkScope implements AutoCloseable {

  /** Set this system property to make an embedded Spark move data as a cluster does. */
  public static final String ALWAYS_SHUFFLE = "hokalman.shuffle";

  private static final String DESCRIPTION = "spark.job.description";
  private static final String STAGE_NAME = "callSite.short";
  private static final String STAGE_DETAILS = "callSite.long";

  /** About ten handoffs are alive at once, beside what Spark caches. */
  private static final int HEAP_PER_HANDOFF = 40;

  private final JavaSparkContext spark;
  private final boolean sharesHeap;
  private final List<Runnable> held = new ArrayList<>();
  private final List<Handoff<?>> unclaimed = new ArrayList<>();
  private final List<Runnable> untilClosed = new ArrayList<>();
  private final @Nullable String callersDescription;

  public SparkScope(JavaSparkContext spark) {
    this.spark = spark;
    this.sharesHeap = spark.isLocal() && !Boolean.getBoolean(ALWAYS_SHUFFLE);
    this.callersDescription = spark.getLocalProperty(DESCRIPTION);
  }

  /** A function of a partition's number and its one element. */
  @FunctionalInterface
  public interface PartFunction<A, B> extends Serializable {
    B apply(int part, A value);
  }

  /** Maps an RDD that has one element in each partition. */
  public static <A, B> JavaRDD<B> mapParts(JavaRDD<A> parts, PartFunction<A, B> function) {
    return parts.mapPartitionsWithIndex(
        (part, values) -> one(function.apply(part, only(values))), true);
  }

  public static <A> Iterator<A> one(A value) {
    return Collections.singletonList(value).iterator();
  }

  /** Reads a partition to its end, which is when Spark unlocks a cached block. */
  public static <A> List<A> all(Iterator<A> values) {
    List<A> result = new ArrayList<>();
    values.forEachRemaining(result::add);
    return result;
  }

  public static <A> A only(Iterator<A> values) {
    return all(values).get(0);
  }

  public JavaSparkContext spark() {
    return spark;
  }

  /** Names the jobs and stages that follow in Spark's UI, and reports progress now and then. */
  public void announce(String step) {
    spark.setLocalProperty(DESCRIPTION, step);
    spark.setLocalProperty(STAGE_NAME, step);
    // With both set, Spark does not walk the stack for every RDD that it makes.
    spark.setLocalProperty(STAGE_DETAILS, step);
    Progress.announce(step);
  }

  /** The numbers from 0, one in each partition. */
  public JavaRDD<Integer> parts(int count) {
    return spark.parallelize(IntStream.range(0, count).boxed().toList(), count);
  }

  public <A> JavaRDD<A> cache(JavaRDD<A> rdd) {
    JavaRDD<Parcel<A>> kept = rdd.map(Parcel::new).persist(StorageLevel.MEMORY_AND_DISK());
    held.add(() -> Release.cache(kept));
    return kept.map(Parcel::content);
  }

  /** The value lives until the scope closes, since a lost executor's work may need it again. */
  public <A> Shared<A> broadcast(A value) {
    if (sharesHeap) {
      Handoff<A> handoff = new Handoff<>();
      handoff.put(0, value);
      untilClosed.add(handoff::close);
      return () -> handoff.get(0);
    }
    Broadcast<A> broadcast = Parcel.broadcast(spark, value);
    untilClosed.add(() -> Release.broadcast(spark, broadcast));
    return broadcast::value;
  }

  /** A way round the next shuffle, if Spark is embedded and its heap can hold this many bytes. */
  <A> Optional<Handoff<A>> handoff(long bytes) {
    if (!sharesHeap || bytes > Runtime.getRuntime().maxMemory() / HEAP_PER_HANDOFF) {
      return Optional.empty();
    }
    Handoff<A> handoff = new Handoff<>();
    held.add(handoff::clear);
    unclaimed.add(handoff);
    untilClosed.add(handoff::close);
    return Optional.of(handoff);
  }

  /** Sends each value to the partition that {@code target} names. They arrive in any order. */
  public <A> JavaRDD<A> shuffle(JavaRDD<A> values, Function<A, Integer> target, int parts) {
    JavaPairRDD<Integer, Parcel<A>> sent =
        values.keyBy(target).mapValues(Parcel::new).partitionBy(new HashPartitioner(parts));
    int id = shuffleId(sent.rdd());
    // Spark would keep the files for as long as the lineage: every product of every iteration.
    held.add(
        () -> {
          if (spark.sc().cleaner().isDefined()) {
            spark.sc().cleaner().get().doCleanupShuffle(id, true);
          }
        });
    return sent.values().map(Parcel::content);
  }

  /**
   * Hands over the caches and shuffles made since the last call.
   *
   * @return frees them; the scope does so on closing if the caller has not
   */
  public Runnable claim() {
    // An embedded Spark loses no cache, so only the last step before one is ever read again.
    unclaimed.stream().limit(Math.max(0, unclaimed.size() - 1)).forEach(Handoff::clear);
    unclaimed.clear();
    Claim claim = new Claim(held.stream().filter(each -> !(each instanceof Claim)).toList());
    held.removeIf(each -> !(each instanceof Claim));
    held.add(claim);
    return claim;
  }

  @Override
  public void close() {
    if (!spark.sc().isStopped()) {
      held.forEach(Runnable::run);
      spark.setLocalProperty(DESCRIPTION, callersDescription);
      spark.clearCallSite();
    }
    held.clear();
    untilClosed.forEach(Runnable::run);
    untilClosed.clear();
  }

  /** By reflection, since Scala 2.12 and 2.13 declare different types of sequence. */
  private static int shuffleId(RDD<?> shuffled) {
    try {
      var dependencies =
          (scala.collection.Iterable<?>) RDD.class.getMethod("dependencies").invoke(shuffled);
      return ((ShuffleDependency<?, ?, ?>) dependencies.head()).shuffleId();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("RDD.dependencies failed", e);
    }
  }

  private static final class Claim implements Runnable {
    private final List<Runnable> parts;

    Claim(List<Runnable> parts) {
      this.parts = new ArrayList<>(parts);
    }

    @Override
    public void run() {
      parts.forEach(Runnable::run);
      parts.clear();
    }
  }
}
