package hokalman.internal.io.records;

import hokalman.internal.io.signals.Column;
import hokalman.internal.io.storage.Names;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the columns that the user means, and gives each at most one role. */
final class ColumnChooser {
  static final String NONE = "none";

  private static final Pattern RANGE = Pattern.compile("(\\d{1,9})(?:\\s*[-:]\\s*(\\d{1,9}))?");

  private final String path;
  private final List<Column> columns;
  private final Warnings warnings;
  private final String unread;
  private final Map<Integer, Setting> taken = new HashMap<>();

  /** {@code unread} has a sentence for each thing in the file that is no column. */
  ColumnChooser(String path, List<Column> columns, String unread, Warnings warnings) {
    this.unread = unread;
    this.path = path;
    this.columns = columns;
    this.warnings = warnings;
  }

  /** Chooses as the user asked, and in the order of the first file where the names are the same. */
  ColumnChoice choose(RecordRequest request) {
    RecordColumns asked = request.columns();
    List<Integer> inputs = asked(Setting.INPUTS, asked.inputs());
    List<Integer> outputs = asked(Setting.OUTPUTS, asked.outputs());
    int time = one(Setting.TIME, asked.time());
    int rollout =
        asked.each() != null
            ? one(Setting.EACH, asked.each())
            : one(Setting.ROLLOUT, asked.rollout());
    List<Integer> covariates = asked(Setting.COVARIATES, asked.covariates());
    if (covariates.size() != RecordColumns.count(asked.covariates())) {
      throw new BadInput(
          "%s: give each of the %s by its own name or number, with commas between.",
          path, Setting.COVARIATES);
    }
    time = asked.time() == null ? time() : time;
    rollout = asked.rollout() == null && asked.each() == null ? rollout() : rollout;
    inputs = asked.inputs() == null ? byDefault(Setting.INPUTS, "u") : inputs;
    if (inputs.isEmpty() && !asked.hasNoInputs()) {
      throw new BadInput("%s names no column. A record needs at least one input.", Setting.INPUTS);
    }
    if (asked.outputs() == null) {
      outputs = inputs.isEmpty() ? allOthers() : byDefault(Setting.OUTPUTS, "y");
    }
    if (inputs.isEmpty() && outputs.isEmpty()) {
      throw new BadInput(
          "%s has no column left for an output. Give %s. %s", path, Setting.OUTPUTS, available());
    }
    warnOfNamesakes("inputs", inputs);
    warnOfNamesakes("outputs", outputs);
    outputs = like(request.outputs(), outputs, "y");
    List<String> outputNames = names(outputs, "y");
    inputs =
        asked.hasNoInputs()
            ? references(asked.references(), outputs)
            : like(
                request
                    .inputs()
                    .subList(0, Math.max(0, request.inputs().size() - covariates.size())),
                inputs,
                "u");
    List<String> inputNames =
        asked.hasNoInputs()
            ? inputs.stream().map(outputs::indexOf).map(outputNames::get).toList()
            : names(inputs, "u");
    List<Integer> channels = Stream.of(inputs, covariates, outputs).flatMap(List::stream).toList();
    return new ColumnChoice(
        channels,
        Stream.concat(inputNames.stream(), names(covariates, "covariate").stream()).toList(),
        outputNames,
        time,
        rollout);
  }

  private List<Integer> references(@Nullable String list, List<Integer> outputs) {
    List<Integer> found =
        new ColumnChooser(path, columns, unread, warnings).asked(Setting.REFERENCES, list);
    for (int column : found) {
      if (!outputs.contains(column)) {
        throw new BadInput(
            "%s: %s names column %s, which is no output. Choose among the outputs.",
            path, Setting.REFERENCES, label(column));
      }
    }
    return found;
  }

