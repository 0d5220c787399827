package hokalman.internal.report;

import hokalman.internal.assess.Identified;
import hokalman.internal.assess.StabilizationDiagram;
import hokalman.internal.model.ModeKind;
import hokalman.internal.model.ModeRow;
import hokalman.internal.model.Pole;
import hokalman.internal.model.ShapeTable;
import hokalman.internal.report.Series.Colour;
import hokalman.internal.report.Series.Marker;
import hokalman.internal.report.Series.Stroke;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The poles, the mode table and the stabilization diagram. */
final class ModeSection {
  private static final int MOST_ROWS = 500;
  private static final int MOST_MACS = 20;
  private static final int CIRCLE = 120;

  private final Identified identified;
  private final Axes axes;
  private final Optional<Responses> responses;
  private final String frequencyLabel;

  private enum Mark {
    OTHER("Other", Marker.RING, Colour.GREY),
    PHYSICAL("Physical", Marker.DOT, Colour.BLUE),
    STAYED("As in the row below", Marker.DOT, Colour.BLUE),
    UNSTABLE("Not stable", Marker.CROSS, Colour.VERMILION);

    final String label;
    final Marker marker;
    final Colour colour;

    Mark(String label, Marker marker, Colour colour) {
      this.label = label;
      this.marker = marker;
      this.colour = colour;
    }

    Mark onlyIf(boolean earned, Pole mode) {
      return mode.damping() < 0 ? UNSTABLE : earned ? this : OTHER;
    }
  }

  private record Dot(double x, double y, Pole mode, Mark mark) {}

  ModeSection(Identified identified, Axes axes, Optional<Responses> responses) {
    this.identified = identified;
    this.axes = axes;
    this.responses = responses;
    this.frequencyLabel = axes.frequency().label();
  }

  void write(Html html) {
    html.paragraph(
        "A mode is a real pole or a complex pair. It is physical if it persists in other models,"
            + " lies where the inputs had power, and has a residue that the data can tell from"
            + " zero. Strength is relative to the strongest."
            + (identified.figures().modes().size() > MOST_ROWS
                ? " The table has the strongest, and modes.csv all."
                : ""));
    html.open("div", "modes").row(poles());
    table(html);
    html.close("div");
    macs(html, identified.shapes());
    html.open("div", "group");
    html.paragraph(
        "Each row of the diagram holds the modes of one order, compared with the row below."
            + " Physical modes form upright columns of dots, and spurious ones scatter.");
    html.row(diagram()).close("div");
  }

  private void macs(Html html, ShapeTable shapes) {
    int count = Math.min(MOST_MACS, shapes.modes().size());
    if (count < 2 || shapes.points().size() < 2) {
      return;
    }
    List<String> names =
        shapes.modes().stream().limit(count).map(mode -> Text.number(mode.frequency(), 4)).toList();
    html.element("h3", "Modal assurance criterion")
        .paragraph(
            "1 means the same shape. Between two modes it means that the points cannot tell them"
                + " apart, or that one mode was split."
                + (count < shapes.modes().size()
                    ? " The table has the lowest, and mac.csv all."
                    : ""))
        .table(
            Stream.concat(Stream.of(frequencyLabel), names.stream()).toList(),
            IntStream.range(0, count)
                .mapToObj(
                    row ->
                        IntStream.range(-1, count)
                            .mapToObj(
                                k -> k < 0 ? names.get(row) : Text.fixed(shapes.mac(row, k), 2))
                            .toList()));
  }

