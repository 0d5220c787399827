package hokalman.internal.io.signals;

import hokalman.internal.io.storage.Names;
import hokalman.internal.io.text.TextTable;
import hokalman.internal.io.text.TimeUnits;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import java.util.List;
import java.util.OptionalDouble;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A column of a table, or a channel of an array.
 *
 * @param name empty if the file gives none
 * @param aliases what else it answers to: other header rows, or the array that holds it
 * @param timestamps whether it holds dates or times of day
 * @param rising whether its first values rise, or have not been looked at
 * @param signal whether it may be a measured signal: numbers, and as many as any other has
 */
public record Column(
    String name, List<String> aliases, boolean timestamps, boolean rising, boolean signal) {
  private static final Pattern TIME =
      Pattern.compile(
          "(t|time|times|zeit|temps|tiempo|timestamp|elapsed(time)?|(time)?(in)?seconds?)"
              + "(s|sec|ms|us|μs|ns|min|h)?");
  private static final Pattern INDEX =
      Pattern.compile(
          "k|n|i|lag|index|sample|step|unnamed0|sequence|(sample|scan|record)?(no|nr|number)|record|scan");

  /** What may stand under a name and give its unit. A note that ends in a unit does not. */
  private static final Pattern UNIT =
      Pattern.compile("(?i)((t|time|zeit|in|units?)[\\W_]+)?\\W*\\p{L}+\\W*");

  public static List<Column> of(TextTable table) {
    return IntStream.range(0, table.width()).mapToObj(j -> of(table, j)).toList();
  }

  private static Column of(TextTable table, int j) {
    double[] first = table.firstNumbers(j);
    boolean rising = IntStream.range(1, first.length).allMatch(k -> first[k] > first[k - 1]);
    List<String> others = table.header().above(j).stream().skip(1).toList();
    return new Column(table.name(j), others, table.hasTimestamps(j), rising, table.hasNumbers(j));
  }

  public Stream<String> names() {
    return Stream.concat(Stream.of(name), aliases.stream()).filter(text -> !text.isEmpty());
  }

  /** A T may be a temperature, and "temps" several, so those must also rise. */
  public boolean isTime() {
    String key = Names.stem(name);
    // Instruments call their time axis X, or give it nothing but its unit.
    boolean abscissa =
        key.equals("xvalue")
            || (key.matches("x(axis)?") && unit().isPresent())
            || aliases.stream().anyMatch(alias -> alias.matches("(?i)seconds?"));
    return timestamps
        || (abscissa && rising)
        || (TIME.matcher(key).matches() && (rising || key.startsWith("time") || name.equals("t")));
  }

  public boolean isIndex() {
    return rising
        && (INDEX.matcher(Names.key(name)).matches()
            || aliases.stream().anyMatch("sequence"::equalsIgnoreCase));
  }

  private OptionalDouble unit() {
    Stream<String> below = aliases.stream().filter(UNIT.asMatchPredicate());
    return Stream.concat(Stream.of(name), below)
        .map(TimeUnits::seconds)
        .flatMapToDouble(OptionalDouble::stream)
        .findFirst();
  }

  /** The seconds in one unit of this time column, whose first value is given. */
  public double secondsPerUnit(String path, double first, Warnings warnings) {
    OptionalDouble stated = unit();
    if (timestamps || stated.isPresent()) {
      return timestamps ? 1 : stated.getAsDouble();
    }
    if (first > 1e11) {
      String unit = first > 1e17 ? "nanoseconds" : first > 1e14 ? "microseconds" : "milliseconds";
      warnings.add(
          Concern.READING,
          "%s: its times are so large that they are taken as %s since 1970. If they are not, give"
              + " %s.",
          path,
          unit,
          Setting.DT);
      return TimeUnits.seconds(unit).orElseThrow();
    }
    if (first > 36_000 && first < 60_000 && Names.key(name).matches(".*(date|stamp).*")) {
      warnings.add(
          Concern.READING,
          "%s: its times are taken as seconds. If they are a spreadsheet's days, name the column"
              + " \"%s (days)\".",
          path,
          name);
    }
    return 1;
  }
}