  private List<Integer> asked(Setting option, @Nullable String list) {
    if (list == null || (list.equals(NONE) && named(NONE).isEmpty())) {
      return List.of();
    }
    List<Integer> found = new ArrayList<>();
    // A name may have a comma in it, as may a glob's alternatives.
    boolean whole =
        !RANGE.matcher(list.strip()).matches() && !where(c -> c.name().equals(list)).isEmpty();
    for (String item : whole ? new String[] {list} : list.split(",(?![^{]*})", -1)) {
      found.addAll(item.isBlank() ? List.of() : item(option, item.strip()));
    }
    for (int column : found) {
      Setting earlier = taken.put(column, option);
      if (earlier != null) {
        throw new BadInput(
            "%s: column %s is named by %s and again by %s. Give each column one role.",
            path, label(column), earlier, option);
      }
    }
    return found;
  }

  private int one(Setting option, @Nullable String name) {
    List<Integer> found = asked(option, name);
    if (found.size() > 1) {
      throw new BadInput("%s: %s matches %d columns. Name one.", path, option, found.size());
    }
    return found.isEmpty() ? -1 : found.get(0);
  }

  /** Of a date and a time of day in two columns, the time is the one that steps. */
  private int time() {
    int named =
        first(Setting.TIME, c -> c.isTime() && !Names.key(c.name()).matches("dat(e|um)|day|"));
    return named >= 0 ? named : first(Setting.TIME, Column::isTime);
  }

  private int rollout() {
    int named = first(Setting.ROLLOUT, column -> Names.key(column.name()).equals("rollout"));
    if (named >= 0) {
      warnings.add(
          Concern.NOTE,
          "The column \"rollout\" tells the rollouts apart. Give %s to confirm it, or %s.",
          Setting.ROLLOUT,
          Setting.ROLLOUT.to(NONE));
    }
    return named;
  }

  private int first(Setting role, Predicate<Column> test) {
    int found = where(test).stream().filter(j -> !taken.containsKey(j)).findFirst().orElse(-1);
    taken.put(found, role);
    return found;
  }

  private List<Integer> allOthers() {
    // Some instruments repeat the time beside each channel.
    return where(
            c ->
                c.signal()
                    && !c.isIndex()
                    && !c.timestamps()
                    && !(c.isTime() && c.name().length() > 1))
        .stream()
        .filter(j -> !taken.containsKey(j))
        .toList();
  }

  private void warnOfNamesakes(String role, List<Integer> found) {
    Map<String, List<Integer>> byName =
        found.stream()
            .filter(j -> !name(j).isEmpty())
            .collect(
                Collectors.groupingBy(
                    this::name, TreeMap::new, Collectors.mapping(j -> j + 1, Collectors.toList())));
    byName.entrySet().stream()
        .filter(same -> same.getValue().size() > 1)
        .findFirst()
        .ifPresent(
            same ->
                warnings.add(
                    Concern.NOTE,
                    "%s: the %s in columns %s share the name \"%s\", so the results tell them apart"
                        + " only by their order. Give each its own.",
                    path,
                    role,
                    Names.list(same.getValue()),
                    same.getKey()));
  }

  private List<Integer> byDefault(Setting option, String letter) {
    // An array named u is all the inputs, whatever other names start with that letter.
    List<Integer> found = where(c -> c.aliases().contains(letter));
    if (found.isEmpty()) {
      Predicate<Column> index = c -> c.isIndex() || c.name().startsWith("Unnamed: ");
      found = where(c -> Names.key(c.name()).startsWith(letter) && !index.test(c));
    }
    found = inOrder(found.stream().filter(j -> !taken.containsKey(j)).toList());
    if (found.isEmpty()) {
      throw new NoSuchColumn(
          "%s has no column named %s*. Give %s, with names or numbers from 1. %s",
          path, letter, option, available());
    }
    return found;
  }

