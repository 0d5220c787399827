package hokalman.internal.io.storage;

import hokalman.internal.problem.BadInput;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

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
      List<String> found = new ArrayList<>();
      for (String match : matches) {
        if (storage.isFolder(match)) {
          addFolder(match, found);
        } else {
          found.add(match);
        }
      }
      if (found.isEmpty()) {
        throw new BadInput(
            "%s holds no files, apart from any whose names start with _ or a dot. Check the path.",
            pattern);
      }
      found.sort(Names.NATURAL_ORDER);
      all.addAll(found);
    }
    return List.copyOf(all);
  }

  /** Takes the folder's files, and those of sub-folders named as Spark's partitions: key=value. */
  private void addFolder(String folder, List<String> found) {
    for (FileEntry entry : visible(folder)) {
      String path = Storage.child(folder, entry.name());
      if (!entry.folder()) {
        found.add(path);
      } else if (entry.name().contains("=")) {
        addFolder(path, found);
      }
    }
  }

  private List<String> glob(String pattern) {
    Matcher root = ROOT.matcher(pattern);
    String start = root.find() ? root.group() : "";
    List<String> matches = List.of(start);
    for (String step : pattern.substring(start.length()).split("/", -1)) {
      List<String> next = new ArrayList<>();
      for (String folder : matches) {
        String literal = Storage.child(folder, step);
        if (!Names.isGlob(step) || storage.exists(literal)) {
          next.add(literal);
          continue;
        }
        Predicate<String> names = Names.glob(step);
        visible(folder.isEmpty() ? "." : folder).stream()
            .filter(entry -> names.test(entry.name()))
            .forEach(entry -> next.add(Storage.child(folder, entry.name())));
      }
      matches = next;
    }
    return matches.stream().filter(storage::exists).toList();
  }

  private List<FileEntry> visible(String folder) {
    return storage.list(folder).stream()
        .filter(entry -> !entry.name().startsWith("_") && !entry.name().startsWith("."))
        .toList();
  }
}
