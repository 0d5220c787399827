package hokalman.cluster;

import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerApplicationEnd;
import org.apache.spark.scheduler.SparkListenerApplicationStart;

/** Halts a YARN driver's first attempt after its work is done, before YARN has heard of that. */
public final class FirstAttemptKiller extends SparkListener {
  private boolean first;

  @Override
  public void onApplicationStart(SparkListenerApplicationStart start) {
    first = start.appAttemptId().get().equals("1");
  }

  @Override
  public void onApplicationEnd(SparkListenerApplicationEnd end) {
    if (first) {
      Runtime.getRuntime().halt(137);
    }
  }
}
