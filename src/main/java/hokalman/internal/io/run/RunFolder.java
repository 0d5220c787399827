package hokalman.internal.io.run;

import hokalman.internal.io.storage.FileEntry;
import hokalman.internal.io.storage.InputFile;
import hokalman.internal.io.storage.Names;
import hokalman.internal.io.storage.Storage;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import java.io.FileNotFoundException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * A folder of results that is whole or visibly not. Files are written to a staging folder inside
 * it, and take the place of an earlier run's only on {@link #commit}. Whatever a killed run leaves
 * is undone or deleted by the next one.
 */
public final class RunFolder implements AutoCloseable {
  private static final String STAGING = "_staging";
  private static final Duration ABANDONED = Duration.ofDays(7);

  private final Storage storage;
  private final String dir;
  private final boolean overwrite;
  private final String runId;
  private final Owner owner;
  private final String staging;
  private final boolean existed;
  private final List<String> written = new ArrayList<>();
  private boolean committed;

  private RunFolder(Storage storage, String dir, boolean overwrite, String runId) {
    this.storage = storage;
    this.dir = dir;
    this.overwrite = overwrite;
    this.runId = runId;
    this.existed = storage.exists(dir);
    this.owner = Owner.start(runId);
    this.staging = Storage.child(dir, STAGING + owner.suffix());
  }

  /** Refuses a folder that a run must not go to. Writes nothing. */
  public static void checkTarget(
      Storage storage, String dir, boolean overwrite, List<String> inputPaths) {
    if (!holdsRun(storage, dir)) {
      return;
    }
    if (!overwrite) {
      throw new BadInput(
          "%s already holds a run. Give %s to replace it, or another %s.",
          dir, Setting.OVERWRITE, Setting.OUT);
    }
    String inside = Storage.child(storage.canonical(dir), "");
    for (String input : inputPaths) {
      if (Storage.child(storage.canonical(input), "").startsWith(inside)) {
        throw new BadInput(
            "The input %s is in %s, which %s would replace. Give another %s.",
            input, dir, Setting.OVERWRITE, Setting.OUT);
      }
    }
  }

  /** Starts a run. An earlier attempt with the same {@code runId} may always be replaced. */
  public static RunFolder begin(Storage storage, String dir, boolean overwrite, String runId) {
    RunFolder run = new RunFolder(storage, dir, overwrite, runId);
    try {
      run.tidy();
      run.check();
      return run;
    } catch (RuntimeException e) {
      run.owner.retire();
      throw e;
    }
  }

  /** Whether the folder holds the finished run of that name, even one that failed a gate. */
  public static boolean isWrittenBy(Storage storage, String dir, String runId) {
    return !new Swap(storage, dir).isUnfinished()
        && RunSummary.of(storage, dir).filter(run -> run.runId().equals(runId)).isPresent();
  }

  /** Refuses a run that is under way or was cut short, and warns of one that failed a gate. */
  public static void requireFinished(Storage storage, String folder, Warnings warnings) {
    if (!storage.exists(Storage.child(folder, Swap.SUCCESS))) {
      String status = RunSummary.of(storage, folder).map(RunSummary::status).orElse("");
      if (new Swap(storage, folder).isUnfinished() || !status.equals("gate_failed")) {
        throw new BadInput(
            "The run in %s is incomplete: it has no _SUCCESS. Run it again, or wait for it.",
            folder);
      }
      warnings.add(
          Concern.FIT, "The run in %s failed a quality gate. Its summary.json says which.", folder);
    }
  }

  /** The folder in {@code parentDir} that has such a file and the newest {@code _SUCCESS}. */
  public static Optional<String> latestGood(
      Storage storage, String parentDir, String excludeDir, String file) {
    record Good(String path, long finished) {}
    String excluded = storage.canonical(excludeDir);
    return storage.list(parentDir).stream()
        .filter(FileEntry::folder)
        .map(entry -> Storage.child(parentDir, entry.name()))
        .flatMap(
            path ->
                storage.status(Storage.child(path, Swap.SUCCESS)).stream()
                    .map(marker -> new Good(path, marker.modified())))
        .sorted(
            Comparator.comparingLong(Good::finished)
                .thenComparing(Good::path, Names.NATURAL_ORDER)
                .reversed())
        .map(Good::path)
        .filter(path -> storage.exists(Storage.child(path, file)))
        .filter(path -> !storage.canonical(path).equals(excluded))
        .findFirst();
  }

  public void write(String name, Storage.Content content) {
    storage.create(stagingPath(name), content);
    written.add(name);
  }

  /** Where to write a file or a sub-folder so that it is committed under that name. */
  public String stagingPath(String name) {
    return Storage.child(staging, name);
  }

  /** Puts the files in place, and then {@code _SUCCESS} if the run succeeded. */
  public void commit(boolean success) {
    if (committed) {
      throw new IllegalStateException(dir + " is committed already");
    }
    try (Lease lease = Lease.take(storage, dir, owner)) {
      for (String name : written) {
        if (!storage.exists(stagingPath(name))) {
          throw InputFile.failure("find", stagingPath(name), new FileNotFoundException("deleted"));
        }
      }
      Swap swap = new Swap(storage, dir);
      swap.recover(lease);
      // Another run may have finished since this one began.
      check();
      swap.run(staging, success, lease);
      committed = true;
    }
    storage.delete(staging);
  }

  /** Removes whatever was not committed. */
  @Override
  public void close() {
    try {
      storage.delete(staging);
      if (!existed && !committed) {
        storage.deleteIfEmpty(dir);
      }
    } finally {
      owner.retire();
    }
  }

  private void check() {
    checkTarget(storage, dir, overwrite || isWrittenBy(storage, dir, runId), List.of());
  }

  /** Clears up after runs that were killed. */
  private void tidy() {
    for (FileEntry entry : storage.list(dir)) {
      if (entry.name().startsWith(STAGING + "-") && owner.outlives(entry, ABANDONED)) {
        storage.delete(Storage.child(dir, entry.name()));
      } else if (entry.name().equals(Swap.WORK)) {
        try (Lease lease = Lease.take(storage, dir, owner)) {
          new Swap(storage, dir).recover(lease);
        }
      }
    }
  }

  /** Tells a run from an empty or absent folder, and refuses anything else. */
  private static boolean holdsRun(Storage storage, String dir) {
    if (dir.isBlank()) {
      throw new BadInput("%s is empty. Name a folder.", Setting.OUT);
    }
    if (storage.status(dir).filter(entry -> !entry.folder()).isPresent()) {
      throw new BadInput(
          "%s is a file, and a run needs a folder. Give another %s.", dir, Setting.OUT);
    }
    List<String> others =
        storage.list(dir).stream()
            .map(FileEntry::name)
            .filter(name -> !isHousekeeping(name))
            .sorted()
            .toList();
    Swap swap = new Swap(storage, dir);
    if (swap.isUnfinished()) {
      return swap.holdsPreviousRun();
    }
    if (others.isEmpty()) {
      return false;
    }
    if (RunSummary.of(storage, dir).isEmpty()) {
      throw new BadInput(
          "%s is not a run's folder, and holds other files (%s), so nothing is written there, even"
              + " with %s. Give a new or empty folder as %s.",
          dir, Names.list(others), Setting.OVERWRITE, Setting.OUT);
    }
    return true;
  }

  private static boolean isHousekeeping(String name) {
    return name.startsWith(STAGING + "-")
        || name.startsWith(Lease.PREFIX + "-")
        || name.equals(Swap.WORK)
        || name.equals(".DS_Store");
  }
}
