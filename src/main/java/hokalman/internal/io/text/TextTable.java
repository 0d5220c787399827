package hokalman.internal.io.text;

import hokalman.internal.io.storage.InputFile;
import hokalman.internal.problem.Warnings;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * The layout of a text table, as its first lines show it.
 *
 * @param preamble the number of lines above the first row of numbers
 * @param preambleLength the characters in those lines
 * @param least the fewest cells that a row may have
 * @param firstRows the cells of the first few rows
 * @param dayFirst whether 01/02/2026 is in February
 * @param lineBytes the usual length of a row
 */
public record TextTable(
    Encoding encoding,
    char separator,
    DecimalMark mark,
    int preamble,
    long preambleLength,
    int least,
    int width,
    Header header,
    List<List<String>> firstRows,
    boolean dayFirst,
    int lineBytes)
    implements Serializable {

  public static TextTable of(InputFile file, Warnings warnings) {
    return new TableProbe(file, warnings).table();
  }

  /** The rows that start in a range of bytes, which must be all unless the file is splittable. */
  public TextRows rows(InputFile file, long from, long to, Warnings warnings) {
    return new TextRows(this, file, from, to, warnings);
  }

  public String name(int column) {
    return header.rows().isEmpty() ? "" : header.above(column).get(0);
  }

  /** A column's first numbers, with NaN for any other cell. */
  public double[] firstNumbers(int column) {
    return cells(column).mapToDouble(mark::parse).toArray();
  }

  public boolean hasTimestamps(int column) {
    return cells(column).limit(1).anyMatch(Timestamps::isOne);
  }

  /** Whether a column has a name or any text in its first cells. */
  public boolean hasContent(int column) {
    return !name(column).isEmpty() || cells(column).anyMatch(cell -> !cell.isEmpty());
  }

  /** Whether a column has numbers, even faulty ones, and not labels or nothing. */
  public boolean hasNumbers(int column) {
    return Arrays.stream(firstNumbers(column)).anyMatch(value -> !Double.isNaN(value))
        || cells(column).anyMatch(Cells::isFaultyNumber);
  }

  Stream<String> cells(int column) {
    return firstRows.stream().map(row -> Cells.at(row, column));
  }
}
