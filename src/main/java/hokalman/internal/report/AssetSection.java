package hokalman.internal.report;

import hokalman.internal.fleet.AssetSummary;
import hokalman.internal.fleet.History;
import hokalman.internal.gate.Gate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * The assets of a night or of a trend: a table of them all, and the first ones' modes over time.
 */
final class AssetSection {
  private static final int MOST_ROWS = 1000;
  private static final int MOST_TRACKS = 24;
  private static final int MOST_COVARIATES = 3;
  private static final int HEIGHT = 210;

  /** The standard errors on either side that hold 95%. */
  private static final double BAND = 1.96;

  private AssetSection() {}

  /** Columns that no asset has a figure for are left out. */
  static void table(Html html, List<AssetSummary> assets) {
    record Column(String head, Function<AssetSummary, String> cell) {}
    List<Column> columns =
        Stream.of(
                new Column("Asset", asset -> Text.clip(asset.name(), 80)),
                new Column(
                    "State",
                    asset ->
                        switch (asset.grade()) {
                          case GOOD -> "✓ quiet";
                          case CHECK -> "! look";
                          case BAD -> "✕ failed";
                        }),
                new Column("Members", asset -> Integer.toString(asset.members())),
                new Column(
                    "Rotor on a mode",
                    asset -> asset.spoiled() == 0 ? "" : Integer.toString(asset.spoiled())),
                new Column(
                    "Would see (%)",
                    asset ->
                        Double.isNaN(asset.detectable())
                            ? ""
                            : Text.fixed(100 * asset.detectable(), 2)),
                new Column("Findings", asset -> Text.clip(Gate.some(asset.findings()), 1000)))
            .filter(
                column ->
                    column.head.equals("Findings")
                        || assets.stream().anyMatch(asset -> !column.cell.apply(asset).isEmpty()))
            .toList();
    html.open("div", "assets")
        .table(
            columns.stream().map(Column::head).toList(),
            assets.stream()
                .limit(MOST_ROWS)
                .map(asset -> columns.stream().map(column -> column.cell.apply(asset)).toList()))
        .close("div");
  }

  static void charts(Html html, List<AssetSummary> assets) {
    if (assets.stream().allMatch(asset -> asset.modes().isEmpty())) {
      html.paragraph("No resonance is in many members. tracks.csv has any others.");
      return;
    }
    html.paragraph(
        "What is expected allows for the covariates, and the thin lines hold 95% of each estimate's"
            + " error. In a long series each point is a mean. tracks.csv has every point of every"
            + " track.");
    int room = MOST_TRACKS;
    for (AssetSummary asset : assets) {
      List<AssetSummary.Mode> modes = asset.modes().stream().limit(room).toList();
      if (!modes.isEmpty()) {
        html.element("h3", Text.clip(asset.name(), 80));
        asset.findings().stream()
            .limit(MOST_TRACKS)
            .forEach(finding -> html.paragraph(Text.clip(finding, 400)));
        modes.forEach(mode -> mode(html, mode, asset.unit()));
        covariates(html, asset);
      }
      room -= modes.size();
    }
  }

  /**
   * Beside a baseline, the two frequencies share their scale. Without one, the departure shows a
   * drift.
   */
  private static void mode(Html html, AssetSummary.Mode mode, String unit) {
    History now = mode.history();
    History before = mode.before();
    String title =
        "Track %d, %s %s".formatted(mode.track(), Text.number(mode.frequency(), 3), unit);
    Axis frequency = Axis.linear("Frequency (" + unit + ")");
    Chart damping =
        new Chart("Its damping", time(now), Axis.linear("Damping ratio").between(0, Double.NaN))
            .add(points(now, now.column(History.DAMPING), Series.Colour.BLUE));
    List<Chart> charts = new ArrayList<>();
    if (before != null) {
      Range both =
          Range.of(
              now.column(History.FREQUENCY),
              now.column(History.EXPECTED),
              before.column(History.FREQUENCY));
      frequency =
          frequency.between(both.low() - both.width() / 10, both.high() + both.width() / 10);
      charts.add(frequencies(title + ": the baseline", before, frequency, Series.Colour.GREY));
      damping.horizontal(
          "Baseline",
          StatUtils.percentile(before.column(History.DAMPING), 50),
          Series.Colour.GREEN);
    }
    String sensitivity =
        Double.isNaN(mode.detectable())
            ? ""
            : ", which would see " + Text.number(100 * mode.detectable(), 2) + "%";
    Chart own =
        frequencies(
            before == null ? title : "This run" + sensitivity, now, frequency, Series.Colour.BLUE);
    charts.add(
        Double.isNaN(mode.alarm())
            ? own
            : own.vertical("Alarm", mode.alarm(), Series.Colour.VERMILION));
    double[] departure = now.column(History.FREQUENCY);
    double[] expected = now.column(History.EXPECTED);
    Arrays.setAll(departure, k -> 100 * (departure[k] / expected[k] - 1));
    if (before == null && Arrays.stream(departure).anyMatch(Double::isFinite)) {
      charts.add(
          new Chart("Its departure from what is expected", time(now), Axis.linear("Shift (%)"))
              .add(points(now, departure, Series.Colour.BLUE))
              .horizontal("", 0, Series.Colour.GREEN));
    }
    charts.add(damping);
    html.grid(charts, HEIGHT);
  }

  private static Chart frequencies(String title, History history, Axis axis, Series.Colour colour) {
    Chart chart = new Chart(title, time(history), axis);
    double[] y = history.column(History.FREQUENCY);
    double[] errors = history.column(History.ERROR);
    for (double side : history.pooled() > 1 ? new double[0] : new double[] {-BAND, BAND}) {
      double[] edge =
          IntStream.range(0, y.length).mapToDouble(k -> y[k] + side * errors[k]).toArray();
      chart.add(
          Series.line("", history.times(), edge)
              .with(Series.Stroke.THIN)
              .with(Series.Colour.SILVER));
    }
    double[] expected = history.column(History.EXPECTED);
    chart.add(points(history, y, colour));
    return Arrays.stream(expected).anyMatch(Double::isFinite)
        ? chart.add(Series.line("Expected", history.times(), expected).with(Series.Colour.GREEN))
        : chart;
  }

  private static void covariates(Html html, AssetSummary asset) {
    History before = asset.before();
    List<Chart> charts = new ArrayList<>();
    for (int j = 0; j < Math.min(MOST_COVARIATES, asset.conditions().columns().length); j++) {
      String name = Text.name(asset.covariates().get(j));
      if (before != null) {
        charts.add(covariate(name + ": the baseline", before, j, Series.Colour.GREY));
      }
      charts.add(covariate(name, asset.conditions(), j, Series.Colour.ORANGE));
    }
    if (!charts.isEmpty()) {
      html.row(
          charts.stream()
              .map(chart -> chart.size(Html.WIDTH / Math.max(3, charts.size()), 160))
              .toArray(Chart[]::new));
    }
  }

  private static Chart covariate(String title, History history, int column, Series.Colour colour) {
    return new Chart(title, time(history), Axis.linear(""))
        .add(Series.line("Mean", history.times(), history.column(column)).with(colour));
  }

  private static Series points(History history, double[] values, Series.Colour colour) {
    return Series.points("Estimate", history.times(), values).with(colour);
  }

  private static Axis time(History history) {
    return history.dated() && history.times().length > 0
        ? new Axis(
            "UTC, from " + TimeTicks.at((long) history.times()[0]).toLocalDate(),
            Axis.Kind.TIME,
            Double.NaN,
            Double.NaN)
        : Axis.whole("Member");
  }
}
