package hokalman.internal.report;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;

/** A series placed in a plot area, and thinned to the points that the area can show. */
final class Curve {
  private final Series series;
  private final Pen pen;
  private final Area area;

  /** Indices of the points that are drawn, with −1 for a gap. */
  private final int[] kept;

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

  Curve(Series series, Pen pen, Area area) {
    this.series = series;
    this.pen = pen;
    this.area = area;
    if (series.marker() == Series.Marker.NONE && series.x().length > 2 * area.width) {
      kept = extremes();
    } else {
      kept = new int[series.x().length];
      for (int i = 0; i < kept.length; i++) {
        kept[i] = area.xAxis.holds(series.x()[i]) && area.yAxis.holds(series.y()[i]) ? i : -1;
      }
    }
  }

  /** The lowest and the highest point in each column of pixels, so that no peak is lost. */
  private int[] extremes() {
    double[] x = series.x();
    double[] y = series.y();
    int[] found = new int[2 * area.width + 2];
    int count = 0;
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
      found = count + 2 > found.length ? Arrays.copyOf(found, 2 * count) : found;
      found[count++] = Math.min(lowest, highest);
      if (lowest != highest) {
        found[count++] = Math.max(lowest, highest);
      }
    }
    return Arrays.copyOf(found, count);
  }

  private int column(double x) {
    return area.xAxis.holds(x)
        ? (int) Math.max(-1e6, Math.min(1e6, area.x.fraction(x) * area.width))
        : Pen.GAP;
  }

  /** With {@code hover}, the group carries the exact values of its points for the script. */
  void draw(StringBuilder svg, boolean hover, boolean crowded) {
    int[] x = new int[kept.length];
    int[] y = new int[kept.length];
    for (int i = 0; i < kept.length; i++) {
      x[i] = kept[i] < 0 ? Pen.GAP : area.across(series.x()[kept[i]]);
      y[i] = kept[i] < 0 ? Pen.GAP : area.down(series.y()[kept[i]]);
    }
    svg.append("<g");
    if (hover && !series.name().isEmpty()) {
      svg.append(" data-name=\"").append(Text.escape(series.name()));
      svg.append("\" data-details=\"");
      for (Series.Detail detail : series.details()) {
        svg.append(Text.escape(detail.label())).append('|');
      }
      svg.append("\" data-points=\"").append(points()).append('"');
      svg.append(series.stroke() == Series.Stroke.NONE ? "" : " data-line=\"\"");
    }
    svg.append('>');
    pen.draw(svg, x, y, crowded);
    svg.append("</g>");
  }

  /** For each point x, y and its details, as big-endian doubles in Base64. */
  private String points() {
    ByteBuffer bytes =
        ByteBuffer.allocate(kept.length * (2 + series.details().size()) * Double.BYTES);
    for (int index : kept) {
      if (index >= 0) {
        bytes.putDouble(series.x()[index]).putDouble(series.y()[index]);
        for (int d = 0; d < series.details().size(); d++) {
          bytes.putDouble(series.details().get(d).values()[index]);
        }
      }
    }
    return Base64.getEncoder().encodeToString(Arrays.copyOf(bytes.array(), bytes.position()));
  }
}
