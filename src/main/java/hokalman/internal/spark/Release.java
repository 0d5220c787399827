package hokalman.internal.spark;

import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;

/**
 * Frees what Spark stores, unless it has stopped.
 *
 * <p>An embedded Spark is waited for: stopped while it removes blocks, it prints stack traces. A
 * cluster is not, since one silent executor would then fail a good run.
 */
public final class Release {
  private Release() {}

  /** Through the context, since a checkpoint would log a warning that it is gone for good. */
  public static void cache(JavaRDD<?> rdd) {
    if (!rdd.context().isStopped()) {
      rdd.context().unpersistRDD(rdd.id(), rdd.context().isLocal());
    }
  }

  /** Spark would keep the files until the collector finds the shuffle unused. */
  static void shuffle(JavaSparkContext spark, int id) {
    if (!spark.sc().isStopped() && spark.sc().cleaner().isDefined()) {
      spark.sc().cleaner().get().doCleanupShuffle(id, spark.isLocal());
    }
  }

  public static void broadcast(JavaSparkContext spark, Broadcast<?> broadcast) {
    if (!spark.sc().isStopped()) {
      broadcast.destroy(spark.isLocal());
    }
  }
}
