package hokalman.internal.spark;

import hokalman.internal.problem.Progress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.ShuffleDependency;
import org.apache.spark.SparkException;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.StorageLevels;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.rdd.RDD;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Owns the caches, broadcasts and shuffles that are made through it, and frees them on closing. The
 * context stays running.
 *
 * <p>Whatever has a lifetime of its own, such as a factor or one step of an iteration, gets a
 * {@link #child}. A child that is left open, as after a failure, goes with its parent.
 */
public final class SparkScope implements AutoCloseable {

  /** Set this system property to make an embedded Spark move data as a cluster does. */
  public static final String ALWAYS_SHUFFLE = "hokalman.shuffle";

  private static final String DESCRIPTION = "spark.job.description";
  private static final String STAGE_NAME = "callSite.short";
  private static final String STAGE_DETAILS = "callSite.long";

  /** No matrix is passed by reference that takes more than one such part of the heap. */
  public static final int HEAP_PER_HANDOFF = 32;

  private final JavaSparkContext spark;
  private final @Nullable SparkScope parent;
  private final boolean sharesHeap;
  private final boolean onDisk;
  private final List<SparkScope> children = new ArrayList<>();
  private final List<Runnable> held = new ArrayList<>();

  public SparkScope(JavaSparkContext spark) {
    this(spark, false);
  }

  /** With {@code onDisk}, it and its children leave all the heap to the tasks. */
  public SparkScope(JavaSparkContext spark, boolean onDisk) {
    this(spark, null, onDisk);
    String callers = spark.getLocalProperty(DESCRIPTION);
    held.add(
        () -> {
          spark.setLocalProperty(DESCRIPTION, callers);
          spark.clearCallSite();
        });
  }

  private SparkScope(JavaSparkContext spark, @Nullable SparkScope parent, boolean onDisk) {
    this.spark = spark;
    this.onDisk = onDisk;
    this.parent = parent;
    this.sharesHeap = spark.isLocal() && !Boolean.getBoolean(ALWAYS_SHUFFLE);
  }

  public JavaSparkContext spark() {
    return spark;
  }

  public SparkScope child() {
    SparkScope child = new SparkScope(spark, this, onDisk);
    children.add(child);
    return child;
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

  /** In memory, spilling to disk. What a lost executor held is computed again. */
  public <A> JavaRDD<A> cache(JavaRDD<A> rdd) {
    return Rdds.map(persist(rdd, !onDisk, 1), Parcel::content);
  }

  /** On disk alone, for what would only push the rest out of memory. */
  public <A> JavaRDD<A> store(JavaRDD<A> rdd) {
    return Rdds.map(persist(rdd, false, 1), Parcel::content);
  }

  /**
   * A cache that forgets how it was made, once a job has read it, so that all it was made from can
   * be freed. On a cluster two executors hold each block; see {@link #lostCheckpoint} if both go.
   */
  public <A> JavaRDD<A> checkpoint(JavaRDD<A> rdd) {
    JavaRDD<Parcel<A>> kept = persist(rdd, !onDisk, spark.isLocal() ? 1 : 2);
    kept.rdd().localCheckpoint();
    return Rdds.map(kept, Parcel::content);
  }

  /** Whether a job failed because every copy of a {@link #checkpoint}'s block was lost. */
  public static boolean lostCheckpoint(Exception failure) {
    return failure instanceof SparkException
        && String.valueOf(failure.getMessage()).contains("Checkpoint block");
  }

  private <A> JavaRDD<Parcel<A>> persist(JavaRDD<A> rdd, boolean inMemory, int copies) {
    JavaRDD<Parcel<A>> kept =
        Rdds.map(rdd, Parcel::new)
            .persist(StorageLevels.create(true, inMemory, false, inMemory, copies));
    held.add(() -> Release.cache(kept));
    return kept;
  }

  public <A> Shared<A> broadcast(A value) {
    if (sharesHeap) {
      Handoff<A> handoff = new Handoff<>();
      handoff.put(0, value);
      held.add(handoff::close);
      return () -> handoff.get(0);
    }
    Broadcast<A> broadcast = Parcel.broadcast(spark, value);
    held.add(() -> Release.broadcast(spark, broadcast));
    return broadcast::value;
  }

  /** A way round the next shuffle, if Spark is embedded and its heap can hold this many bytes. */
  <A> Optional<Handoff<A>> handoff(long bytes) {
    if (!sharesHeap || onDisk || bytes > Runtime.getRuntime().maxMemory() / HEAP_PER_HANDOFF) {
      return Optional.empty();
    }
    Handoff<A> handoff = new Handoff<>();
    held.add(handoff::close);
    return Optional.of(handoff);
  }

  /** Sends each value to the partition that {@code target} names. They arrive in any order. */
  public <A> JavaRDD<A> shuffle(JavaRDD<A> values, Parts.Task<A, Integer> target, int parts) {
    JavaPairRDD<Integer, Parcel<A>> sent =
        JavaPairRDD.fromJavaRDD(
                Rdds.map(values, value -> new Tuple2<>(target.apply(value), new Parcel<>(value))))
            .partitionBy(new HashPartitioner(parts));
    int id = shuffleId(sent.rdd());
    held.add(() -> Release.shuffle(spark, id));
    return Rdds.map(JavaRDD.fromRDD(sent.rdd(), sent.classTag()), pair -> pair._2().content());
  }

  /** How many caches, broadcasts and shuffles it and its children hold. */
  public int holdings() {
    return held.size() + children.stream().mapToInt(SparkScope::holdings).sum();
  }

  @Override
  public void close() {
    List.copyOf(children).forEach(SparkScope::close);
    held.forEach(Runnable::run);
    held.clear();
    if (parent != null) {
      parent.children.remove(this);
    }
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
}
