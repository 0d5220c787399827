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
          matches.stream()
              .flatMap(match -> storage.isFolder(match) ? under(match) : Stream.of(match))
              .sorted(Names.NATURAL_ORDER)
              .toList();
      if (found.isEmpty()) {
        throw new BadInput(
            "%s holds no files, apart from any whose names start with _ or a dot. Check the path.",
            pattern);
      }

      all.addAll(found);
    }
    return List.copyOf(all);
  }

  /** The folder's files, and those of sub-folders named as Spark's partitions: key=value. */
  private Stream<String> under(String folder) {
    return visible(folder)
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
    for (String step : pattern.substring(start.length()).split("/", -1)) {
      matches = matches.stream().flatMap(folder -> matching(folder, step)).toList();
    }
    return matches.stream().filter(storage::exists).toList();
  }

  private Stream<String> matching(String folder, String step) {
    Stream<String> names =
        !Names.isGlob(step) || storage.exists(Storage.child(folder, step))
            ? Stream.of(step)
            : visible(folder.isEmpty() ? "." : folder)
                .map(FileEntry::name)
                .filter(Names.glob(step));
    return names.map(name -> Storage.child(folder, name));
  }

  private Stream<FileEntry> visible(String folder) {
    return storage.list(folder).stream().filter(entry -> !entry.name().matches("(?s)[_.].*"));
  }
}
