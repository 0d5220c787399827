package hokalman.internal.io;

import hokalman.internal.io.format.InputFile;
import hokalman.internal.io.text.RowFault;
import hokalman.internal.io.text.TextRows;
import hokalman.internal.io.text.TextTable;
import java.util.ArrayList;
import java.util.List;

/** The rows of a text table that start in a range of its bytes. */
record TextPart(
    String path, TextTable table, Selection selection, double secondsPerUnit, long from, long to)
    implements FilePlan.Part {
  private static final long MAX_BYTES = 128 << 20;

  static FilePlan plan(InputFile file, RecordRequest request) {
    TextTable table = TextTable.of(file);
    List<String> remarks = new ArrayList<>(table.remarks());
    List<Column> columns = Column.of(table);
    Selection selection = Selection.of(file.path(), columns, request, remarks);
    int time = selection.time();
    double unit =
        time < 0
            ? 1
            : columns.get(time).secondsPerUnit(file.path(), table.firstNumbers(time)[0], remarks);
    // The first part must hold all the lines above the numbers.
    long rows = Math.max(1, request.sizes().partition() / selection.channels().size());
    long step = Math.max(Math.min(MAX_BYTES, rows * table.lineBytes()), 4 * table.preambleLength());
    step = table.encoding().splittable() ? step : file.size();
    List<FilePlan.Part> parts = new ArrayList<>();
    for (long from = 0; from < file.size(); from += step) {
      parts.add(
          new TextPart(
              file.path(), table, selection, unit, from, Math.min(file.size(), from + step)));
    }
    return new FilePlan(file.path(), selection, table.header().sampleTime(), parts, remarks);
  }

  @Override
  public long values() {
    return (to - from)
        * (table.encoding().gzip() ? 3 : 1)
        / table.lineBytes()
        * selection.channels().size();
  }

  @Override
  public boolean isCheap() {
    return false;
  }

  @Override
  public Rows open(Storage storage) {
    TextRows rows = table.rows(storage.file(path), from, to);
    int[] columns = selection.channels().stream().mapToInt(Integer::intValue).toArray();
    int time = selection.time();
    boolean timestamps = time >= 0 && table.hasTimestamps(time);
    return new Rows() {
      @Override
      public boolean next(double[] channels) {
        if (!rows.next()) {
          return false;
        }
        for (int i = 0; i < columns.length; i++) {
          channels[i] = rows.number(columns[i]);
        }
        return true;
      }

      @Override
      public String rollout() {
        String label = selection.rollout() < 0 ? "" : rows.text(selection.rollout());
        if (selection.rollout() >= 0 && label.isEmpty()) {
          throw new RowFault(
              row(), ", column %d: the rollout is not named. Fill it in.", selection.rollout() + 1);
        }
        return label;
      }

      @Override
      public double time() {
        return time < 0
            ? Double.NaN
            : timestamps ? rows.timestamp(time) : secondsPerUnit * rows.number(time);
      }

      @Override
      public long row() {
        return rows.row();
      }

      @Override
      public long rowsPassed() {
        return rows.row();
      }

      @Override
      public List<String> remarks() {
        return rows.remarks().stream().map(remark -> path + ": " + remark).toList();
      }

      @Override
      public void close() {
        rows.close();
      }
    };
  }
}
