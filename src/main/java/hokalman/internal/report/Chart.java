package hokalman.internal.report;

import hokalman.internal.report.Series.Colour;
import hokalman.internal.report.Series.Stroke;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * A plot of lines and markers, as SVG. Titles, labels and names may hold any text.
 *
 * <pre>{@code
 * String svg =
 *     new Chart("Run time", Axis.linear("Order"), Axis.log("Time (s)"))
 *         .add(Series.line("Exact", orders, exact).with(Marker.DOT))
 *         .add(Series.line("Randomized", orders, randomized).with(Colour.GREEN))
 *         .svg();
 * }</pre>
 */
public final class Chart {
  /** A generous mean width of a letter, in pixels. No font is at hand to measure. */
  private static final double LETTER = 6.5;

  private static final List<Colour> COLOURS = List.of(Colour.values());
  private static final int LINE = 17;
  private static final int RIGHT = 22;
  private static final int BOTTOM = 42;
  private static final String PENS =
      " fill=\"none\" stroke-linecap=\"round\" stroke-linejoin=\"round\">";

  private final String title;
  private final Axis xAxis;
  private final Axis yAxis;
  private final List<Series> series = new ArrayList<>();
  private final List<Series> rules = new ArrayList<>();
  private int width = 640;
  private int height = 400;
  private boolean square;

  public Chart(String title, Axis x, Axis y) {
    this.title = title;
    this.xAxis = x;
    this.yAxis = y;
  }

  /** In pixels; 640 × 400 unless set. */
  public Chart size(int width, int height) {
    this.width = width;
    this.height = height;
    return this;
  }

  /** Draws a series over those that came before, in the next colour unless it has its own. */
  public Chart add(Series next) {
    Colour inTurn = COLOURS.get(series.size() % COLOURS.size());
    series.add(next.pen().colour() == null ? next.with(inTurn) : next);
    return this;
  }

  /** A dashed line across the plot. An empty name stays out of the legend. */
  public Chart horizontal(String name, double y, Colour colour) {
    return rule(name, Double.NaN, y, colour);
  }

  /** A dashed line up the plot. An empty name stays out of the legend. */
  public Chart vertical(String name, double x, Colour colour) {
    return rule(name, x, Double.NaN, colour);
  }

  private Chart rule(String name, double x, double y, Colour colour) {
    rules.add(
        Series.line(name, new double[] {x}, new double[] {y}).with(Stroke.DASHED).with(colour));
    return this;
  }

  /** Makes the plot area as wide as it is high. */
  Chart square() {
    square = true;
    return this;
  }

  /** A whole SVG file, with no script and no reference to anything outside it. */
  public String svg() {
    StringBuilder svg = new StringBuilder();
    draw(svg, false);
    return svg.toString();
  }

  /** With {@code hover}, the drawing carries the values that the report's script shows. */
  void draw(StringBuilder svg, boolean hover) {
    String name = Text.escape(title);
    svg.append(hover ? "<svg" : "<svg xmlns=\"http://www.w3.org/2000/svg\"");
    svg.append(" width=\"").append(width).append("\" height=\"").append(height);
    svg.append("\" viewBox=\"0 0 ").append(width).append(' ').append(height);
    svg.append("\" role=\"img\" aria-label=\"").append(name);
    svg.append("\" font-family=\"Helvetica,Arial,sans-serif\" font-size=\"12\" fill=\"#46525d\">");
    svg.append("<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>");
    List<Series> all = Stream.concat(series.stream(), rules.stream()).toList();
    double margin = series.stream().anyMatch(Series::isMarked) ? 0.025 : 0;
    Scale x = new Scale(xAxis, all.stream().map(Series::x).flatMapToDouble(Arrays::stream), margin);
    Scale y = new Scale(yAxis, all.stream().map(Series::y).flatMapToDouble(Arrays::stream), 0.06);
    List<Scale.Tick> yTicks = y.ticks((height - 80) / 23);
    int longest = yTicks.stream().mapToInt(tick -> tick.label().length()).max().orElse(0);
    int left = Math.max(64, 30 + (int) (LETTER * longest));
    String style = " font-size=\"13\" font-weight=\"bold\" fill=\"#222b33\"";
    text(svg, left, 18, style, Text.clip(title, Math.max(8, (int) ((width - left) / LETTER))));
    int top = legend(svg, all, left);
    int high = Math.max(40, height - top - BOTTOM);
    Curve.Area area =
        new Curve.Area(xAxis, yAxis, x, y, square ? high : width - left - RIGHT, high);
    svg.append("<g transform=\"translate(").append(left).append(' ').append(top).append(")\">");
    axes(svg, area, yTicks, left);
    plot(svg, area, hover);
    svg.append("</g></svg>\n");
  }

