package hokalman.internal.report;

import java.util.ArrayList;
import java.util.List;

/**
 * Points of a {@link Chart}, under one name in its legend. A NaN or an infinity leaves a gap.
 *
 * @param name empty to stay out of the legend, and to show no values on hover
 * @param details further values of each point, shown on hover
 */
@SuppressWarnings("ArrayRecordComponent")
public record Series(String name, double[] x, double[] y, Pen pen, List<Detail> details) {
  /** The line from point to point. */
  public enum Stroke {
    NONE,
    THIN,
    SOLID,
    WIDE,
    DASHED
  }

  /** The sign at each point. */
  public enum Marker {
    NONE,
    DOT,
    RING,
    CROSS,
    SQUARE,
    TRIANGLE
  }

  /** Okabe and Ito's colours, which colour-blind readers can tell apart, and three greys. */
  public enum Colour {
    BLUE("#0072b2"),
    VERMILION("#d55e00"),
    GREEN("#009e73"),
    PURPLE("#cc79a7"),
    ORANGE("#e69f00"),

    SKY("#56b4e9"),
    BLACK("#222b33"),
    GREY("#8d97a1"),
    SILVER("#b9c0c7");

    final String code;

    Colour(String code) {
      this.code = code;
    }
  }

  /** One more value for each point. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Detail(String label, double[] values) {}

  public Series {
    if (x.length != y.length) {
      throw new IllegalArgumentException(
          "%s has %d x values and %d y values".formatted(name, x.length, y.length));
    }
  }

  /** A solid line. It may have millions of points if x is in order. */
  public static Series line(String name, double[] x, double[] y) {
    return new Series(name, x, y, new Pen(Stroke.SOLID, Marker.NONE, null), List.of());
  }

  /** Dots with no line. */
  public static Series points(String name, double[] x, double[] y) {
    return line(name, x, y).with(Stroke.NONE).with(Marker.DOT);
  }

  public Series with(Stroke other) {
    return new Series(name, x, y, new Pen(other, pen.marker(), pen.colour()), details);
  }

  public Series with(Marker other) {
    return new Series(name, x, y, new Pen(pen.stroke(), other, pen.colour()), details);
  }

  public Series with(Colour other) {
    return new Series(name, x, y, new Pen(pen.stroke(), pen.marker(), other), details);
  }

  boolean isMarked() {
    return pen.marker() != Marker.NONE;
  }

  Series withDetail(String label, double[] values) {
    List<Detail> more = new ArrayList<>(details);
    more.add(new Detail(label, values));
    return new Series(name, x, y, pen, more);
  }
}
