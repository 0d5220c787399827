package hokalman.internal.io.records;

import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Setting;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.unsafe.types.UTF8String;

/**
 * Spark's own rows as samples, which spares boxing every number. A row has the channels as doubles,
 * the time in seconds and the rollout; then, if it is from a file, its index there and that name.
 */
final class TableSamples extends Samples {
  private final String table;
  private final List<Serializable> names = new ArrayList<>();
  private final int width;
  private final Iterator<InternalRow> rows;
  private final boolean asStored;
  private UTF8String label = UTF8String.EMPTY_UTF8;
  private long index = -1;

  private TableSamples(
      String table, ColumnChoice choice, Iterator<InternalRow> rows, boolean asStored) {
    this.table = table;
    Stream.of(choice.inputs(), choice.outputs(), List.of(Setting.TIME, Setting.ROLLOUT))
        .forEach(names::addAll);
    this.width = choice.channels().size();
    this.rows = rows;
    this.asStored = asStored;
  }

  /** Rows {@code asStored} are in the order of their files, several of which may share a task. */
  static JavaRDD<Cutter.Item> cut(
      Dataset<Row> rows, String table, ColumnChoice choice, boolean asStored, int segmentValues) {
    return rows.queryExecution()
        .toRdd()
        .toJavaRDD()
        .mapPartitionsWithIndex(
            (part, cursor) -> {
              Samples samples = new TableSamples(table, choice, cursor, asStored);
              return new Cutter(part.toString(), choice, segmentValues, warnings -> samples)
                  .items();
            },
            false);
  }

  @Override
  boolean next(double[] channels) {
    if (!rows.hasNext()) {
      return false;
    }
    InternalRow cells = rows.next();
    for (int i = 0; i < width; i++) {
      channels[i] = number(cells, i);
    }
    if (cells.isNullAt(width + 1)) {
      throw fault(cells, width + 1, "null");
    }
    boolean sameRollout = cells.getUTF8String(width + 1).equals(label);
    if (!sameRollout) {
      label = cells.getUTF8String(width + 1).copy();
      rollout = label.toString();
    }
    double before = time;
    time = number(cells, width);
    if (asStored) {
      startsAfresh = cells.getLong(width + 2) != index + 1;
      index = cells.getLong(width + 2);
    }
    if (sameRollout && !startsAfresh && time < before) {
      throw new Assembly.Unsorted(table);
    }
    return true;
  }

  private double number(InternalRow cells, int column) {
    if (cells.isNullAt(column)) {
      throw fault(cells, column, column == width ? "null, or text that is no timestamp," : "null");
    } else if (!Double.isFinite(cells.getDouble(column))) {
      throw fault(cells, column, cells.getDouble(column));
    }
    return cells.getDouble(column);
  }

  private BadInput fault(InternalRow cells, int column, Object value) {
    String place =
        cells.numFields() > width + 2
            ? ", file " + cells.getUTF8String(width + 3) + ", row " + (cells.getLong(width + 2) + 1)
            : column == width || cells.isNullAt(width)
                ? ""
                : ", at " + cells.getDouble(width) + " s";
    return new BadInput(
        "%s%s, column %s: %s is not a usable value. Fill it in, or cut the record in two there.",
        table, place, names.get(column), value);
  }
}
