package hokalman.internal.spectra;

import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * What the lines say of one pole. Errors are standard errors, in radians per sample.
 *
 * @param inside whether its peak lies among the lines, and does not only reach into them
 * @param significance its residue over the residue's error
 * @param visible whether it shapes the response at its own frequency, in a way that neither its
 *     neighbours nor modes beyond the lines could
 */
public record Support(Complex pole, double decayError, double angleError, boolean inside, double significance, boolean visible) {
  /**
   * Leakage, a sensor's mass and slight nonlinearity distort a measured peak by some percent. A pole
   * that changes the response by less than this may only mend that.
   */
  private static final double VISIBLE = Double.parseDouble(System.getProperty("vis", "0.1"));

  /** Modes beyond the lines add what is smooth across them, as so many short delays do. */
  private static final int SMOOTH = 3;

  /** One for each of the fit's fractions. */
  static List<Support> of(FractionFit fit) {
    Matrix covariance = Decompositions.solveSemidefinite(fit.slope().normal(), Matrix.identity(fit.order()));
    List<Focus> foci = fit.fractions.stream().map(each -> Focus.on(each, fit)).toList();
    List<Integer> rivals = new ArrayList<>(IntStream.range(0, foci.size()).boxed().toList());
    double[] worth = new double[foci.size()];
    boolean[] visible = new boolean[foci.size()];
    Arrays.fill(visible, true);
    // Two poles that share a peak hide each other, so the fainter leaves before the other is judged.
    while (true) {
      measure(fit, rivals, worth);
      Optional<Integer> faintest =
          rivals.stream()
              .filter(i -> worth[i] < VISIBLE * VISIBLE * foci.get(i).response)
              .min(Comparator.comparingDouble(i -> worth[i] / foci.get(i).response));
      if (faintest.isEmpty()) {
        break;
      }
      visible[faintest.get()] = false;
      rivals.remove(faintest.get());
    }
    List<Support> all = new ArrayList<>();
    for (int i = 0; i < worth.length; i++) {
      Fraction fraction = fit.fractions.get(i);
      Focus focus = foci.get(i);
      int at = fit.start(i);
      int last = at + fraction.order() - 1;
      double unit = Math.sqrt(focus.noise) * fraction.slopes().get(0).abs() / Math.max(1e-300, fraction.pole().abs());
      if (Boolean.getBoolean("dbg")) System.out.printf("   %d a=%.5f z=%.4f vis=%.3f sig=%.1f spread=%.3f%n", fraction.order(), fraction.pole().log().abs(), fraction.decay() / fraction.pole().log().abs(), Math.sqrt(worth[i] / focus.response), Math.sqrt(worth[i] * focus.spread / focus.noise / (fraction.order() * fit.errors.columns())), focus.spread);
      all.add(
          new Support(
              fraction.pole(),
              unit * Math.sqrt(covariance.get(at, at)),
              last > at ? unit * Math.sqrt(covariance.get(last, last)) : 0,
              isInside(fraction, fit.lines.angles()),
              Math.sqrt(worth[i] * focus.spread / focus.noise / (fraction.order() * fit.errors.columns())),
              visible[i]));
    }
    return all;
  }

  private static void measure(FractionFit fit, List<Integer> rivals, double[] worth) {
    List<Fraction> fractions = rivals.stream().map(fit.fractions::get).toList();
    Matrix columns =
        Matrix.join(Stream.concat(Stream.of(fit.lines.columns(fractions, false)), IntStream.rangeClosed(0, SMOOTH).mapToObj(fit.lines::delay)).toList());
    Matrix inverse = Decompositions.solveSemidefinite(columns.transposeTimes(columns), Matrix.identity(columns.columns()));
    Matrix unknowns = inverse.times(columns.transposeTimes(fit.lines.values().scaleRows(fit.lines.weights())));
    for (int i = 0, at = 0; i < rivals.size(); at += fractions.get(i++).order()) {
      worth[rivals.get(i)] = FractionFit.worth(inverse, unknowns, at, fractions.get(i).order());
    }
  }

  /** A peak must have both its half-power points there, and a lag its corner. */
  private static boolean isInside(Fraction fraction, double[] angles) {
    double low = angles[0];
    double high = angles[angles.length - 1];
    double corner = fraction.pole().log().abs();
    return fraction.angle() > fraction.decay()
        ? fraction.angle() - fraction.decay() >= low && fraction.angle() + fraction.decay() <= high
        : corner >= low && corner <= high;
  }

  /**
   * The lines as a pole sees them: each by the power of its fraction there.
   *
   * @param response the sum of the response's squares over the pole's width
   * @param noise the variance of an error there, times the number of lines that err alike
   * @param spread the part of the pole's power that is not on one line, which may be a wild one
   */
  private record Focus(double response, double noise, double spread) {
    static Focus on(Fraction fraction, FractionFit fit) {
      double[] power = Weighted.power(fit.lines.columns(List.of(fraction), false));
      double peak = StatUtils.max(power);
      double sum = StatUtils.sum(power);
      double[] sizes = Weighted.power(fit.lines.values().scaleRows(fit.lines.weights()));
      double alike = fit.correlation(k -> power[k]);
      int rows = fit.errors.rows();
      double variance = Math.max(MathArrays.linearCombination(power, Weighted.power(fit.errors)) / sum / 2, fit.cost / rows / 4) / fit.errors.columns();
      return new Focus(
          MathArrays.linearCombination(power, sizes) / peak,
          1e-300 + variance * rows / Math.max(1, rows - 2 * fit.order()) * Math.min(sum / peak, (1 + alike) / (1 - alike)),
          1 - peak / sum);
    }
  }
}
