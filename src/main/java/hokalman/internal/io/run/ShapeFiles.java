package hokalman.internal.io.run;

import static java.nio.charset.StandardCharsets.US_ASCII;

import hokalman.internal.io.text.CsvTable;
import hokalman.internal.model.Pole;
import hokalman.internal.model.ShapeTable;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The mode shapes as a universal file, and their table of MACs. */
public final class ShapeFiles {
  /**
   * A point's name as the reader of universal files gives it: any entity, the node, and any
   * direction.
   */
  private static final Pattern POINT =
      Pattern.compile("(?:.*:)?([1-9]\\d{0,8})(?:([-+])(R?[XYZ]))?");

  private static final List<String> AXES = List.of("X", "Y", "Z", "RX", "RY", "RZ");
  private static final int Z = 2;
  private static final int NUMBERS_IN_A_LINE = 6;

  /** A degree of freedom. */
  private record Place(int node, int axis, int sign) {}

  private ShapeFiles() {}

  /** A row and a column for each mode, headed by its frequency. */
  public static void writeMac(OutputStream out, ShapeTable table) {
    List<Pole> modes = table.modes();
    CsvTable csv =
        new CsvTable(
            out,
            Stream.concat(
                    Stream.of("frequency_hz"),
                    modes.stream().map(mode -> Double.toString(mode.frequency())))
                .toList());
    for (int k = 0; k < modes.size(); k++) {
      int row = k;
      csv.row(
          IntStream.range(-1, modes.size())
              .mapToDouble(other -> other < 0 ? modes.get(row).frequency() : table.mac(row, other))
              .toArray());
    }
    csv.flush();
  }

  /**
   * A dataset 55 for each mode: a normal mode with complex displacements. Its modal mass is 1, or 0
   * if it is not scaled.
   */
  public static void writeUniversal(OutputStream out, ShapeTable table) throws IOException {
    List<Place> places = places(table.points());
    int axes = places.stream().anyMatch(place -> place.axis > Z) ? 6 : 3;
    for (int k = 0; k < table.modes().size(); k++) {
      Pole mode = table.modes().get(k);
      StringBuilder text = new StringBuilder("    -1\n    55\n");
      text.append("Mode ").append(k + 1).append("\nhokalman\nNONE\nNONE\nNONE\n");
      // A structure, a normal mode, a vector of 3 or 6, displacement, complex.
      line(text, "%10d", 1, 2, axes == 3 ? 2 : 3, 8, 5, axes);
      line(text, "%10d", 2, 4, 1, k + 1);
      line(text, "%13.5E", mode.frequency(), table.scaled() ? 1.0 : 0.0, mode.damping(), 0.0);
      Map<Integer, double[]> nodes = new TreeMap<>();
      for (int i = 0; i < places.size(); i++) {
        Place place = places.get(i);
        double[] values = nodes.computeIfAbsent(place.node, node -> new double[2 * axes]);
        values[2 * place.axis] = place.sign * table.shapes().get(k).get(i, 0);
        values[2 * place.axis + 1] = place.sign * table.shapes().get(k).get(i, 1);
      }
      nodes.forEach(
          (node, values) -> {
            line(text, "%10d", node);
            for (int from = 0; from < values.length; from += NUMBERS_IN_A_LINE) {
              line(
                  text,
                  "%13.5E",
                  Arrays.stream(values, from, from + NUMBERS_IN_A_LINE).boxed().toArray());
            }
          });
      out.write(text.append("    -1\n").toString().getBytes(US_ASCII));
    }
  }

  /**
   * The nodes and directions in the names, if each names its own. Otherwise the points are
   * numbered, and move along Z.
   */
  private static List<Place> places(List<String> names) {
    List<Place> named =
        names.stream()
            .map(POINT::matcher)
            .filter(Matcher::matches)
            .map(
                name ->
                    new Place(
                        Integer.parseInt(name.group(1)),
                        name.group(3) == null ? Z : AXES.indexOf(name.group(3)),
                        "-".equals(name.group(2)) ? -1 : 1))
            .toList();
    return named.stream().map(place -> List.of(place.node, place.axis)).distinct().count()
            == names.size()
        ? named
        : IntStream.rangeClosed(1, names.size()).mapToObj(node -> new Place(node, Z, 1)).toList();
  }

  private static void line(StringBuilder text, String format, Object... values) {
    Stream.of(values).forEach(value -> text.append(String.format(Locale.ROOT, format, value)));
    text.append('\n');
  }
}
