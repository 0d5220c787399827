package hokalman.internal.report;

import hokalman.internal.assess.Assessment;
import hokalman.internal.assess.ModeTable.Line;
import hokalman.internal.assess.ModeTable.Row;
import hokalman.internal.model.Pole;
import hokalman.internal.report.Series.Colour;
import hokalman.internal.report.Series.Marker;
import hokalman.internal.report.Series.Stroke;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The poles, the mode table and the stabilization diagram. */
final class ModeSection {
  private static final int MOST_ROWS = 500;
  private static final int CIRCLE = 120;

  private final Assessment assessment;
  private final Axes axes;
  private final Responses responses;
  private final String frequencyLabel;

  private enum Mark {
    OTHER("Not consistent", Marker.RING, Colour.GREY),
    CONSISTENT("Consistent", Marker.DOT, Colour.BLUE),
    UNSTABLE("Not stable", Marker.CROSS, Colour.VERMILION);

    final String label;
    final Marker marker;
    final Colour colour;

    Mark(String label, Marker marker, Colour colour) {
      this.label = label;
      this.marker = marker;
      this.colour = colour;
    }

    static Mark of(Row row) {
      return row.consistent() ? CONSISTENT : row.mode().damping() > 0 ? OTHER : UNSTABLE;
    }
  }

  private record Dot(double x, double y, Row row) {}

  ModeSection(Assessment assessment, Axes axes, Responses responses) {
    this.assessment = assessment;
    this.axes = axes;
    this.responses = responses;
    this.frequencyLabel = axes.frequency().label();
  }

  void write(Html html) {
    html.paragraph(
        "A mode is a real pole or a complex pair. It is consistent if models of other orders have"
            + " it too, with much the same frequency, damping and shape. The others may only fit"
            + " noise, or stand in for many weak modes. Strength is relative to the strongest.");
    html.open("div", "modes").row(poles());
    table(html);
    html.close("div").open("div", "group");
    html.paragraph(
        "Each row of the diagram holds the modes of one order, compared with the row below."
            + " Physical modes form upright columns of dots, and spurious ones scatter.");
    html.row(diagram()).close("div");
  }

  private Chart poles() {
    List<Dot> points = new ArrayList<>();
    for (Row row : assessment.modes().rows()) {
      points.add(new Dot(row.mode().poleReal(), row.mode().poleImaginary(), row));
      if (row.mode().poleImaginary() > 0) {
        points.add(new Dot(row.mode().poleReal(), -row.mode().poleImaginary(), row));
      }
    }
    double[] x = new double[CIRCLE + 1];
    double[] y = new double[CIRCLE + 1];
    for (int i = 0; i <= CIRCLE; i++) {
      x[i] = Math.cos(2 * Math.PI * i / CIRCLE);
      y[i] = Math.sin(2 * Math.PI * i / CIRCLE);
    }
    double reach = 1.1 * (assessment.spectralRadius() > 1 ? assessment.spectralRadius() : 1);
    Chart chart =
        new Chart(
                "Poles and the unit circle",
                Axis.linear("Real part").between(-reach, reach),
                Axis.linear("Imaginary part").between(-reach, reach))
            .size(430, 430)
            .square()
            .add(Series.line("", x, y).with(Stroke.THIN).with(Colour.SILVER));
    return plot(chart, points, true);
  }

  private Chart diagram() {
    List<Line> lines = assessment.modes().diagram();
    List<Dot> points = new ArrayList<>();
    Axis frequency = axes.frequency();
    int order = assessment.plant().system().order();
    int top = order;
    for (Line line : lines) {
      top = Math.max(top, line.order());
      for (Row row : line.modes()) {
        if (row.mode().frequency() >= frequency.from()
            && row.mode().frequency() <= frequency.to()) {
          points.add(new Dot(row.mode().frequency(), line.order(), row));
        }
      }
    }
    Axis orders = Axis.whole("Order").between(0, 1.06 * top);
    Chart chart =
        new Chart("Stabilization diagram, over the data's gain", frequency, orders)
            .size(Html.WIDTH, Math.max(320, Math.min(500, 140 + 10 * lines.size())))
            .add(backdrop(top))
            .horizontal("This model's order", order, Colour.BLACK);
    return plot(chart, points, false);
  }

  /** The largest principal gain in decibels, stretched over the orders. */
  private Series backdrop(int top) {
    PrincipalGains gains = responses.gains();
    double[] heights = gains.data().row(0);
    Range range = Range.of(heights);
    double depth = Math.max(10, Math.min(Axes.DECIBELS, range.width()));
    for (int f = 0; f < heights.length; f++) {
      heights[f] = top * (1 + 0.95 * (heights[f] - range.high()) / depth);
    }
    return Series.line("", axes.frequencies(gains.cycles()), heights).with(Colour.SILVER);
  }

  private Chart plot(Chart chart, List<Dot> points, boolean withFrequency) {
    for (Mark kind : Mark.values()) {
      List<Dot> own = new ArrayList<>();
      for (Dot point : points) {
        if (Mark.of(point.row) == kind) {
          own.add(point);
        }
      }
      double[] x = new double[own.size()];
      double[] y = new double[own.size()];
      double[] frequencies = new double[own.size()];
      double[] dampings = new double[own.size()];
      for (int i = 0; i < x.length; i++) {
        x[i] = own.get(i).x;
        y[i] = own.get(i).y;
        frequencies[i] = own.get(i).row.mode().frequency();
        dampings[i] = 100 * own.get(i).row.mode().damping();
      }
      Series series = Series.points(kind.label, x, y).with(kind.marker).with(kind.colour);
      series = withFrequency ? series.withDetail(frequencyLabel, frequencies) : series;
      chart.add(series.withDetail("Damping (%)", dampings));
    }
    return chart;
  }

  private void table(Html html) {
    List<Row> rows = assessment.modes().rows();
    double[] strengths = new double[rows.size()];
    for (int i = 0; i < strengths.length; i++) {
      strengths[i] = rows.get(i).mode().strength();
    }
    int[] shown = Ranking.largest(strengths, MOST_ROWS);
    Arrays.sort(shown);
    html.markup("<div class=\"scroll\" tabindex=\"0\"><table>");
    if (shown.length < rows.size()) {
      html.element("caption", "The " + MOST_ROWS + " strongest modes. modes.csv has them all.");
    }
    html.markup("<thead><tr>");
    for (String head :
        List.of("Mode", frequencyLabel, "Damping (%)", "Pole", "Strength", "Across orders")) {
      html.element("th", head);
    }
    html.markup("</tr></thead><tbody>");
    for (int index : shown) {
      Pole mode = rows.get(index).mode();
      Mark kind = Mark.of(rows.get(index));
      String pole = Text.fixed(mode.poleReal(), 5);
      if (mode.poleImaginary() > 0) {
        pole = String.join("", pole, " ± ", Text.fixed(mode.poleImaginary(), 5), "i");
      }
      html.open("tr", kind == Mark.CONSISTENT ? "plain" : kind == Mark.OTHER ? "faint" : "bad")
          .element("td", Integer.toString(index + 1))
          .element("td", Text.number(mode.frequency(), 5))
          .element("td", Text.number(100 * mode.damping(), 3))
          .element("td", pole)
          .element("td", Text.fixed(mode.strength(), 3))
          .element("td", kind.label)
          .close("tr");
    }
    html.markup("</tbody></table></div>");
  }
}
