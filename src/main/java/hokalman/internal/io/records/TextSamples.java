package hokalman.internal.io.records;

import hokalman.internal.io.signals.Column;
import hokalman.internal.io.signals.Hole.Defect;
import hokalman.internal.io.signals.Repairs;
import hokalman.internal.io.storage.InputFile;
import hokalman.internal.io.text.RowFault;
import hokalman.internal.io.text.TextRows;
import hokalman.internal.io.text.TextTable;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Warnings;
import java.util.Arrays;
import java.util.List;

/** The rows of a text table, as samples. */
final class TextSamples extends Samples {
  private static final long MAX_BYTES = 128 << 20;

  private static final Phrase CURE =
      Phrase.of("Mend it, or give %s to cut the record there.", Repairs.SKIP);

  private final TextRows rows;
  private final ColumnChoice choice;
  private final int[] columns;
  private final double secondsPerUnit;
  private final boolean timestamps;
  private final boolean strict;
  private final boolean endsTheFile;

  /** Whether the cursor is at a row that is still to be given, after the empty ones before it. */
  private boolean waiting;

  private boolean ended;
  private long emptyRows;
  private long nextEmptyRow;

  private TextSamples(
      TextTable table,
      TextRows rows,
      ColumnChoice choice,
      double secondsPerUnit,
      boolean strict,
      boolean endsTheFile) {
    this.rows = rows;
    this.choice = choice;
    this.columns = choice.channels().stream().mapToInt(Integer::intValue).toArray();
    this.secondsPerUnit = secondsPerUnit;
    this.timestamps = choice.time() >= 0 && table.hasTimestamps(choice.time());
    this.strict = strict;
    this.endsTheFile = endsTheFile;
  }

  static FilePlan plan(InputFile file, RecordRequest request) {
    String path = file.path();
    Warnings warnings = new Warnings();
    TextTable table = TextTable.of(file, warnings);
    List<Column> columns = Column.of(table);
    ColumnChoice choice = new ColumnChooser(path, columns, "", warnings).choose(request);
    int time = choice.time();
    double unit =
        time < 0
            ? 1
            : columns
                .get(time)
                .secondsPerUnit(
                    path,
                    Arrays.stream(table.firstNumbers(time))
                        .filter(Double::isFinite)
                        .findFirst()
                        .orElse(0),
                    warnings);
    int width = choice.channels().size();
    long rows = Math.max(1, request.sizes().partition() / width);
    // The first stretch must hold all the lines above the numbers.
    long step = Math.max(Math.min(MAX_BYTES, rows * table.lineBytes()), 4 * table.preambleLength());
    step = table.encoding().splittable() ? step : file.size();
    double density = (table.encoding().gzip() ? 3.0 : 1.0) * width / table.lineBytes();
    var division = new FilePlan.Division(file.size(), step, density, false, false);
    boolean strict = request.repairs().refusesAtOnce();
    FilePlan.Opener opener =
        (in, from, to, met) ->
            new TextSamples(
                table, table.rows(in, from, to, met), choice, unit, strict, to >= in.size());
    double dt =
        table
            .header()
            .timing()
            .sampleTime(path, time >= 0 || request.options().dt() != null, warnings);
    Locator locator = new Locator(path, "line", time < 0 ? null : table.origin(time).orElse(null));
    return new FilePlan(new FilePlan.Cover(locator, dt, warnings.list()), choice, division, opener);
  }

  @Override
  boolean next(double[] channels) {
    if (!waiting && !ended) {
      waiting = rows.next();
      ended = !waiting;
      rowsPassed = rows.row();
      // A time column shows for itself whether a sample is lost.
      boolean idle =
          choice.time() >= 0
              || (ended && (endsTheFile || (choice.rollout() >= 0 && rollout.isEmpty())));
      emptyRows = idle ? 0 : rows.emptyRows();
      nextEmptyRow = rows.firstEmptyRow();
      if (emptyRows > 0 && waiting && choice.rollout() >= 0 && rollout.isEmpty()) {
        rollout = rows.text(choice.rollout());
      }
    }
    if (emptyRows > 0) {
      emptyRows--;
      row = nextEmptyRow++;
      Arrays.fill(channels, lack(Defect.EMPTY_ROW, -1, ""));
    } else if (waiting) {
      waiting = false;
      row = rows.row();
      read(channels);
    } else {
      return false;
    }
    return true;
  }

  private void read(double[] channels) {
    String label = choice.rollout() < 0 ? "" : rows.text(choice.rollout());
    if (!rows.isWhole() || (choice.rollout() >= 0 && label.isEmpty())) {
      if (strict) {
        throw rows.isWhole()
            ? new RowFault(
                row, ", column %d: the rollout is not named. %s", choice.rollout() + 1, CURE)
            : rows.misfit(CURE);
      }
      boolean placed = choice.time() < 0 && (choice.rollout() < 0 || !rollout.isEmpty());
      Arrays.fill(channels, lack(placed ? Defect.NO_NUMBER : Defect.STRAY_ROW, -1, ""));
      return;
    }
    for (int i = 0; i < columns.length; i++) {
      channels[i] = checked(rows.number(columns[i]), columns[i], i);
    }
    rollout = label;
    if (choice.time() >= 0) {
      time =
          checked(
              timestamps
                  ? rows.timestamp(choice.time())
                  : secondsPerUnit * rows.number(choice.time()),
              choice.time(),
              -1);
    }
  }

  /** {@code channel} is -1 for the time. */
  private double checked(double value, int column, int channel) {
    if (Double.isFinite(value)) {
      return value;
    }
    if (strict) {
      throw rows.fault(column, CURE);
    }
    return lack(channel < 0 ? Defect.STRAY_ROW : Defect.NO_NUMBER, channel, rows.shown(column));
  }

  @Override
  public void close() {
    rows.close();
  }
}
