package hokalman.internal.report;

import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/** Sample correlations for testing residuals. A constant or non-finite signal has none. */
final class Correlation {
  /** A normal variable stays within so many deviations 99 times in 100. */
  private static final double CONFIDENCE = 2.576;

  /** The signal less its mean, with length 1. */
  private final double[] unit;

  Correlation(double[] signal) {
    // Squares of the signal as it is could overflow.
    double width = Range.of(signal).width();
    unit = StatUtils.normalize(Arrays.stream(signal).map(x -> (x - signal[0]) / width).toArray());
    MathArrays.scaleInPlace(1 / Math.sqrt(unit.length - 1), unit);
  }

  boolean isDefined() {
    return unit.length > 0 && !Double.isNaN(unit[0]);
  }

  /** The correlation of this signal at t with the other at t − lag, for each lag, ends included. */
  double[] with(Correlation other, int fromLag, int toLag) {
    double[] values = new double[toLag - fromLag + 1];
    for (int lag = fromLag; lag <= toLag; lag++) {
      double sum = 0;
      for (int t = Math.max(0, lag), end = unit.length + Math.min(0, lag); t < end; t++) {
        sum += unit[t] * other.unit[t - lag];
      }
      values[lag - fromLag] = sum;
    }
    return values;
  }

  /** The 99% bound on the autocorrelation of white noise. */
  double whiteBound() {
    return CONFIDENCE / Math.sqrt(unit.length);
  }

  /** The 99% bound on the correlation with an independent signal: wider if both are coloured. */
  double independentBound(Correlation other, int lags) {
    double[] own = with(this, 1, lags);
    double[] others = other.with(other, 1, lags);
    double variance = 1;
    for (int k = 0; k < lags; k++) {
      // Bartlett's window keeps the sum positive.
      variance += 2 * (1 - (k + 1.0) / (lags + 1)) * own[k] * others[k];
    }
    return whiteBound() * Math.sqrt(variance);
  }
}
