package hokalman.cluster;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.SocketException;
import java.net.URI;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.util.Progressable;
import org.apache.spark.TaskContext;

/**
 * Local files under the scheme unsteady:, for executors that are processes of their own. The first
 * read of r1.npy fails. The first model file to be written, and the first to be moved, each stall
 * until another attempt of their task has finished. Each of these leaves a file in a folder.
 *
 * <p>Spark starts no speculative attempt on a host where the task has failed. With two hosts, a
 * task that both fails and stalls would never end. So only first attempts do either, and none
 * stalls before the read has failed.
 */
public final class UnsteadyFileSystem extends RawLocalFileSystem {
  static final String FOLDER = "unsteady.folder";
  static final List<String> MISHAPS = List.of("reset", "slow-write", "slow-move");

  @Override
  public URI getUri() {
    return URI.create("unsteady:///");
  }

  @Override
  public FileStatus getFileStatus(Path path) throws IOException {
    java.io.File file = pathToFile(path);
    if (!file.exists()) {
      throw new FileNotFoundException(path.toString());
    }
    return new FileStatus(file.length(), file.isDirectory(), 1, 1, file.lastModified(), path);
  }

  @Override
  public void setPermission(Path path, FsPermission permission) {}

  @Override
  public FSDataInputStream open(Path path, int buffer) throws IOException {
    if (path.getName().equals("r1.npy") && isFirst("reset")) {
      throw new SocketException("Connection reset");
    }
    return super.open(path, buffer);
  }

  @Override
  public FSDataOutputStream create(
      Path path, boolean overwrite, int buffer, short copies, long block, Progressable progress)
      throws IOException {
    stall(path, "slow-write");
    return super.create(path, overwrite, buffer, copies, block, progress);
  }

  @Override
  public boolean rename(Path from, Path to) throws IOException {
    stall(from, "slow-move");
    return !exists(to) && pathToFile(from).renameTo(pathToFile(to));
  }

  /** Spark then kills this attempt, which goes on with its call as a blocked client would. */
  private void stall(Path path, String mishap) {
    TaskContext task = TaskContext.get();
    if (task != null
        && path.getName().equals("model.mat")
        && marker("reset").exists()
        && isFirst(mishap)) {
      while (!task.isInterrupted()) {
        LockSupport.parkNanos(10_000_000);
      }
      Thread.interrupted();
    }
  }

  private java.io.File marker(String mishap) {
    return new java.io.File(getConf().get(FOLDER), mishap);
  }

  private boolean isFirst(String mishap) {
    TaskContext task = TaskContext.get();
    try {
      return (task == null || task.attemptNumber() == 0) && marker(mishap).createNewFile();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
