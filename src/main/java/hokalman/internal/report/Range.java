package hokalman.internal.report;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** The least and the greatest of some finite values; +∞ and −∞ if there are none. */
record Range(double low, double high) {
  static Range of(double[]... arrays) {
    return of(Stream.of(arrays).flatMapToDouble(Arrays::stream).filter(Double::isFinite));
  }

  static Range of(DoubleStream values) {
    var all = values.summaryStatistics();
    return new Range(all.getMin(), all.getMax());
  }

  double width() {
    return high - low;
  }
}
