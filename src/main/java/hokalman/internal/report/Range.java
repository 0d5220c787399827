package hokalman.internal.report;

/** The least and the greatest of some finite values; +∞ and −∞ if there are none. */
record Range(double low, double high) {
  static Range of(double[]... arrays) {
    double low = Double.POSITIVE_INFINITY;
    double high = Double.NEGATIVE_INFINITY;
    for (double[] values : arrays) {
      for (double value : values) {
        if ((value < low || value > high) && Double.isFinite(value)) {
          low = Math.min(low, value);
          high = Math.max(high, value);
        }
      }
    }
    return new Range(low, high);
  }

  double width() {
    return high - low;
  }
}
