package hokalman.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import hokalman.internal.assess.Bounds;
import hokalman.internal.io.run.RunFolder;
import hokalman.internal.io.text.CsvTable;
import hokalman.internal.paper.BoundsCheck;
import hokalman.internal.paper.Instance;
import hokalman.internal.paper.Reproduction;
import hokalman.internal.paper.Reproduction.Attempts;
import hokalman.internal.paper.Reproduction.Point;
import hokalman.internal.paper.Reproduction.TableLine;
import hokalman.internal.report.Axis;
import hokalman.internal.report.Chart;
import hokalman.internal.report.Series;
import hokalman.internal.report.Series.Marker;
import java.io.OutputStream;
import java.util.List;

/** The tables and the plots of the paper's experiments. */
final class ReproductionFiles {
  /** What a plot shows of some attempts. */
  private enum Measure {
    TIME("time", "Time (s)"),
    ERROR("error", "Normalized H∞ error");

    private final String file;
    private final String axis;

    Measure(String file, String axis) {
      this.file = file;
      this.axis = axis;
    }

    double of(Attempts attempts) {
      return this == TIME ? attempts.seconds() : attempts.hinfError();
    }
  }

  private ReproductionFiles() {}

  static void write(RunFolder folder, Reproduction results) {
    folder.write("table.csv", out -> table(out, results.table()));
    folder.write("bounds.csv", out -> bounds(out, results.table()));
    folder.write("oversampling.csv", out -> sweep(out, "oversampling", results.oversampling()));
    folder.write("power.csv", out -> sweep(out, "power_iterations", results.power()));
    String swept = "Example " + results.sweptExample();
    for (Measure measure : Measure.values()) {
      plot(folder, "table", measure, examples(results.table(), measure));
      plot(
          folder,
          "oversampling",
          measure,
          sweep(swept + ", q = 1", "Oversampling l", results.oversampling(), measure));
      plot(
          folder,
          "power",
          measure,
          sweep(swept + ", l = 10", "Power iterations q", results.power(), measure));
    }
  }

  private static void table(OutputStream out, List<TableLine> rows) {
    CsvTable table =
        new CsvTable(
            out,
            List.of(
                "example",
                "order",
                "inputs",
                "outputs",
                "horizon",
                "hankel_rows",
                "hankel_columns",
                "deterministic_status",
                "deterministic_seconds",
                "deterministic_hinf_error",
                "deterministic_unstable",
                "stochastic_seconds",
                "stochastic_hinf_error",
                "stochastic_unstable",
                "defaults_seconds",
                "defaults_hinf_error",
                "defaults_unstable",
                "defaults_order"));
    for (TableLine row : rows) {
      boolean ran = !row.exact().all().isEmpty();
      table.row(
          row.example(),
          row.size().order(),
          row.size().inputs(),
          row.size().outputs(),
          row.size().horizon(),
          row.shape().rows(),
          row.shape().columns(),
          row.exactStatus(),
          ran ? row.exact().seconds() : "",
          ran ? row.exact().hinfError() : "",
          ran ? row.exact().unstable() : "",
          row.paper().seconds(),
          row.paper().hinfError(),
          row.paper().unstable(),
          row.defaults().seconds(),
          row.defaults().hinfError(),
          row.defaults().unstable(),
          row.defaults().all().get(0).order());
    }
    table.flush();
  }

  private static void bounds(OutputStream out, List<TableLine> rows) {
    CsvTable table =
        new CsvTable(
            out,
            List.of(
                "example",
                "bound",
                "quantity",
                "value",
                "true_error",
                "condition_holds",
                "condition"));
    for (TableLine row : rows) {
      for (BoundsCheck.Measured each : row.bounds()) {
        Bounds.Bound bound = each.bound();
        table.row(
            row.example(),
            bound.name(),
            bound.quantity(),
            bound.value(),
            each.actual(),
            bound.holds(),
            bound.condition());
      }
    }
    table.flush();
  }

  private static void sweep(OutputStream out, String setting, List<Point> points) {
    CsvTable table =
        new CsvTable(out, List.of(setting, "trial", "seconds", "hinf_error", "stable"));
    for (Point point : points) {
      List<Instance.Attempt> attempts = point.attempts().all();
      for (int i = 0; i < attempts.size(); i++) {
        table.row(
            point.value(),
            i + 1,
            attempts.get(i).seconds(),
            attempts.get(i).hinfError(),
            attempts.get(i).stable());
      }
    }
    table.flush();
  }

  private static Chart examples(List<TableLine> rows, Measure measure) {
    double[] numbers = rows.stream().mapToDouble(TableLine::example).toArray();
    return new Chart("The paper's examples", Axis.whole("Example"), Axis.log(measure.axis))
        .add(
            Series.line(
                    "Deterministic",
                    numbers,
                    rows.stream().map(TableLine::exact).mapToDouble(measure::of).toArray())
                .with(Marker.SQUARE))
        .add(
            Series.line(
                    "Stochastic, q = 0",
                    numbers,
                    rows.stream().map(TableLine::paper).mapToDouble(measure::of).toArray())
                .with(Marker.DOT))
        .add(
            Series.line(
                    "Defaults",
                    numbers,
                    rows.stream().map(TableLine::defaults).mapToDouble(measure::of).toArray())
                .with(Marker.DOT));
  }

  private static Chart sweep(String title, String setting, List<Point> points, Measure measure) {
    double[] each =
        points.stream()
            .flatMapToDouble(
                point -> point.attempts().all().stream().mapToDouble(attempt -> point.value()))
            .toArray();
    double[] values =
        points.stream()
            .flatMap(point -> point.attempts().all().stream())
            .mapToDouble(attempt -> measure.of(new Attempts(List.of(attempt))))
            .toArray();
    // One pole near the unit circle makes a trial's error a hundred times the others'.
    Axis axis = measure == Measure.ERROR ? Axis.log(measure.axis) : Axis.linear(measure.axis);
    return new Chart(title, Axis.whole(setting), axis)
        .add(
            Series.line(
                "Mean",
                points.stream().mapToDouble(Point::value).toArray(),
                points.stream().map(Point::attempts).mapToDouble(measure::of).toArray()))
        .add(Series.points("Trials", each, values));
  }

  private static void plot(RunFolder folder, String name, Measure measure, Chart chart) {
    folder.write(
        name + "-" + measure.file + ".svg",
        out -> out.write(chart.size(480, 320).svg().getBytes(UTF_8)));
  }
}
