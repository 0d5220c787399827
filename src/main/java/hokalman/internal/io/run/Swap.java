package hokalman.internal.io.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import hokalman.internal.io.storage.FileEntry;
import hokalman.internal.io.storage.Storage;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Setting;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Puts a staged run in the place of a folder's present one, so that it can be undone from any
 * point.
 *
 * <p>It moves single files only, since an object store renames a folder piece by piece:
 *
 * <ol>
 *   <li>{@code _swap/incoming} lists the new files. From here on the swap is under way.
 *   <li>The old files go to {@code _swap/previous}, {@code _SUCCESS} first.
 *   <li>{@code _swap/cleared} says that they all have.
 *   <li>The new files come in, {@code _SUCCESS} last.
 *   <li>{@code _swap/incoming} is deleted, and then the rest of {@code _swap}.
 * </ol>
 */
record Swap(Storage storage, String folder) {
  static final String WORK = "_swap";
  static final String SUCCESS = "_SUCCESS";

  /** Lists a run's files, which tells them from those that a user put beside them. */
  static final String MANIFEST = "_FILES";

  private static final String INCOMING = WORK + "/incoming";
  private static final String CLEARED = WORK + "/cleared";
  private static final String PREVIOUS = WORK + "/previous";

  /** Whether a swap is under way, or was cut short, so that the files may be of two runs. */
  boolean isUnfinished() {
    return has(INCOMING) && !has(SUCCESS);
  }

  /** Whether an unfinished swap has an earlier run to give back. */
  boolean holdsPreviousRun() {
    return has(PREVIOUS + "/" + RunSummary.FILE) || (!has(CLEARED) && has(RunSummary.FILE));
  }

  void run(String staging, boolean success, Lease lease) {
    List<String> incoming = new ArrayList<>(filesUnder(staging));
    List<String> outgoing = outgoing(incoming);
    storage.create(Storage.child(staging, MANIFEST), lines(incoming));
    incoming.add(0, MANIFEST);
    if (incoming.remove(RunSummary.FILE)) {
      incoming.add(RunSummary.FILE);
    }
    if (success) {
      storage.create(Storage.child(staging, SUCCESS), out -> {});
      incoming.add(SUCCESS);
    }
    try {
      storage.write(at(INCOMING), lines(incoming));
      for (String name : outgoing) {
        lease.renew();
        storage.move(at(name), at(PREVIOUS + "/" + name));
      }
      deleteEmptyFolders(outgoing);
      storage.create(at(CLEARED), out -> {});
      for (String name : incoming) {
        lease.renew();
        storage.move(Storage.child(staging, name), at(name));
      }
      storage.delete(at(INCOMING));
    } catch (UncheckedIOException e) {
      try {
        recover(lease);
      } catch (UncheckedIOException alsoFailed) {
        e.addSuppressed(alsoFailed);
      }
      throw e;
    }
    storage.delete(at(WORK));
  }

  /** Undoes a swap that was cut short before its last file was in place. Safe to cut short too. */
  void recover(Lease lease) {
    if (has(INCOMING) && !(has(CLEARED) && has(SUCCESS))) {
      if (has(CLEARED)) {
        List<String> incoming = names(INCOMING);
        for (String name : incoming) {
          lease.renew();
          storage.delete(at(name));
        }
        deleteEmptyFolders(incoming);
        storage.delete(at(CLEARED));
      }
      List<String> previous = new ArrayList<>(filesUnder(at(PREVIOUS)));
      if (previous.remove(SUCCESS)) {
        previous.add(SUCCESS);
      }
      for (String name : previous) {
        lease.renew();
        if (!has(name)) {
          storage.move(at(PREVIOUS + "/" + name), at(name));
        }
      }
    }
    if (has(WORK)) {
      storage.delete(at(INCOMING));
      storage.delete(at(WORK));
    }
  }

  /** The present run's files. Without a manifest, those are the ones that the new run replaces. */
  private List<String> outgoing(List<String> incoming) {
    Set<String> names = new LinkedHashSet<>(List.of(SUCCESS, RunSummary.FILE));
    names.addAll(has(MANIFEST) ? names(MANIFEST) : incoming);
    names.add(MANIFEST);
    for (String name : incoming) {
      if (storage.isFolder(at(name)) || (!names.contains(name) && has(name))) {
        throw new BadInput(
            "%s is not part of the run in that folder, but the new run would replace it. Move it"
                + " away, or give another %s.",
            at(name), Setting.OUT);
      }
    }
    return names.stream().filter(name -> has(name) && !storage.isFolder(at(name))).toList();
  }

  private List<String> filesUnder(String root) {
    List<String> files = new ArrayList<>();
    for (FileEntry entry : storage.list(root)) {
      if (entry.folder()) {
        filesUnder(Storage.child(root, entry.name()))
            .forEach(name -> files.add(entry.name() + "/" + name));
      } else if (!entry.name().startsWith(".")) {
        files.add(entry.name());
      }
    }
    Collections.sort(files);
    return files;
  }

  private void deleteEmptyFolders(List<String> files) {
    Set<String> folders = new TreeSet<>(Comparator.reverseOrder());
    for (String file : files) {
      for (int end = file.indexOf('/'); end > 0; end = file.indexOf('/', end + 1)) {
        folders.add(file.substring(0, end));
      }
    }
    folders.forEach(name -> storage.deleteIfEmpty(at(name)));
  }

  /** The names in a list, less any that would lead out of the folder. */
  private List<String> names(String list) {
    return new String(storage.readSmall(at(list)), UTF_8)
        .lines()
        .filter(name -> Stream.of(name.split("/", -1)).noneMatch(step -> step.matches("\\.{0,2}")))
        .toList();
  }

  private static Storage.Content lines(List<String> names) {
    return out -> out.write((String.join("\n", names) + "\n").getBytes(UTF_8));
  }

  private boolean has(String name) {
    return storage.exists(at(name));
  }

  private String at(String name) {
    return Storage.child(folder, name);
  }
}