  private List<Integer> like(List<String> expected, List<Integer> found, String letter) {
    List<String> names = names(found, letter);
    if (expected.isEmpty() || names.equals(expected)) {
      return found;
    }
    if (names.size() != expected.size()) {
      throw new BadInput(
          "%s has the channels %s, but the first file has %s. All files must have the same.",
          path, Names.list(names), Names.list(expected));
    }
    List<String> keys = names.stream().map(Names::key).toList();
    List<Integer> places = expected.stream().map(name -> keys.indexOf(Names.key(name))).toList();
    if (!places.contains(-1) && new HashSet<>(places).size() == places.size()) {
      return places.stream().map(found::get).toList();
    }
    warnings.add(
        Concern.READING,
        "Some files name their channels %s, which are taken in that order for %s. Check that they"
            + " are the same.",
        Names.list(names),
        Names.list(expected));
    return found;
  }

  private List<String> names(List<Integer> found, String letter) {
    return IntStream.range(0, found.size())
        .mapToObj(i -> name(found.get(i)).isEmpty() ? letter + (i + 1) : name(found.get(i)))
        .toList();
  }

  private String name(int column) {
    return columns.get(column).name();
  }

  private List<Integer> item(Setting option, String item) {
    Matcher range = RANGE.matcher(item);
    if (range.matches()) {
      int from = Integer.parseInt(range.group(1));
      int to = range.group(2) == null ? from : Integer.parseInt(range.group(2));
      if (from < 1 || to < from || to > columns.size()) {
        throw new BadInput(
            "%s: %s %s is not within its columns, which count from 1 to %d.",
            path, option, item, columns.size());
      }
      return IntStream.range(from - 1, to).boxed().toList();
    }
    List<Integer> found = named(item);
    if (found.isEmpty() && Names.isGlob(item)) {
      Predicate<String> glob = Names.glob(item.toLowerCase(Locale.ROOT));
      found = inOrder(where(column -> glob.test(column.name().toLowerCase(Locale.ROOT))));
    }
    if (found.isEmpty()) {
      throw new NoSuchColumn(
          "%s has no column \"%s\", which %s names. %s%s",
          path, item, option, available(), Names.localeHint(item));
    }
    return found;
  }

  /** The columns of that name; failing that, of that alias; failing that, spelled loosely. */
  private List<Integer> named(String name) {
    String key = Names.key(name);
    boolean loose = !key.isEmpty() && !name.contains("*") && !name.contains("?");
    List<Integer> found = where(column -> column.name().equals(name));
    if (found.isEmpty()) {
      List<Integer> group = where(column -> column.aliases().contains(name));
      if (!group.isEmpty() || !loose) {
        return group;
      }
      Predicate<String> alike = n -> Names.key(n).equals(key) || Names.stem(n).equals(key);
      found = where(column -> column.names().anyMatch(alike));
    }
    if (found.size() > 1 && found.stream().map(this::stem).allMatch(Names.stem(name)::equals)) {
      throw new BadInput(
          "%s has several columns named \"%s\": %s. Choose by number.",
          path, name, Names.list(found.stream().map(this::label).toList()));
    }
    return found;
  }

  /** Puts names such as u2, u1 in the order of their numbers. Others keep the file's. */
  private List<Integer> inOrder(List<Integer> found) {
    Comparator<Integer> byNumber = Comparator.comparing(this::stem, Names.NATURAL_ORDER);
    long kinds = found.stream().map(j -> stem(j).replaceAll("\\d+$", "")).distinct().count();
    return kinds == 1 ? found.stream().sorted(byNumber).toList() : found;
  }

  private String stem(int column) {
    return Names.stem(name(column));
  }

  private List<Integer> where(Predicate<Column> test) {
    return IntStream.range(0, columns.size())
        .filter(j -> test.test(columns.get(j)))
        .boxed()
        .toList();
  }

  private String label(int column) {
    return (column + 1) + (name(column).isEmpty() ? "" : " (" + name(column) + ")");
  }

  private String available() {
    List<String> labels = IntStream.range(0, columns.size()).mapToObj(this::label).toList();
    boolean unnamed = columns.stream().allMatch(column -> column.name().isEmpty());
    return (unnamed
            ? "It has " + columns.size() + " columns, without names."
            : "Its columns are " + Names.list(labels) + ".")
        + unread;
  }
}
