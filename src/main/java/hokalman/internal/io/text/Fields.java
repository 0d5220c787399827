package hokalman.internal.io.text;

import hokalman.internal.io.storage.Limits;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.lang3.StringUtils;

/**
 * The cells of one line. CSV libraries do not split at runs of blanks. Commons Text does, but takes
 * twice as long, and does not tell of a quotation mark that is left open.
 *
 * @param open whether a quoted cell goes on beyond the line
 */
record Fields(List<String> cells, boolean open) {
  /** The separator that stands for any run of blanks and tabs. */
  static final char BLANKS = ' ';

  /** The cells of a line, less any empty ones at its end. */
  static List<String> split(String line, char separator) {
    Fields fields = of(line, separator);
    return List.copyOf(fields.cells.subList(0, fields.filled()));
  }

  static Fields of(String line, char separator) {
    List<String> cells = new ArrayList<>();
    boolean open = false;
    for (int at = 0; at <= line.length() && cells.size() <= Limits.MAX_CHANNELS; ) {
      int from = skipBlanks(line, at, separator);
      if (separator == BLANKS && (from == line.length() || (at > 0 && isRemark(line, from)))) {
        break;
      }
      boolean quoted = from < line.length() && line.charAt(from) == '"';
      int quote = quoted ? closingQuote(line, from + 1) : -1;
      open |= quoted && quote < 0;
      int to = nextSeparator(line, Math.max(from, quote), separator);
      at = to + 1;
      while (to > from && Cells.isBlank(line.charAt(to - 1))) {
        to--;
      }
      cells.add(
          quoted && quote == to - 1
              ? StringUtils.strip(line.substring(from + 1, quote), " ").replace("\"\"", "\"")
              : line.substring(from, to));
    }
    return new Fields(cells, open);
  }

  /** The number of cells up to the last that is not empty. */
  int filled() {
    int filled = cells.size();
    while (filled > 0 && cells.get(filled - 1).isEmpty()) {
      filled--;
    }
    return filled;
  }

  private static boolean isRemark(String line, int at) {
    return line.startsWith("# ", at) || line.startsWith("% ", at);
  }

  private static int skipBlanks(String line, int from, char separator) {
    int at = from;
    while (at < line.length()
        && Cells.isBlank(line.charAt(at))
        && (separator == BLANKS || line.charAt(at) != separator)) {
      at++;
    }
    return at;
  }

  private static int nextSeparator(String line, int from, char separator) {
    int at = from;
    while (at < line.length()
        && (separator == BLANKS ? line.charAt(at) > ' ' : line.charAt(at) != separator)) {
      at++;
    }
    return at;
  }

  private static int closingQuote(String line, int from) {
    int at = line.indexOf('"', from);
    while (at >= 0 && line.startsWith("\"\"", at)) {
      at = line.indexOf('"', at + 2);
    }
    return at;
  }
}
