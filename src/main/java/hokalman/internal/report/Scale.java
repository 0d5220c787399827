package hokalman.internal.report;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;

/** An axis fitted to its data: where each value lies along it, and where its ticks stand. */
final class Scale {
  private final boolean log;
  private final boolean whole;
  private final boolean time;

  // The ends, as exponents of ten if the axis is logarithmic.
  private final double low;
  private final double high;

  record Tick(double value, String label) {}

  /** Leaves {@code margin} of the data's range free at each end that the axis does not fix. */
  Scale(Axis axis, DoubleStream data, double margin) {
    log = axis.kind() == Axis.Kind.LOG;
    whole = axis.kind() == Axis.Kind.WHOLE;
    time = axis.kind() == Axis.Kind.TIME;
    Range range = Range.of(data.filter(axis::holds));
    boolean fixedLow = axis.holds(axis.from());
    boolean fixedHigh = axis.holds(axis.to());
    double from = straighten(fixedLow ? axis.from() : range.low());
    double to = straighten(fixedHigh ? axis.to() : range.high());
    from = Double.isFinite(from) ? from : 0;
    to = Double.isFinite(to) ? Math.max(from, to) : from;
    if (to - from > Math.max(1e-300, 1e-12 * Math.abs(to))) {
      low = from - (fixedLow ? 0 : margin * (to - from));
      high = to + (fixedHigh ? 0 : margin * (to - from));
    } else {
      double reach = log || time || whole || Math.abs(from) < 1e-300 ? 1 : Math.abs(from) / 10;
      low = from - Math.max(reach, 1e-9 * Math.abs(from));
      high = from + Math.max(reach, 1e-9 * Math.abs(from));
    }
  }

  /** 0 at the lower end and 1 at the upper. */
  double fraction(double value) {
    return (straighten(value) - low) / (high - low);
  }

  /** What the page's script needs to repeat {@link #fraction}. */
  String describe() {
    return low + " " + high + (log ? " 1" : " 0") + (time ? " 1" : "");
  }

  /** Round values, at most about {@code most} of them. */
  List<Tick> ticks(int most) {
    if (time) {
      return TimeTicks.between(low, high, most);
    }
    if (!log) {
      return evenTicks(low, high, most);
    }
    if (high - low < 1) {
      return evenTicks(Math.pow(10, low), Math.pow(10, high), most - 1);
    }
    int stride = (int) Math.ceil((high - low) / most);
    int[] digits = 3 * (high - low) <= most + 2 ? new int[] {1, 2, 5} : new int[] {1};
    List<Tick> ticks = new ArrayList<>();
    for (int exponent = (int) Math.floor(low); exponent <= high; exponent++) {
      for (int digit : digits) {
        double at = exponent + Math.log10(digit);
        if (exponent % stride == 0 && at >= low - 1e-9 && at <= high + 1e-9) {
          BigDecimal value = BigDecimal.valueOf(digit, -exponent);
          ticks.add(new Tick(value.doubleValue(), Text.decimal(value, Math.abs(exponent) > 4)));
        }
      }
    }
    return ticks;
  }

  private List<Tick> evenTicks(double from, double to, int most) {
    double least = Math.max(whole ? 1 : 0, (to - from) / Math.max(2, most));
    int exponent = (int) Math.floor(Math.log10(least));
    double mantissa = least / Math.pow(10, exponent);
    int digit = mantissa <= 1 ? 1 : mantissa <= 2 ? 2 : mantissa <= 5 ? 5 : 10;
    double step = digit * Math.pow(10, exponent);
    double size = Math.max(Math.abs(from), Math.abs(to));
    List<Tick> ticks = new ArrayList<>();
    for (long k = (long) Math.ceil(from / step - 1e-9); k <= to / step + 1e-9; k++) {
      BigDecimal value = BigDecimal.valueOf(k * digit, -exponent);
      ticks.add(new Tick(k * step, Text.decimal(value, size < 1e-3 || size >= 1e7)));
    }
    return ticks;
  }

  private double straighten(double value) {
    return log ? Math.log10(value) : value;
  }
}
