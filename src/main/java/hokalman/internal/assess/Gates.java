package hokalman.internal.assess;

import com.google.errorprone.annotations.FormatMethod;
import com.google.errorprone.annotations.FormatString;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Markov;
import hokalman.internal.model.Plant;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Setting;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What an unattended run must meet. The limits on drift apply where there is a baseline.
 *
 * @param minFit of the worst output, in percent
 * @param maxFitDrop in points
 * @param maxFrequencyShift relative
 */
public record Gates(
    @Nullable Double minFit, boolean requireStable, double maxFitDrop, double maxFrequencyShift) {
  public static final double DEFAULT_FIT_DROP = 10;
  public static final double DEFAULT_FREQUENCY_SHIFT = 0.005;

  public static final Gates NONE =
      new Gates(null, false, DEFAULT_FIT_DROP, DEFAULT_FREQUENCY_SHIFT);

  public Gates {
    if (minFit != null && !(minFit <= 100)) {
      throw new BadInput(
          "%s is %s. Give a percentage of at most 100, such as 80.", Setting.MIN_FIT, minFit);
    }
    if (!(maxFitDrop >= 0 && maxFrequencyShift >= 0)) {
      throw new BadInput(
          "%s and %s must be 0 or more.", Setting.MAX_FIT_DROP, Setting.MAX_FREQUENCY_SHIFT);
    }
  }

  public List<Gate> judge(Assessment assessment, Optional<Drift> drift) {
    List<Gate> gates = new ArrayList<>();
    if (minFit != null) {
      Fit fit = fit(assessment);
      gates.add(
          gate(
              "min-fit",
              minFit,
              fit.worst(),
              fit.worst() >= minFit,
              "The worst output, '%s', has a fit of %.1f%%, and must have %s%%.",
              assessment.plant().channels().outputs().get(fit.worstOutput()),
              fit.worst(),
              minFit));
    }
    if (requireStable) {
      gates.add(
          gate(
              "require-stable",
              1,
              assessment.spectralRadius(),
              assessment.stable(),
              "The spectral radius is %.6g, and must be below 1.",
              assessment.spectralRadius()));
    }
    if (drift.isPresent()) {
      double drop = drift.get().fitDrop();
      double shift = drift.get().frequencyShift();
      gates.add(
          gate(
              "max-fit-drop",
              maxFitDrop,
              drop,
              drop <= maxFitDrop,
              "The baseline's fit is %.1f points %s the new model's, and may be %s below.",
              Math.abs(drop),
              drop >= 0 ? "below" : "above",
              maxFitDrop));
      gates.add(
          gate(
              "max-frequency-shift",
              maxFrequencyShift,
              shift,
              shift <= maxFrequencyShift,
              "The %d modes matched with the baseline's moved by up to %.3f%%, and may move"
                  + " %.3f%%.",
              drift.get().shifts().size(),
              100 * shift,
              100 * maxFrequencyShift));
    }
    return gates;
  }

  /** The fit in simulation or, for a model of Markov parameters, the fit to those. */
  static Fit fit(Assessment assessment) {
    return assessment
        .validation()
        .map(Validation::fit)
        .orElseGet(() -> markovFit(assessment.plant(), assessment.markov()));
  }

  /** 100·(1 − ‖G − Ĝ‖ / ‖G‖) for each output. */
  static Fit markovFit(Plant plant, Markov g) {
    Matrix error = plant.system().markov(g.horizon()).blocks();
    error.accumulate(-1, g.blocks());
    return new Fit(
        IntStream.range(0, g.outputs())
            .mapToObj(
                i -> {
                  double size = g.blocks().rowRange(i, i + 1).norm();
                  double fit =
                      100
                          * (1
                              - error.rowRange(i, i + 1).norm()
                                  / (size > 0 ? size : g.blocks().norm()));
                  return fit > Fit.HOPELESS ? fit : Fit.HOPELESS;
                })
            .toList());
  }

  @FormatMethod
  private static Gate gate(
      String name,
      double limit,
      double value,
      boolean passed,
      @FormatString String format,
      Object... arguments) {
    return new Gate(name, limit, value, passed, String.format(Locale.ROOT, format, arguments));
  }
}
