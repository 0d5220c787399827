package hokalman.internal.io.records;

import hokalman.internal.io.signals.Column;
import hokalman.internal.io.signals.Hole;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Channels;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.Records;
import java.util.ArrayList;
import java.util.List;

/** A caller's own arrays, as samples. */
public final class MatrixSamples extends Samples {
  private final Matrix signals;

  private MatrixSamples(Matrix signals) {
    this.signals = signals;
  }

  /** One experiment, with a column for each sample, which is treated as a file's would be. */
  public static Records read(
      String name, Matrix u, Matrix y, RecordRequest request, Warnings warnings) {
    Channels names = Channels.numbered(u.rows(), y.rows());
    ColumnChoice choice = new ColumnChoice(List.of(), names.inputs(), names.outputs(), -1, -1);
    if (request.columns().references() != null) {
      List<Column> columns =
          names.outputs().stream()
              .map(each -> new Column(each, List.of(), false, true, true))
              .toList();
      RecordColumns asked =
          new RecordColumns(null, null, ColumnChooser.NONE, null)
              .ambient(request.columns().references());
      choice =
          new ColumnChooser(name, columns, "", warnings)
              .choose(RecordRequest.of(asked, request.options()));
      List<Integer> rows = choice.channels();
      u = Matrix.of(choice.inputs().size(), y.columns(), (k, t) -> y.get(rows.get(k), t));
    }
    Samples samples = new MatrixSamples(Matrix.stack(List.of(u, y)));
    List<Cutter.Item> items = new ArrayList<>();
    try (Cutter cutter = new Cutter("", choice, request.sizes().segment(), met -> samples)) {
      cutter.items().forEach(items::add);
    }
    Assembly assembly = new Assembly(request.like(choice), warnings);
    assembly.addFile(
        new FilePlan.Cover(new Locator(name, "sample", null), Double.NaN, false, List.of()),
        Tally.of(items.iterator()));
    return Survey.local(
        assembly, items.stream().filter(Slice.class::isInstance).map(Slice.class::cast).toList());
  }

  @Override
  boolean next(double[] channels) {
    if (row == signals.columns()) {
      return false;
    }
    for (int i = 0; i < channels.length; i++) {
      double value = signals.get(i, (int) row);
      channels[i] =
          Double.isFinite(value) ? value : lack(Hole.Defect.NO_NUMBER, i, String.valueOf(value));
    }
    row++;
    return true;
  }
}
