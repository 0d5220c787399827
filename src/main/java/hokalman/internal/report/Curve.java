package hokalman.internal.report;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** A series placed in a plot area, and thinned to the points that the area can show. */
record Curve(Series series, Area area) {

  /** The rectangle inside the axes, in pixels. */
  record Area(Axis xAxis, Axis yAxis, Scale x, Scale y, int width, int height) {
    /** Tenths of a pixel from the left edge. */
    int across(double value) {
      return tenths(x.fraction(value), width);
    }

    /** Tenths of a pixel from the top edge. */
    int down(double value) {
      return tenths(1 - y.fraction(value), height);
    }

    private static int tenths(double fraction, int pixels) {
      return (int) Math.round(Math.max(-20, Math.min(20, fraction)) * pixels * Pen.PER_PIXEL);
    }
  }

  /** Indices of the points that are drawn, with −1 for a gap. */
  private int[] kept() {
    double[] x = series.x();
    IntPredicate placed = i -> area.xAxis.holds(x[i]) && area.yAxis.holds(series.y()[i]);
    return !series.isMarked() && x.length > 2 * area.width
        ? extremes()
        : IntStream.range(0, x.length).map(i -> placed.test(i) ? i : -1).toArray();
  }

  /** The lowest and the highest point in each column of pixels, so that no peak is lost. */
  private int[] extremes() {
    double[] x = series.x();
    double[] y = series.y();
    IntStream.Builder found = IntStream.builder();
    for (int from = 0, to; from < x.length; from = to) {
      int column = column(x[from]);
      int lowest = -1;
      int highest = -1;
      for (to = from; to < x.length && (to == from || column(x[to]) == column); to++) {
        if (column != Pen.GAP && area.yAxis.holds(y[to])) {
          lowest = lowest < 0 || y[to] < y[lowest] ? to : lowest;
          highest = highest < 0 || y[to] > y[highest] ? to : highest;
        }
      }
      IntStream.of(lowest, highest).distinct().sorted().forEach(found);
    }
    return found.build().toArray();
  }

  private int column(double x) {
    return area.xAxis.holds(x)
        ? (int) Math.max(-1e6, Math.min(1e6, area.x.fraction(x) * area.width))
        : Pen.GAP;
  }

  /** With {@code hover}, the group carries the exact values of its points for the script. */
  void draw(StringBuilder svg, boolean hover, boolean crowded) {
    int[] kept = kept();
    int[] x = IntStream.of(kept).map(i -> i < 0 ? Pen.GAP : area.across(series.x()[i])).toArray();
    int[] y = IntStream.of(kept).map(i -> i < 0 ? Pen.GAP : area.down(series.y()[i])).toArray();
    svg.append("<g");
    if (hover && !series.name().isEmpty()) {
      svg.append(" data-name=\"").append(Text.escape(series.name()));
      svg.append("\" data-details=\"");
      series.details().forEach(detail -> svg.append(Text.escape(detail.label())).append('|'));
      svg.append("\" data-points=\"").append(points(kept)).append('"');
      svg.append(series.pen().stroke() == Series.Stroke.NONE ? "" : " data-line=\"\"");
    }
    svg.append('>');
    series.pen().draw(svg, x, y, crowded);
    svg.append("</g>");
  }

  /** For each point x, y and its details, as big-endian doubles in Base64. */
  private String points(int[] kept) {
    ByteBuffer bytes =
        ByteBuffer.allocate(kept.length * (2 + series.details().size()) * Double.BYTES);
    for (int index : kept) {
      if (index >= 0) {
        bytes.putDouble(series.x()[index]).putDouble(series.y()[index]);
        series.details().forEach(detail -> bytes.putDouble(detail.values()[index]));
      }
    }
    return Base64.getEncoder().encodeToString(Arrays.copyOf(bytes.array(), bytes.position()));
  }
}
