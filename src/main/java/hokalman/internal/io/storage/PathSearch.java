package hokalman.internal.io.storage;

import hokalman.internal.problem.BadInput;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the files that paths, folders and globs stand for. */
record PathSearch(Storage storage) {
  private static final Pattern ROOT = Pattern.compile("^([A-Za-z][A-Za-z0-9+.-]+:(//[^/]*)?)?/");

  /** Hidden files, and those that a spreadsheet or a desktop leaves beside the data. */
  private static final Pattern NO_DATA =
      Pattern.compile("(?si)[_.].*|~\\$.*|thumbs\\.db|desktop\\.ini");

  /** Files that are still being written, backups, and an object store's marks for folders. */
  private static final Pattern UNFINISHED =
      Pattern.compile(
          "(?si).*(\\._COPYING_|_\\$folder\\$|\\.(tmp|part|partial|filepart|crdownload|inprogress)|~)");

  List<String> files(List<String> patterns) {
    Set<String> all = new LinkedHashSet<>();
    for (String pattern : patterns) {
      if (pattern.isBlank()) {
        throw new BadInput("A path is empty. Name a file, a folder or a glob.");
      }
      // A file whose name has brackets is itself, not a glob.
      List<String> matches = storage.exists(pattern) ? List.of(pattern) : glob(pattern);
      if (matches.isEmpty()) {
        throw Names.isGlob(pattern)
            ? new BadInput("No file matches %s. Check the path.", pattern)
            : new BadInput("%s does not exist. Check the path.", pattern);
      }
      List<String> found =
          Names.sorted(
              matches.stream()
                  .flatMap(match -> storage.isFolder(match) ? under(match) : Stream.of(match)));
      if (found.isEmpty()) {
        throw new BadInput(
            "%s holds no files, apart from hidden or unfinished ones. Check the path.", pattern);
      }

      all.addAll(found);
    }
    return List.copyOf(all);
  }

  /** The folder's files, and those of sub-folders named as Spark's partitions: key=value. */
  private Stream<String> under(String folder) {
    return visible(folder, false)
        .filter(entry -> !entry.folder() || entry.name().contains("="))
        .flatMap(
            entry -> {
              String path = Storage.child(folder, entry.name());
              return entry.folder() ? under(path) : Stream.of(path);
            });
  }

  private List<String> glob(String pattern) {
    Matcher root = ROOT.matcher(pattern);
    String start = root.find() ? root.group() : "";
    List<String> matches = List.of(start);
    String[] steps = pattern.substring(start.length()).split("/", -1);
    for (int i = 0; i < steps.length; i++) {
      String step = steps[i];
      boolean last = i == steps.length - 1;
      matches = matches.stream().flatMap(folder -> matching(folder, step, last)).toList();
    }
    return matches.stream().filter(storage::exists).toList();
  }

  private Stream<String> matching(String folder, String step, boolean last) {
    if (!Names.isGlob(step) || storage.exists(Storage.child(folder, step))) {
      return Stream.of(Storage.child(folder, step));
    }
    return visible(folder.isEmpty() ? "." : folder, UNFINISHED.matcher(step).matches())
        .filter(entry -> last || entry.folder())
        .map(FileEntry::name)
        .filter(Names.glob(step))
        .map(name -> Storage.child(folder, name));
  }

  /** A glob such as *.tmp asks for {@code unfinished} files by name. */
  private Stream<FileEntry> visible(String folder, boolean unfinished) {
    return storage.list(folder).stream()
        .filter(entry -> !NO_DATA.matcher(entry.name()).matches())
        .filter(entry -> unfinished || !UNFINISHED.matcher(entry.name()).matches());
  }
}
