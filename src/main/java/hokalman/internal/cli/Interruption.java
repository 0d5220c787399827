package hokalman.internal.cli;

import java.util.concurrent.TimeUnit;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.util.ShutdownHookManager;

/**
 * Acts when the JVM is told to stop, as by Ctrl-C or a scheduler. Hadoop runs its shutdown hooks in
 * turn, so this one comes before Spark stops, and while the status file can still be written.
 */
final class Interruption {
  private static final int BEFORE_SPARK = FileSystem.SHUTDOWN_HOOK_PRIORITY + 100;
  private static final int SECONDS = 20;

  private final Runnable action;
  private boolean watching;

  Interruption(Runnable action) {
    this.action = action;
  }

  synchronized void watch() {
    if (!watching) {
      watching = true;
      ShutdownHookManager.get().addShutdownHook(action, BEFORE_SPARK, SECONDS, TimeUnit.SECONDS);
    }
  }

  /** False if it is too late, and the JVM is stopping. */
  synchronized boolean stopWatching() {
    try {
      return !watching || ShutdownHookManager.get().removeShutdownHook(action);
    } catch (IllegalStateException stopping) {
      return false;
    }
  }
}