  private Chart poles() {
    List<Dot> points = new ArrayList<>();
    for (ModeRow row : identified.figures().modes()) {
      Pole mode = row.mode();
      Mark mark = Mark.PHYSICAL.onlyIf(row.kind() == ModeKind.PHYSICAL, mode);
      DoubleStream.of(mode.poleImaginary(), -mode.poleImaginary())
          .limit(mode.poleImaginary() > 0 ? 2 : 1)
          .forEach(y -> points.add(new Dot(mode.poleReal(), y, mode, mark)));
    }
    double[] x = new double[CIRCLE + 1];
    double[] y = new double[CIRCLE + 1];
    for (int i = 0; i <= CIRCLE; i++) {
      x[i] = Math.cos(2 * Math.PI * i / CIRCLE);
      y[i] = Math.sin(2 * Math.PI * i / CIRCLE);
    }
    double reach = 1.1 * (identified.spectralRadius() > 1 ? identified.spectralRadius() : 1);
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
    List<StabilizationDiagram.Line> lines = identified.hankel().diagram().get();
    List<Dot> points = new ArrayList<>();
    Axis frequency = axes.frequency();
    int order = identified.hankel().decomposition().choice().order();
    int top = order;
    for (StabilizationDiagram.Line line : lines) {
      top = Math.max(top, line.order());
      line.modes().stream()
          .filter(
              mode -> mode.frequency() >= frequency.from() && mode.frequency() <= frequency.to())
          .forEach(
              mode ->
                  points.add(
                      new Dot(
                          mode.frequency(),
                          line.order(),
                          mode,
                          Mark.STAYED.onlyIf(line.stayed().contains(mode), mode))));
    }
    Axis orders = Axis.whole("Order").between(0, 1.06 * top);
    Chart chart =
        new Chart(
                "Stabilization diagram" + (responses.isPresent() ? ", over the data's gain" : ""),
                frequency,
                orders)
            .size(Html.WIDTH, Math.max(320, Math.min(500, 140 + 10 * lines.size())));
    if (responses.isPresent()) {
      chart
          .add(backdrop(responses.get().gains(), top))
          .horizontal("This model's order", order, Colour.BLACK);
    } else {
      identified
          .figures()
          .modes()
          .forEach(
              row ->
                  chart.vertical(
                      "",
                      row.mode().frequency(),
                      row.isResonance() ? Colour.GREEN : Colour.ORANGE));
    }
    return plot(chart, points, false);
  }

  /** The largest principal gain in decibels, stretched over the orders. */
  private Series backdrop(PrincipalGains gains, int top) {
    double[] heights = gains.data().row(0);
    Range range = Range.of(heights);
    double depth = Math.max(10, Math.min(Axes.DECIBELS, range.width()));
    for (int f = 0; f < heights.length; f++) {
      heights[f] = top * (1 + 0.95 * (heights[f] - range.high()) / depth);
    }
    return Series.line("", axes.frequencies(gains.cycles()), heights).with(Colour.SILVER);
  }

  private Chart plot(Chart chart, List<Dot> points, boolean withFrequency) {
    for (Mark mark : Mark.values()) {
      Function<ToDoubleFunction<Dot>, double[]> own =
          part -> points.stream().filter(point -> point.mark == mark).mapToDouble(part).toArray();
      Series series =
          Series.points(mark.label, own.apply(Dot::x), own.apply(Dot::y))
              .with(mark.marker)
              .with(mark.colour);
      series =
          withFrequency
              ? series.withDetail(frequencyLabel, own.apply(point -> point.mode.frequency()))
              : series;
      chart.add(series.withDetail("Damping (%)", own.apply(point -> 100 * point.mode.damping())));
    }
    return chart;
  }

  private void table(Html html) {
    List<ModeRow> rows =
        identified.figures().modes().stream()
            .filter(row -> row.kind() != ModeKind.DELAY || row.mode().strength() > 0)
            .toList();
    double weakest =
        rows.stream()
            .mapToDouble(row -> -row.mode().strength())
            .sorted()
            .skip(MOST_ROWS)
            .map(strength -> -strength)
            .findFirst()
            .orElse(-1);
    html.table(
        List.of("Kind", frequencyLabel, "Damping (%)", "Pole", "Strength"),
        rows.stream()
            .filter(row -> !(row.mode().strength() <= weakest))
            .limit(MOST_ROWS)
            .map(
                row -> {
                  Pole mode = row.mode();
                  return List.of(
                      row.kind().word(),
                      Text.number(mode.frequency(), 5),
                      Text.number(100 * mode.damping(), 3),
                      Text.fixed(mode.poleReal(), 5)
                          + (mode.poleImaginary() > 0
                              ? " ± " + Text.fixed(mode.poleImaginary(), 5) + "i"
                              : ""),
                      Text.fixed(mode.strength(), 3));
                }));
  }
}
