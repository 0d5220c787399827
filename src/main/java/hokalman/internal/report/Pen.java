package hokalman.internal.report;

import hokalman.internal.report.Series.Colour;
import hokalman.internal.report.Series.Marker;
import hokalman.internal.report.Series.Stroke;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Draws lines and markers as SVG paths, in whole tenths of a pixel, which keeps them short. */
public record Pen(Stroke stroke, Marker marker, @Nullable Colour colour) {
  static final int PER_PIXEL = 10;

  /** As an x coordinate, lifts the pen. */
  static final int GAP = Integer.MIN_VALUE;

  /** Markers shrink where there are more than this. */
  static final int CROWD = 150;

  /** Lines are finer where they have more points than this. */
  private static final int DENSE = 600;

  void draw(StringBuilder svg, int[] x, int[] y, boolean crowded) {
    line(svg, x, y);
    markers(svg, x, y, crowded ? 22 : 32);
  }

  /** The legend's sample, 20 pixels wide. */
  void sample(StringBuilder svg, int left, int middle) {
    int x = left * PER_PIXEL;
    int y = middle * PER_PIXEL;
    line(svg, new int[] {x, x + 200}, new int[] {y, y});
    markers(svg, new int[] {x + 100}, new int[] {y}, 32);
  }

  private void line(StringBuilder svg, int[] x, int[] y) {
    if (stroke == Stroke.NONE) {
      return;
    }
    int width = stroke == Stroke.WIDE ? 36 : stroke == Stroke.SOLID ? 15 : 10;
    open(svg, x.length > DENSE ? Math.max(8, width * 2 / 3) : width);
    svg.append(stroke == Stroke.DASHED ? " stroke-dasharray=\"50 40\" d=\"" : " d=\"");
    for (int i = 0; i < x.length; i++) {
      if (x[i] == GAP) {
        continue;
      }
      if (i == 0 || x[i - 1] == GAP) {
        svg.append('M').append(x[i]).append(' ').append(y[i]).append("l0 0");
      } else {
        svg.append(' ').append(x[i] - x[i - 1]).append(' ').append(y[i] - y[i - 1]);
      }
    }
    svg.append("\"/>");
  }

  private void markers(StringBuilder svg, int[] x, int[] y, int radius) {
    if (marker == Marker.NONE) {
      return;
    }
    String shape = shape(radius);
    open(svg, marker == Marker.DOT ? 2 * radius : radius * 2 / 5);
    svg.append(" d=\"");
    for (int i = 0; i < x.length; i++) {
      if (x[i] != GAP) {
        svg.append('M').append(x[i]).append(' ').append(y[i]).append(shape);
      }
    }
    svg.append("\"/>");
  }

  /** A path from the marker's centre, with r for the radius and d for the diameter. */
  private String shape(int radius) {
    String path =
        switch (marker) {
          case NONE, DOT -> "h0";
          case RING -> "m-r 0ar r 0 1 0 d 0ar r 0 1 0-d 0";
          case CROSS -> "m-r-rld dm0-dl-d d";
          case SQUARE -> "m-r-rhdvdh-dz";
          case TRIANGLE -> "m0-rlr dh-dz";
        };
    return path.replace("r", Integer.toString(radius)).replace("d", Integer.toString(2 * radius));
  }

  private void open(StringBuilder svg, int width) {
    svg.append("<path stroke=\"").append(Objects.requireNonNull(colour).code);
    svg.append("\" stroke-width=\"").append(width).append('"');
  }
}
