package hokalman.internal.io;

import hokalman.internal.problem.BadInput;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The columns of one file that make a record, counted from 0.
 *
 * @param channels the inputs, then the outputs
 * @param time -1 without one, as is {@code rollout}
 */
record Selection(
    List<Integer> channels, List<String> inputs, List<String> outputs, int time, int rollout)
    implements Serializable {
  static final String NONE = "none";

  private static final Pattern RANGE = Pattern.compile("(\\d{1,9})(?:\\s*[-:]\\s*(\\d{1,9}))?");

  /** Chooses as the user asked, and in the order of the first file where the names are the same. */
  static Selection of(
      String path, List<Column> columns, RecordRequest request, List<String> remarks) {
    Chooser chooser = new Chooser(path, columns);
    RecordColumns asked = request.columns();
    List<Integer> inputs = chooser.asked("--inputs", asked.inputs());
    List<Integer> outputs = chooser.asked("--outputs", asked.outputs());
    int time = chooser.one("--time", asked.time());
    int rollout = chooser.one("--rollout", asked.rollout());
    if (asked.time() == null) {
      time = chooser.time();
    }
    if (asked.rollout() == null) {
      rollout = chooser.first(column -> Names.key(column.name()).equals("rollout"));
      if (rollout >= 0) {
        remarks.add(
            "The column \"rollout\" tells the rollouts apart. Give --rollout to confirm it, or"
                + " --rollout none.");
      }
    }
    inputs = asked.inputs() == null ? chooser.byDefault("--inputs", "u") : inputs;
    outputs = asked.outputs() == null ? chooser.byDefault("--outputs", "y") : outputs;
    if (inputs.isEmpty()) {
      throw new BadInput("--inputs names no column. A record needs at least one input.");
    }
    inputs = chooser.like(request.inputs(), inputs, "u", remarks);
    outputs = chooser.like(request.outputs(), outputs, "y", remarks);
    return new Selection(
        Stream.concat(inputs.stream(), outputs.stream()).toList(),
        chooser.names(inputs, "u"),
        chooser.names(outputs, "y"),
        time,
        rollout);
  }

  /** Hands out columns, each at most once. */
  private static final class Chooser {
    private final String path;
    private final List<Column> columns;
    private final Map<Integer, String> taken = new HashMap<>();

    Chooser(String path, List<Column> columns) {
      this.path = path;
      this.columns = columns;
    }

    List<Integer> asked(String option, @Nullable String list) {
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
        String earlier = taken.put(column, option);
        if (earlier != null) {
          throw new BadInput(
              "%s: column %s is named by %s and again by %s. Give each column one role.",
              path, label(column), earlier, option);
        }
      }
      return found;
    }

    int one(String option, @Nullable String name) {
      List<Integer> found = asked(option, name);
      if (found.size() > 1) {
        throw new BadInput("%s: %s matches %d columns. Name one.", path, option, found.size());
      }
      return found.isEmpty() ? -1 : found.get(0);
    }

    /** Of a date and a time of day in two columns, the time is the one that steps. */
    int time() {
      int named =
          first(column -> column.isTime() && !Names.key(column.name()).matches("dat(e|um)|day|"));
      return named >= 0 ? named : first(Column::isTime);
    }

    int first(Predicate<Column> test) {
      int found = where(test).stream().filter(j -> !taken.containsKey(j)).findFirst().orElse(-1);
      taken.put(found, "its name");
      return found;
    }

    List<Integer> byDefault(String option, String letter) {
      // An array named u is all the inputs, whatever other names start with that letter.
      List<Integer> found = where(c -> c.aliases().contains(letter));
      if (found.isEmpty()) {
        found =
            where(
                c ->
                    Names.key(c.name()).startsWith(letter)
                        && !c.isIndex()
                        && !c.name().startsWith("Unnamed: "));
      }
      found = inOrder(found.stream().filter(j -> !taken.containsKey(j)).toList());
      if (found.isEmpty()) {
        throw new BadInput(
            "%s has no column named %s*. Give %s, with names or numbers from 1. %s",
            path, letter, option, available());
      }
      return found;
    }

    List<Integer> like(
        List<String> expected, List<Integer> found, String letter, List<String> remarks) {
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
      remarks.add(
          "Some files name their channels %s, which are taken in that order for %s. Check that they are the same."
              .formatted(Names.list(names), Names.list(expected)));
      return found;
    }

    List<String> names(List<Integer> found, String letter) {
      return IntStream.range(0, found.size())
          .mapToObj(
              i ->
                  columns.get(found.get(i)).name().isEmpty()
                      ? letter + (i + 1)
                      : columns.get(found.get(i)).name())
          .toList();
    }

    private List<Integer> item(String option, String item) {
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
        Pattern glob = Pattern.compile(Names.glob(item).pattern(), Pattern.CASE_INSENSITIVE);
        found = inOrder(where(column -> glob.matcher(column.name()).matches()));
      }
      if (found.isEmpty()) {
        throw new BadInput(
            "%s has no column \"%s\", which %s names. %s", path, item, option, available());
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
        found =
            where(
                c ->
                    c.names()
                        .anyMatch(
                            n ->
                                Names.key(n).equals(key)
                                    || Names.key(Names.withoutUnit(n)).equals(key)));
      }
      if (found.size() > 1
          && found.stream()
              .allMatch(
                  j ->
                      Names.key(Names.withoutUnit(columns.get(j).name()))
                          .equals(Names.key(Names.withoutUnit(name))))) {
        throw new BadInput(
            "%s has several columns named \"%s\": %s. Choose by number.",
            path, name, Names.list(found.stream().map(this::label).toList()));
      }
      return found;
    }

    /** Puts names such as u2, u1 in the order of their numbers. Others keep the file's. */
    private List<Integer> inOrder(List<Integer> found) {
      Function<Integer, String> key = j -> Names.key(Names.withoutUnit(columns.get(j).name()));
      boolean numbered =
          found.stream().map(key).map(name -> name.replaceAll("\\d+$", "")).distinct().count() == 1;
      return numbered
          ? found.stream().sorted(Comparator.comparing(key, Names.NATURAL_ORDER)).toList()
          : found;
    }

    private List<Integer> where(Predicate<Column> test) {
      return IntStream.range(0, columns.size())
          .filter(j -> test.test(columns.get(j)))
          .boxed()
          .toList();
    }

    private String label(int column) {
      String name = columns.get(column).name();
      return (column + 1) + (name.isEmpty() ? "" : " (" + name + ")");
    }

    private String available() {
      return columns.stream().allMatch(column -> column.name().isEmpty())
          ? "It has " + columns.size() + " columns, without names."
          : "Its columns are "
              + Names.list(IntStream.range(0, columns.size()).mapToObj(this::label).toList())
              + ".";
    }
  }
}
