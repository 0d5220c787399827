package hokalman.internal.io.records;

import hokalman.internal.io.signals.Column;
import hokalman.internal.io.signals.Hole;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Channels;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.Records;
import hokalman.internal.spark.Parts;
import java.util.List;
import java.util.stream.Stream;

/** Reads matrices that a program passes in, by the same rules as a file. */
public final class MatrixRecords extends SampleCursor {
  private final Matrix signals;

  private MatrixRecords(Matrix signals) {
    this.signals = signals;
  }

  /** One experiment, with a column for each sample, which is treated as a file's would be. */
  public static Records read(
      String name, Matrix u, Matrix y, RecordRequest request, Warnings warnings) {
    Channels names = Channels.numbered(u.rows(), y.rows());
    ColumnChoice choice = new ColumnChoice(List.of(), names.inputs(), names.outputs(), -1, -1);
    Matrix signals = Matrix.stack(List.of(u, y));
    if (request.columns().references() != null || request.columns().rpm() != null) {
      List<Column> columns =
          names.outputs().stream()
              .map(each -> new Column(each, List.of(), false, true, true))
              .toList();
      RecordColumns asked =
          new RecordColumns(null, null, ColumnChooser.NONE, null)
              .ambient(request.columns().references())
              .withRotor(request.columns().rpm());
      choice =
          new ColumnChooser(name, columns, "", warnings)
              .choose(RecordRequest.of(asked, request.options()));
      List<Integer> rows = choice.channels();
      signals = Matrix.of(rows.size(), y.columns(), (k, t) -> y.get(rows.get(k), t));
    }
    SampleCursor samples = new MatrixRecords(signals);
    Stream<Slicer.Item> items =
        Slicer.slice(
            "",
            RecordSource.named(name, "sample"),
            choice,
            request.sizes().segment(),
            met -> samples);
    return RecordAssembler.assemble(
        name, new Parts.Local<>(items.toList()), request.like(choice), warnings);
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
