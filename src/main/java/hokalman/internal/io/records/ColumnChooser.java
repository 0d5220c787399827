package hokalman.internal.io.records;

import hokalman.internal.io.signals.Column;
import hokalman.internal.io.storage.Names;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides which columns are inputs, outputs, the time and the rollout's label: as the user asks, or
 * else by their names. A column has at most one role.
 */
final class ColumnChooser {
  static final String NONE = "none";

  private final String path;
  private final ColumnFinder finder;
  private final Warnings warnings;

  private final Map<Integer, Setting> taken = new HashMap<>();

  /** {@code unread} has a sentence for each thing in the file that is no column. */
  ColumnChooser(String path, List<Column> columns, String unread, Warnings warnings) {
    this.path = path;
    this.finder = new ColumnFinder(path, columns, unread);
    this.warnings = warnings;
  }

  /** If the request has the first file's channel names, the channels come in that order. */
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
    // The speed may be a covariate too.
    covariates.forEach(taken::remove);
    int speed = one(Setting.RPM, asked.rpm());
    covariates.forEach(column -> taken.put(column, Setting.COVARIATES));
    List<Integer> conditions =
        speed < 0 ? covariates : Stream.concat(Stream.of(speed), covariates.stream()).toList();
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
          "%s has no column left for an output. Give %s. %s",
          path, Setting.OUTPUTS, finder.available());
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
    List<Integer> channels = Stream.of(inputs, conditions, outputs).flatMap(List::stream).toList();
    return new ColumnChoice(
        channels,
        Stream.concat(inputNames.stream(), names(conditions, "covariate").stream()).toList(),
        outputNames,
        time,
        rollout);
  }

  private List<Integer> references(@Nullable String list, List<Integer> outputs) {
    List<Integer> found =
        new ColumnChooser(path, finder.columns(), finder.unread(), warnings)
            .asked(Setting.REFERENCES, list);
    for (int column : found) {
      if (!outputs.contains(column)) {
        throw new BadInput(
            "%s: %s names column %s, which is no output. Choose among the outputs.",
            path, Setting.REFERENCES, finder.label(column));
      }
    }
    return found;
  }

  private List<Integer> asked(Setting option, @Nullable String list) {
    if (list == null || (list.equals(NONE) && finder.named(NONE).isEmpty())) {
      return List.of();
    }
    List<Integer> found = finder.list(option, list);
    for (int column : found) {
      Setting earlier = taken.put(column, option);
      if (earlier != null) {
        throw new BadInput(
            "%s: column %s is named by %s and again by %s. Give each column one role.",
            path, finder.label(column), earlier, option);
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

  /** The time column. Where the date and the time of day have a column each, it is the latter. */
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
    int found =
        finder.where(test).stream().filter(j -> !taken.containsKey(j)).findFirst().orElse(-1);
    taken.put(found, role);
    return found;
  }

  private List<Integer> allOthers() {
    // Some instruments repeat the time beside each channel.
    return finder
        .where(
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
            .filter(j -> !finder.name(j).isEmpty())
            .collect(
                Collectors.groupingBy(
                    finder::name,
                    TreeMap::new,
                    Collectors.mapping(j -> j + 1, Collectors.toList())));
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
    List<Integer> found = finder.where(c -> c.aliases().contains(letter));
    if (found.isEmpty()) {
      Predicate<Column> index = c -> c.isIndex() || c.name().startsWith("Unnamed: ");
      found = finder.where(c -> Names.key(c.name()).startsWith(letter) && !index.test(c));
    }
    found = finder.inOrder(found.stream().filter(j -> !taken.containsKey(j)).toList());
    if (found.isEmpty()) {
      throw new NoSuchColumn(
          "%s has no column named %s*. Give %s, with names or numbers from 1. %s",
          path, letter, option, finder.available());
    }
    return found;
  }

  /** Orders the columns as the first file has them: by name if possible, and otherwise by place. */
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
    if (IntStream.range(0, places.size())
        .anyMatch(i -> places.get(i) >= 0 && !keys.get(i).equals(Names.key(expected.get(i))))) {
      throw new BadInput(
          "%s has the channels %s, but the first file has %s, so they match neither by name nor by"
              + " place. Give them the same names.",
          path, Names.list(names), Names.list(expected));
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
        .mapToObj(
            i -> finder.name(found.get(i)).isEmpty() ? letter + (i + 1) : finder.name(found.get(i)))
        .toList();
  }
}
