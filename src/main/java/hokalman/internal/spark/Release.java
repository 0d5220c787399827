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

  public static void cache(JavaRDD<?> rdd) {
    if (!rdd.context().isStopped()) {
      rdd.unpersist(rdd.context().isLocal());
    }
  }

  public static void broadcast(JavaSparkContext spark, Broadcast<?> broadcast) {
    if (!spark.sc().isStopped()) {
      broadcast.destroy(spark.isLocal());
    }
  }
}
