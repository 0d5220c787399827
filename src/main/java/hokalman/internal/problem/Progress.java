package hokalman.internal.problem;

import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs the current step of a long run. A short run reports nothing. */
public final class Progress {
  /** The least time between two reports. A step that goes on is repeated at twice this interval. */
  private static final long QUIET_NANOS = 3_000_000_000L;

  private static final Logger LOG = LoggerFactory.getLogger(Progress.class);
  private static long lastReport = System.nanoTime();
  private static String current = "Starting";
  private static String stage = "";
  private static boolean silent;

  private Progress() {}

  public static synchronized void announce(String step) {
    current = step;
    report(QUIET_NANOS, step);
  }

  /** Sets the prefix, such as [2/5], of the steps that follow. */
  public static synchronized void reach(int number, int stages) {
    stage = "[%d/%d] ".formatted(number, stages);
  }

  /** Begins a run, which may not be the JVM's first. */
  public static synchronized void restart() {
    lastReport = System.nanoTime();
    stage = "";
  }

  public static synchronized void setSilent(boolean value) {
    silent = value;
  }

  /** Repeats the current step with Spark's count of tasks. A timer calls this. */
  public static synchronized void remind(String tasks) {
    report(2 * QUIET_NANOS, current + tasks + " ...");
  }

  private static void report(long silence, String text) {
    if (!silent && System.nanoTime() - lastReport > silence) {
      LOG.info(stage + text);
      lastReport = System.nanoTime();
    }
  }
}