  /** Draws the legend in rows below the title, and returns where the plot area starts. */
  private int legend(StringBuilder svg, List<Series> all, int left) {
    StringBuilder samples = new StringBuilder();
    int x = left;
    int y = 34;
    for (Series each : all) {
      if (each.name().isEmpty() || each.x().length == 0) {
        continue;
      }
      String name = Text.clip(each.name(), Math.max(8, (int) ((width - left - 26) / LETTER)));
      int length = 26 + (int) ((LETTER - 0.4) * name.length());
      if (x > left && x + length > width) {
        x = left;
        y += LINE;
      }
      each.pen().sample(samples, x, y);
      text(svg, x + 25, y + 4, "", name);
      x += length + 14;
    }
    svg.append("<g transform=\"scale(.1)\"").append(PENS).append(samples).append("</g>");
    return y + 13;
  }

  private void axes(StringBuilder svg, Curve.Area area, List<Scale.Tick> yTicks, int left) {
    String centred = " text-anchor=\"middle\"";
    StringBuilder grid = new StringBuilder();
    for (Scale.Tick tick : area.x().ticks(area.width() / 62)) {
      int at = (area.across(tick.value()) + 5) / Pen.PER_PIXEL;
      grid.append('M').append(at).append(" 0v").append(area.height());
      text(svg, at, area.height() + 16, centred, tick.label());
    }
    for (Scale.Tick tick : yTicks) {
      int at = (area.down(tick.value()) + 5) / Pen.PER_PIXEL;
      grid.append("M0 ").append(at).append('h').append(area.width());
      text(svg, -6, at + 4, " text-anchor=\"end\"", tick.label());
    }
    svg.append("<path stroke=\"#e8ebee\" fill=\"none\" d=\"").append(grid).append("\"/>");
    svg.append("<path stroke=\"#98a2ac\" fill=\"none\" d=\"M0 0v").append(area.height());
    svg.append('h').append(area.width()).append("\"/>");
    text(svg, area.width() / 2, area.height() + 34, centred, xAxis.label());
    String upright = Text.clip(yAxis.label(), (int) ((area.height() + 2 * BOTTOM) / LETTER));
    svg.append("<g transform=\"rotate(-90)\">");
    text(svg, -area.height() / 2, 14 - left, centred, upright);
    svg.append("</g>");
  }

  /** An inner SVG element, which clips what lies beyond the axes. */
  private void plot(StringBuilder svg, Curve.Area area, boolean hover) {
    int right = area.width() * Pen.PER_PIXEL;
    int bottom = area.height() * Pen.PER_PIXEL;
    svg.append("<svg width=\"").append(area.width()).append("\" height=\"").append(area.height());
    svg.append("\" viewBox=\"0 0 ").append(right).append(' ').append(bottom).append('"');
    if (hover) {
      svg.append(" data-x=\"").append(area.x().describe());
      svg.append("\" data-y=\"").append(area.y().describe());
      svg.append("\" data-x-label=\"").append(Text.escape(xAxis.label()));
      svg.append("\" data-y-label=\"").append(Text.escape(yAxis.label())).append('"');
    }
    svg.append(PENS);
    for (Series rule : rules) {
      if (xAxis.holds(rule.x()[0])) {
        int at = area.across(rule.x()[0]);
        rule.pen().draw(svg, new int[] {at, at}, new int[] {0, bottom}, false);
      } else if (yAxis.holds(rule.y()[0])) {
        int at = area.down(rule.y()[0]);
        rule.pen().draw(svg, new int[] {0, right}, new int[] {at, at}, false);
      }
    }
    int markers = series.stream().filter(Series::isMarked).mapToInt(each -> each.x().length).sum();
    series.forEach(each -> new Curve(each, area).draw(svg, hover, markers > Pen.CROWD));
    if (hover) {
      svg.append("<rect width=\"100%\" height=\"100%\" pointer-events=\"all\"/>");
    }
    svg.append("</svg>");
  }

  private static void text(StringBuilder svg, int x, int y, String attributes, String text) {
    svg.append("<text x=\"").append(x).append("\" y=\"").append(y).append('"').append(attributes);
    svg.append('>').append(Text.escape(text)).append("</text>");
  }
}
