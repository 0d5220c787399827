package hokalman.internal.spectra;

import hokalman.internal.model.Pole;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Counts a fit's visible, sharp resonances among the lines. Hum is left out.
 *
 * @param sharing how many of those modes lie in the peak of the one below
 */
record PeakCount(int modes, int sharing) {
  static PeakCount of(FractionFit fit) {
    double[] angles = fit.lines.angles();
    List<PartialFraction> visible = new Visibility(fit).fractions();
    List<PartialFraction> modes =
        visible.stream()
            .filter(pole -> isSharp(pole, angles) && !fit.isTone(fit.fractions.indexOf(pole)))
            .sorted(Comparator.comparingDouble(PartialFraction::angle))
            .toList();
    long sharing =
        IntStream.range(1, modes.size())
            .filter(k -> shareAPeak(modes.get(k - 1), modes.get(k), angles))
            .count();
    return new PeakCount(modes.size(), (int) sharing);
  }

  /** Whether most of the modes that were added to an earlier fit are peaks of their own. */
  boolean addsPeaksTo(PeakCount before) {
    return modes - sharing - before.modes > sharing;
  }

  private static boolean isSharp(PartialFraction pole, double[] angles) {
    return pole.resonates()
        && pole.decay() < Pole.SHARP * pole.angle()
        && PoleSupport.isInside(pole, angles);
  }

  /** Whether two modes lie within the narrower one's width, plus two lines. */
  private static boolean shareAPeak(PartialFraction lower, PartialFraction upper, double[] angles) {
    return upper.angle() - lower.angle()
        < 2 * (Math.min(lower.decay(), upper.decay()) + lower.spacing(angles));
  }
}
