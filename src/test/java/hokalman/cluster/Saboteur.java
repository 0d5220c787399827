package hokalman.cluster;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.apache.spark.TaskContext;
import org.apache.spark.api.plugin.DriverPlugin;
import org.apache.spark.api.plugin.ExecutorPlugin;
import org.apache.spark.api.plugin.PluginContext;
import org.apache.spark.api.plugin.SparkPlugin;
import org.apache.spark.util.TaskCompletionListener;

/**
 * A Spark plug-in that fails one task once it has done its work, and later halts one executor while
 * it multiplies by the Hankel matrix. Each deed leaves a file in a folder, and happens once.
 */
public final class Saboteur implements SparkPlugin, ExecutorPlugin {
  static final String FOLDER = "spark.saboteur.folder";
  static final String TASK = "task-failed";
  static final String EXECUTOR = "executor-killed";

  private Path folder = Path.of("");

  @Override
  public DriverPlugin driverPlugin() {
    return new DriverPlugin() {};
  }

  @Override
  public ExecutorPlugin executorPlugin() {
    return this;
  }

  @Override
  public void init(PluginContext context, Map<String, String> extra) {
    folder = Path.of(context.conf().get(FOLDER));
  }

  @Override
  public void onTaskStart() {
    TaskContext task = TaskContext.get();
    String step = String.valueOf(task.getLocalProperty("spark.job.description"));
    if (step.startsWith("Making the models")) {
      sabotageMembers(task, step);
    }
    if (!step.startsWith("Power iteration")) {
      return;
    }
    if (isFirst(TASK, step)) {
      task.addTaskCompletionListener(
          (TaskCompletionListener)
              done -> {
                throw new IllegalStateException("sabotaged");
              });
    } else if (!step.equals("Power iteration 1") && Files.notExists(folder.resolve(EXECUTOR))) {
      Thread worker = Thread.currentThread();
      new Thread(() -> haltInProduct(worker, task)).start();
    }
  }

  /** The task has written its members, and its executor is gone before the driver hears of it. */
  private void sabotageMembers(TaskContext task, String step) {
    if (task.partitionId() == 2 && isFirst(EXECUTOR, step)) {
      task.addTaskCompletionListener(
          (TaskCompletionListener) done -> Runtime.getRuntime().halt(137));
    }
  }

  private void haltInProduct(Thread worker, TaskContext task) {
    while (!task.isCompleted()) {
      String stack = List.of(worker.getStackTrace()).toString();
      if (stack.matches(".*internal\\.linalg\\..*internal\\.hankel\\..*")
          && isFirst(EXECUTOR, stack)) {
        Runtime.getRuntime().halt(137);
      }
      LockSupport.parkNanos(200_000);
    }
  }

  private boolean isFirst(String deed, String evidence) {
    try {
      Files.writeString(folder.resolve(deed), evidence, StandardOpenOption.CREATE_NEW);
      return true;
    } catch (IOException done) {
      return false;
    }
  }
}
