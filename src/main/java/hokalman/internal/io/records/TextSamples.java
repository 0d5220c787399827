package hokalman.internal.io.records;

import hokalman.internal.io.signals.Column;
import hokalman.internal.io.storage.InputFile;
import hokalman.internal.io.text.RowFault;
import hokalman.internal.io.text.TextRows;
import hokalman.internal.io.text.TextTable;
import hokalman.internal.problem.Warnings;
import java.util.List;

/** The rows of a text table, as samples. */
final class TextSamples extends Samples {
  private static final long MAX_BYTES = 128 << 20;

  private final TextRows rows;
  private final ColumnChoice choice;
  private final int[] columns;
  private final double secondsPerUnit;
  private final boolean timestamps;

  private TextSamples(TextTable table, TextRows rows, ColumnChoice choice, double secondsPerUnit) {
    this.rows = rows;
    this.choice = choice;
    this.columns = choice.channels().stream().mapToInt(Integer::intValue).toArray();
    this.secondsPerUnit = secondsPerUnit;
    this.timestamps = choice.time() >= 0 && table.hasTimestamps(choice.time());
  }

  static FilePlan plan(InputFile file, RecordRequest request) {
    String path = file.path();
    Warnings warnings = new Warnings();
    TextTable table = TextTable.of(file, warnings);
    List<Column> columns = Column.of(table);
    ColumnChoice choice = new ColumnChooser(path, columns, warnings).choose(request);
    int time = choice.time();
    double unit =
        time < 0
            ? 1
            : columns.get(time).secondsPerUnit(path, table.firstNumbers(time)[0], warnings);
    int width = choice.channels().size();
    long rows = Math.max(1, request.sizes().partition() / width);
    // The first stretch must hold all the lines above the numbers.
    long step = Math.max(Math.min(MAX_BYTES, rows * table.lineBytes()), 4 * table.preambleLength());
    step = table.encoding().splittable() ? step : file.size();
    double density = (table.encoding().gzip() ? 3.0 : 1.0) * width / table.lineBytes();
    var division = new FilePlan.Division(file.size(), step, density, false, false);
    FilePlan.Opener opener =
        (in, from, to, met) -> new TextSamples(table, table.rows(in, from, to, met), choice, unit);
    double dt = table.header().sampleTime();
    return new FilePlan(path, choice, dt, division, opener, warnings.list());
  }

  @Override
  boolean next(double[] channels) {
    if (!rows.next()) {
      rowsPassed = rows.row();
      return false;
    }
    row = rows.row();
    for (int i = 0; i < columns.length; i++) {
      channels[i] = rows.number(columns[i]);
    }
    if (choice.rollout() >= 0) {
      rollout = rows.text(choice.rollout());
      if (rollout.isEmpty()) {
        throw new RowFault(
            row, ", column %d: the rollout is not named. Fill it in.", choice.rollout() + 1);
      }
    }
    if (choice.time() >= 0) {
      time =
          timestamps ? rows.timestamp(choice.time()) : secondsPerUnit * rows.number(choice.time());
    }
    return true;
  }

  @Override
  public void close() {
    rows.close();
  }
}
