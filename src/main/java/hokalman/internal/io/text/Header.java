package hokalman.internal.io.text;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What the lines above a table's numbers say.
 *
 * @param rows those with a cell for each column: the names first, then units and the like
 * @param sampleTime from a line such as "dt = 0.01" or "Sample rate: 1 kHz"; NaN without one
 */
public record Header(List<List<String>> rows, double sampleTime) implements Serializable {
  private static final Pattern UNIT =
      Pattern.compile(
          "[(\\[].*[)\\]]|.*[/°%²^].*|-|(?i:units?|secs?|seconds?|min|deg|degc|rad|rpm|bar|volts?)"
              + "|[mkµμunMc]?(s|m|g|V|N|Nm|Pa|Hz|W)|mA|K");
  private static final Pattern CHANNEL =
      Pattern.compile("(?i)[uy][\\W_]?\\d*|y\\d+.u\\d+|t|time.*");
  private static final Pattern TIMING =
      Pattern.compile(
          "(?i)(?<![\\w.])(?:(dt|delta[ _]?t|sampl(?:e|ing)[ _]?(?:time|period|interval))"
              + "|fs|sampl(?:e|ing)[ _]?(?:rate|frequency))\\s*(?:[(\\[](\\w+)[)\\]])?[\\s:=,;\"]+"
              + "(\\d+(?:[.,]\\d+)?(?:e[-+]?\\d+)?)[\\s,;\"]*([\\p{L}/]*)");

  static Header of(List<String> preamble, char separator, int width) {
    List<List<String>> plain = new ArrayList<>();
    List<List<String>> comments = new ArrayList<>();
    double sampleTime = Double.NaN;
    for (String line : preamble) {
      Matcher timing = TIMING.matcher(line);
      if (timing.find()) {
        sampleTime = seconds(timing);
        continue;
      }
      int mark = Cells.commentMark(line);
      cells(line.substring(mark), separator, width).ifPresent((mark > 0 ? comments : plain)::add);
    }
    List<List<String>> rows = plain.isEmpty() ? comments : plain;
    // Of equally likely rows, the one nearest the numbers has the names.
    Collections.reverse(rows);
    List<List<String>> nearest = new ArrayList<>(rows.subList(0, Math.min(4, rows.size())));
    nearest.sort(Comparator.comparingInt(Header::likelihood).reversed());
    return new Header(nearest, sampleTime);
  }

  /** A column's name and what else stands above it; empty where there is nothing. */
  public List<String> above(int column) {
    return rows.stream().map(row -> Cells.at(row, column)).toList();
  }

  /** Whether a row was taken for part of the header, though it has neither the names nor units. */
  boolean isUnexplained(List<String> row) {
    return rows.indexOf(row) > 0 && row.stream().noneMatch(cell -> UNIT.matcher(cell).matches());
  }

  int width() {
    return rows.isEmpty() ? 0 : rows.get(0).size();
  }

  private static Optional<List<String>> cells(String line, char separator, int width) {
    List<List<String>> readings = new ArrayList<>();
    readings.add(Fields.split(line, separator));
    readings.add(
        Fields.split(line.replaceAll(" ++(?=[(\\[])", Character.toString(0xa0)), Fields.BLANKS));
    readings.add(List.of(line.strip().split("\\s{2,}|\\t", -1)));
    readings.add(Fields.split(line, ','));
    Optional<List<String>> exact = readings.stream().filter(r -> r.size() == width).findFirst();
    // Columns at the right may be empty, or have no name.
    int cells = readings.get(0).size();
    boolean loose = separator != Fields.BLANKS && cells > 1 && 2 * cells > width;
    return (loose ? Optional.of(readings.get(0)) : exact)
        .filter(row -> row.stream().anyMatch(cell -> cell.chars().anyMatch(Character::isLetter)))
        .map(row -> row.stream().map(cell -> Cells.name(cell.replace((char) 0xa0, ' '))).toList());
  }

  private static int likelihood(List<String> row) {
    int score = 0;
    for (String cell : new HashSet<>(row)) {
      if (CHANNEL.matcher(cell).matches()) {
        score += 3;
      } else if (UNIT.matcher(cell).matches() && (cell.length() < 8 || cell.matches("[(\\[].*"))) {
        score -= 1;
      } else if (!cell.isEmpty() && Double.isNaN(DecimalMark.EITHER.parse(cell))) {
        score += 2;
      }
    }
    return score;
  }

  private static double seconds(Matcher timing) {
    if (DecimalMark.shownBy(timing.group(3)) == DecimalMark.EITHER
        && timing.group(3).contains(",")) {
      return Double.NaN;
    }
    double value = DecimalMark.EITHER.parse(timing.group(3));
    String unit = Objects.requireNonNullElse(timing.group(2), timing.group(4));
    double seconds =
        timing.group(1) != null
            ? value * (unit.isEmpty() ? 1 : TimeUnits.seconds(unit).orElse(Double.NaN))
            : switch (unit.toLowerCase(Locale.ROOT)) {
              case "", "hz", "s/s" -> 1 / value;
              case "khz", "ks/s" -> 1 / (1000 * value);
              default -> Double.NaN;
            };
    return seconds > 0 && Double.isFinite(seconds) ? seconds : Double.NaN;
  }
}
