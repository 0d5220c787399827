package hokalman.internal.io.responses;

import hokalman.internal.io.storage.Names;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Setting;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.regex.Pattern;

/** Pairs the real and the imaginary columns of a table of frequency responses. */
final class ComplexColumns {
  private static final Pattern REAL = part("re|real");
  private static final Pattern IMAGINARY = part("im|imag|imaginary");
  private static final Pattern POLAR =
      Pattern.compile("(?i).*(mag|phase|ampl|angle|\\babs|\\bdb\\b).*");
  private static final Pattern EDGES = Pattern.compile("^[\\s_.:-]+|[\\s_.:-]+$");

  private ComplexColumns() {}

  /**
   * The columns, each real part before its imaginary one: by their names, and else as they stand.
   */
  static List<Integer> paired(String path, List<Integer> columns, IntFunction<String> name) {
    List<Integer> imaginary = new ArrayList<>();
    List<Integer> real = new ArrayList<>();
    for (int j : columns) {
      (IMAGINARY.matcher(name.apply(j)).find() ? imaginary : real).add(j);
    }
    if (columns.size() % 2 != 0
        || real.stream().anyMatch(j -> POLAR.matcher(name.apply(j)).matches())) {
      throw new BadInput(
          "%s is not a table of frequency responses. It needs a column of hertz (or %s), and then"
              + " the real and the imaginary part of each response, not magnitude and phase.",
          path, Setting.DF);
    }
    if (imaginary.isEmpty()
        && real.stream().filter(j -> REAL.matcher(name.apply(j)).find()).count()
            <= real.size() / 2) {
      return columns;
    }
    List<Integer> paired = new ArrayList<>();
    for (int j : real) {
      Integer partner =
          imaginary.stream()
              .filter(k -> areAlike(name.apply(j), name.apply(k)))
              .findFirst()
              .or(
                  () ->
                      imaginary.stream()
                          .filter(k -> k == j + 1)
                          .filter(
                              k ->
                                  real.stream()
                                      .noneMatch(i -> areAlike(name.apply(i), name.apply(k))))
                          .findFirst())
              .orElseThrow(
                  () ->
                      new BadInput(
                          "%s, column %d (%s) has no imaginary part. Name the two parts of each"
                              + " response alike, such as 'H1 re' and 'H1 im'.",
                          path, j + 1, name.apply(j)));
      imaginary.remove(partner);
      paired.addAll(List.of(j, partner));
    }
    if (!imaginary.isEmpty()) {
      throw new BadInput(
          "%s, column %d (%s) has no real part. Add it, or leave the column out.",
          path, imaginary.get(0) + 1, name.apply(imaginary.get(0)));
    }
    return paired;
  }

  /** The name of the response whose real part a column is. */
  static String response(String column) {
    return EDGES.matcher(REAL.matcher(column).replaceFirst("")).replaceAll("");
  }

  private static boolean areAlike(String real, String imaginary) {
    return Names.key(response(real))
        .equals(Names.key(IMAGINARY.matcher(imaginary).replaceFirst("")));
  }

  private static Pattern part(String words) {
    return Pattern.compile("(?i)(?<!\\p{L})(" + words + ")(?!\\p{L})");
  }
}
