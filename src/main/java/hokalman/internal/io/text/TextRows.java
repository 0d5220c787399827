package hokalman.internal.io.text;

import hokalman.internal.io.storage.InputFile;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Warnings;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A cursor over a table's rows, which passes over comments and empty rows. Throws {@link RowFault}.
 */
public final class TextRows implements AutoCloseable {
  private static final int MAX_LINES_IN_A_CELL = 100;

  private final TextTable table;
  private final Lines lines;
  private final int preamble;
  private final Fields fields;
  private final String path;
  private final Warnings warnings;
  private boolean metTotal;
  private @Nullable Instant origin;

  TextRows(TextTable table, InputFile file, long from, long to, Warnings warnings) {
    this.table = table;
    this.path = file.path();
    this.warnings = warnings;
    this.lines = new Lines(file, table.encoding(), from, to);
    this.preamble = from == 0 ? table.preamble() : 0;
    this.fields = new Fields(table.separator());
  }

  public boolean next() {
    for (String line = lines.next(); line != null; line = lines.next()) {
      if (lines.count() <= preamble || Cells.commentMark(line) > 0) {
        continue;
      }
      split(line);
      int filled = fields.filled();
      if (filled == 0 || isTotal(line)) {
        continue;
      }
      if (fields.count() < table.least() || filled > table.width()) {
        throw new RowFault(
            row(),
            ": \"%s\" has %d cells where the table has %d. Mend the row, or start it with # if it"
                + " is a note.",
            Cells.shown(line),
            filled,
            table.width());
      }
      return true;
    }
    return false;
  }

  /** The number of the present line, counted from the start of the range. */
  public long row() {
    return lines.count();
  }

  public String text(int column) {
    return fields.text(column);
  }

  /** A finite number. */
  public double number(int column) {
    double value = fields.number(column, table.mark());
    if (Double.isFinite(value)) {
      return value;
    }
    String cell = text(column);
    if (Double.isFinite(DecimalMark.EITHER.parse(cell))) {
      throw fault(
          column, "has another decimal mark than the rest of the table. Use one throughout");
    }
    throw fault(
        column,
        Cells.isMissing(cell) || Double.isInfinite(value)
            ? "is not a finite number. Fill it in, or cut the record in two there"
            : "is not a number. Mend the cell, or leave out the column");
  }

  /** A timestamp, in seconds after the table's first. */
  public double timestamp(int column) {
    if (origin == null) {
      origin = table.cells(column).findFirst().flatMap(this::instant).orElse(Instant.EPOCH);
    }
    Instant time =
        instant(text(column))
            .orElseThrow(() -> fault(column, "is not a time. Write it as 2026-01-31 23:59:59.5"));
    return (double) (time.getEpochSecond() - origin.getEpochSecond())
        + (time.getNano() - origin.getNano()) / 1e9;
  }

  @Override
  public void close() {
    lines.close();
  }

  private Optional<Instant> instant(String cell) {
    return Timestamps.parse(cell, table.dayFirst())
        .or(() -> Timestamps.parse(cell, !table.dayFirst()));
  }

  /** Splits a row, which goes on in the next lines if a quoted cell has line ends in it. */
  private void split(String line) {
    long first = row();
    String whole = line;
    while (!fields.split(whole)) {
      String more = lines.next();
      if (more == null
          || row() - first > MAX_LINES_IN_A_CELL
          || whole.length() > Lines.MAX_LENGTH) {
        throw new RowFault(first, ": a quotation mark is never closed. Mend the row.");
      }
      whole = whole + "\n" + more;
    }
  }

  private boolean isTotal(String line) {
    char first = line.charAt(line.charAt(0) == '"' && line.length() > 1 ? 1 : 0);
    if (!Character.isLetter(first) || !Cells.isTotal(text(0))) {
      return false;
    }
    if (!metTotal) {
      String label = Cells.shown(text(0));
      warnings.add(Concern.NOTE, "%s: its row \"%s\" is no sample, and was left out.", path, label);
    }
    metTotal = true;
    return true;
  }

  private RowFault fault(int column, String what) {
    String name = table.name(column);
    String cell = text(column);
    return new RowFault(
        row(),
        ", column %d%s: %s %s.",
        column + 1,
        name.isEmpty() ? "" : " (" + Cells.shown(name) + ")",
        cell.isEmpty() ? "an empty cell" : "\"" + Cells.shown(cell) + "\"",
        what);
  }
}
