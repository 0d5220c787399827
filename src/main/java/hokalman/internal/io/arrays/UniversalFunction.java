package hokalman.internal.io.arrays;

import hokalman.internal.io.storage.InputFile;
import hokalman.internal.io.storage.Limits;
import hokalman.internal.io.text.Units;
import hokalman.internal.model.Motion;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * One dataset 58 or 58b of a universal file: a function of time or frequency at one point.
 *
 * @param type 1 for a time response, 4 for a frequency response, and so on
 * @param abscissa 17 for time, 18 for frequency, 0 if it is not stated, and so on
 * @param data its metadata has the start and the step of the abscissa, in seconds or hertz
 * @param measured what the response is, if the reference is a force
 */
record UniversalFunction(
    int type,
    int abscissa,
    String title,
    String response,
    String reference,
    Variable data,
    @Nullable Motion measured) {
  private static final int HEADER_LINES = 11;
  private static final int TIME = 17;
  private static final int FREQUENCY = 18;
  private static final String[] DIRECTIONS = {"", "X", "Y", "Z", "RX", "RY", "RZ"};

  /**
   * Fortran's fields may touch, so an exponent ends where the next number's digit and point are.
   */
  private static final Pattern NUMBER =
      Pattern.compile(
          "\\G\\s*([-+]?(?:\\d+\\.?\\d*|\\.\\d+))"
              + "(?:(?:[EeDd]([-+]?\\d{1,3}?)|([-+]\\d{3}))(?=\\d\\.|[^\\d.]|$))?");

  /**
   * The reason that it is neither a time response nor a frequency response, as words that follow
   * its name; empty if it is one.
   */
  Optional<String> objection() {
    // 25 is a finite impulse response. The others are spectra, coherences and the like.
    if (data.complex() ? type != 0 && type != 4 : type > 1 && type != 25) {
      return Optional.of(
          "is a %s function of type %d, not a %s."
              .formatted(
                  data.complex() ? "complex" : "real",
                  type,
                  data.complex() ? "frequency response (4)" : "time response (1 or 25)"));
    }
    boolean fits = abscissa <= 1 || abscissa == (data.complex() ? FREQUENCY : TIME);
    String over =
        abscissa == TIME
            ? "time"
            : abscissa == FREQUENCY ? "frequency" : "an abscissa of type " + abscissa;
    return fits
        ? Optional.empty()
        : Optional.of(
            "has %s values over %s.".formatted(data.complex() ? "complex" : "real", over));
  }

  /** Reads the dataset whose first line, {@code opening}, has just been read. */
  static UniversalFunction read(UniversalReader in, String opening) throws IOException {
    StringBuilder lines = new StringBuilder();
    for (int i = 0; i < HEADER_LINES; i++) {
      lines.append(in.requiredLine()).append('\n');
    }
    List<String> header = in.decoded(lines.toString());
    double[] form = numbers(header.get(6));
    if (form.length < 5 || form[1] < 0 || !Set.of(2.0, 4.0, 5.0, 6.0).contains(form[0])) {
      throw in.damaged("a dataset 58 does not give its data type, count and spacing");
    }
    boolean complex = form[0] >= 5;
    boolean even = form[2] != 0;
    int width = (complex ? 2 : 1) + (even ? 0 : 1);
    if (form[1] * width > (double) in.file().size()) {
      throw in.file().truncated();
    }
    Limits.requireMemory(in.file().path(), 2 * form[1] * width);
    int count = (int) form[1];
    double[] values = new double[count * width];
    if (opening.strip().startsWith("58b")) {
      readBinary(in, opening, form[0] == 4 || form[0] == 6, even ? 0 : width, values);
    } else {
      readText(in, values);
    }
    double origin = even || count == 0 ? form[3] : values[0];
    double step = even ? form[4] : spacing(values, width);
    IntStream places = IntStream.range(0, values.length).filter(i -> even || i % width != 0);
    double[] ordinates = places.mapToDouble(i -> values[i]).toArray();
    String ids = "%-80s".formatted(header.get(5));
    double[] type = numbers(ids.substring(0, 5));
    String response = point(ids, 31);
    // Record 8 has the abscissa's type in 10 columns, and its unit in the 20 after the first 47.
    String axis = "%-80s".formatted(header.get(7));

    String label = axis.substring(47).strip().replaceAll("[()\\[\\]]", "");
    int abscissa = abscissa(axis.substring(0, 10), label);
    double unit = unit(in.file(), complex, abscissa, label);
    var metadata =
        new Variable.Metadata(
            "",
            List.of(),
            List.of(),
            step > 0 ? unit * step : Double.NaN,
            unit * origin + 0.0,
            unevenPlaces(values, width, step, unit));
    return new UniversalFunction(
        type.length == 0 ? 0 : (int) type[0],
        abscissa,
        header.get(0).strip(),
        response,
        point(ids, 56),
        Variable.of(response, List.of(count), complex, ordinates).with(metadata),
        motion(header.get(8), header.get(9)));
  }

  /**
   * Records 9 and 10 begin with the types of the numerator and the denominator. Types 9 and 13 are
   * forces.
   */
  private static @Nullable Motion motion(String numerator, String denominator) {
    return switch (denominator.matches(" *(9|13) .*")
        ? StringUtils.left(numerator, 10).strip()
        : "") {
      case "8" -> Motion.DISPLACEMENT;
      case "11" -> Motion.VELOCITY;
      case "12" -> Motion.ACCELERATION;
      default -> null;
    };
  }

  /** The abscissas of complex values, if they are listed and have no step. */
  private static List<Double> unevenPlaces(double[] values, int width, double step, double unit) {
    return width < 3 || step > 0
        ? List.of()
        : IntStream.range(0, values.length / width)
            .mapToObj(k -> unit * values[k * width])
            .toList();
  }

  /**
   * The unit of the abscissa in seconds or hertz. It is 1 for any other kind of abscissa, which is
   * refused later.
   */
  private static double unit(InputFile file, boolean complex, int abscissa, String label) {
    Units units = complex ? Units.FREQUENCY : Units.TIME;
    return abscissa == 0 || abscissa == (complex ? FREQUENCY : TIME)
        ? units
            .in(label)
            .orElseGet(() -> units.stated(file.path(), List.of("(" + label + ")")).orElse(1))
        : 1;
  }

  private static int abscissa(String type, String label) {
    double[] stated = numbers(type);
    return stated.length > 0 && stated[0] > 1
        ? (int) stated[0]
        : Units.FREQUENCY.in(label).isPresent() ? FREQUENCY : 0;
  }

  /** Its name as a variable and in messages. */
  String name() {
    return response.isEmpty() ? title : response;
  }

  private static void readText(UniversalReader in, double[] values) throws IOException {
    for (int done = 0; done < values.length; ) {
      String line = in.requiredLine();
      if (UniversalReader.isDelimiter(line)) {
        throw in.damaged("a dataset ends after " + done + " of its " + values.length + " numbers");
      }
      Matcher number = NUMBER.matcher(line);
      int end = 0;
      while (done < values.length && number.find()) {
        values[done++] = value(number);
        end = number.end();
      }
      if (done < values.length && !line.substring(end).isBlank()) {
        throw in.damaged("\"" + line.substring(end).strip() + "\" is not a number");
      }
    }
  }

  /** With uneven spacing, every {@code width} numbers start with an abscissa. */
  private static void readBinary(
      UniversalReader in, String opening, boolean wide, int width, double[] values)
      throws IOException {
    double[] form = numbers(opening.substring(opening.indexOf('b') + 1));
    if (form.length < 4 || form[1] != 2) {
      throw in.damaged("its binary numbers are not stated to be IEEE 754");
    }
    ByteOrder order = form[0] == 2 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    // Writers disagree on whether an abscissa beside double precision is single.
    boolean narrowAbscissa = wide && width > 0 && form[3] < 8.0 * values.length;
    for (int i = 0; i < values.length; i++) {
      boolean single = !wide || (narrowAbscissa && i % width == 0);
      ByteBuffer bytes = ByteBuffer.wrap(in.bytes(single ? 4 : 8)).order(order);
      values[i] = single ? bytes.getFloat() : bytes.getDouble();
    }
  }

  /** The step of listed abscissas, or NaN if they are uneven. */
  private static double spacing(double[] values, int width) {
    int steps = values.length / width - 1;
    double step = steps < 1 ? Double.NaN : (values[steps * width] - values[0]) / steps;
    return IntStream.range(0, steps)
            .allMatch(k -> Math.abs(values[k * width] - values[0] - k * step) < 0.1 * step)
        ? step
        : Double.NaN;
  }

  /** Names a point by its entity, node and direction, which fill 24 columns. */
  private static String point(String ids, int from) {
    String entity = ids.substring(from, from + 10).strip();
    String node = ids.substring(from + 10, from + 20).strip();
    double[] code = numbers(ids.substring(from + 20, from + 24));
    int direction = code.length == 0 || Math.abs(code[0]) > 6 ? 0 : (int) code[0];
    String name =
        Stream.of(entity, node)
            .filter(part -> !part.isEmpty() && !part.equals("NONE") && !part.equals("0"))
            .collect(Collectors.joining(":"));
    return direction == 0
        ? name
        : name + (direction > 0 ? "+" : "-") + DIRECTIONS[Math.abs(direction)];
  }

  private static double[] numbers(String line) {
    return NUMBER.matcher(line).results().mapToDouble(UniversalFunction::value).toArray();
  }

  private static double value(java.util.regex.MatchResult number) {
    String exponent = number.group(2) != null ? number.group(2) : number.group(3);
    return Double.parseDouble(number.group(1) + (exponent == null ? "" : "e" + exponent));
  }
}
