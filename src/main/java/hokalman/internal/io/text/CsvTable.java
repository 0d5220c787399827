package hokalman.internal.io.text;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.Flushable;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.io.function.Uncheck;

/**
 * Writes a table in UTF-8. Numbers read back exactly. Text that a spreadsheet would run as a
 * formula gets an apostrophe in front, which this project's reader takes off again.
 */
public final class CsvTable implements Flushable {
  private final CsvWriter writer;
  private final int width;

  public CsvTable(OutputStream out, List<String> header) {
    writer = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(out);
    width = header.size();
    write(header.stream().map(CsvTable::inert).toList());
  }

  public void row(Object... cells) {
    write(Arrays.stream(cells).map(CsvTable::text).toList());
  }

  public void row(double[] cells) {
    write(Arrays.stream(cells).mapToObj(Double::toString).toList());
  }

  /** Must be called after the last row. Leaves the stream open. */
  @Override
  public void flush() {
    Uncheck.run(writer::flush);
  }

  private void write(List<String> cells) {
    if (cells.size() != width) {
      throw new IllegalArgumentException("%d cells under %d names".formatted(cells.size(), width));
    }
    writer.writeRecord(cells);
  }

  private static String text(Object cell) {
    return cell instanceof Number ? cell.toString() : inert(cell.toString());
  }

  /** The text that a cell was written from. */
  public static String original(String cell) {
    return Cells.name(cell);
  }

  private static String inert(String text) {
    return Cells.looksLikeFormula(text) ? "'" + text : text;
  }
}
