package hokalman.internal.assess;

import com.google.errorprone.annotations.FormatMethod;
import com.google.errorprone.annotations.FormatString;
import hokalman.internal.hankel.Misfit;
import hokalman.internal.model.Channels;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What an unattended run must meet. The limits on drift apply where there is a baseline.
 *
 * @param minFit of the worst output, in percent
 * @param maxFitDrop in points
 * @param maxFrequencyShift relative
 * @param maxGainShift relative
 */
public record Gates(
    @Nullable Double minFit,
    boolean requireStable,
    double maxFitDrop,
    double maxFrequencyShift,
    @Nullable Double maxGainShift,
    Verdict.@Nullable Grade worstVerdict)
    implements Serializable {
  public static final double DEFAULT_FIT_DROP = 10;
  public static final double DEFAULT_FREQUENCY_SHIFT = 0.005;

  public static final Gates NONE =
      new Gates(null, false, DEFAULT_FIT_DROP, DEFAULT_FREQUENCY_SHIFT, null, null);

  /** From this shift on a gain is listed as moved, where no gate gives a limit. */
  static final double USUAL_GAIN_SHIFT = 0.1;

  private static final int MOST_NAMED = 5;

  public Gates {
    if (minFit != null && !(minFit <= 100)) {
      throw new BadInput(
          "%s is %s. Give a percentage of at most 100, such as 80.", Setting.MIN_FIT, minFit);
    }
    if (!(maxFitDrop >= 0
        && maxFrequencyShift >= 0
        && (maxGainShift == null || maxGainShift >= 0))) {
      throw new BadInput(
          "%s, %s and %s must be 0 or more.",
          Setting.MAX_FIT_DROP, Setting.MAX_FREQUENCY_SHIFT, Setting.MAX_GAIN_SHIFT);
    }
  }

  public List<Gate> judge(Assessment assessment, Verdict verdict, List<Drift> drifts) {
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
    gates.addAll(judge(verdict));
    for (Drift drift : drifts) {
      String whose = whose(drift, drifts);
      gates.add(
          gate(
              "max-fit-drop",
              maxFitDrop,
              drift.fitDrop(),
              drift.fitDrop() <= maxFitDrop,
              "The fit of %s is %.1f points %s the new model's, and may be %s below.",
              whose,
              Math.abs(drift.fitDrop()),
              drift.fitDrop() >= 0 ? "below" : "above",
              maxFitDrop));
      gates.add(frequencies(drift, whose, assessment.plant().channels().frequencyUnit()));
      if (maxGainShift != null) {
        gates.add(gains(drift, maxGainShift, whose, assessment.plant().channels()));
      }
    }
    return gates;
  }

  /** The gates that apply to a model without inputs. */
  public List<Gate> judgeModes(Verdict verdict, List<Drift> drifts, Channels channels) {
    List<Gate> gates = judge(verdict);
    drifts.forEach(
        drift -> gates.add(frequencies(drift, whose(drift, drifts), channels.frequencyUnit())));
    return gates;
  }

  private static String whose(Drift drift, List<Drift> all) {
    return all.size() == 1 ? "the baseline" : drift.baseline().path();
  }

  private List<Gate> judge(Verdict verdict) {
    List<Gate> gates = new ArrayList<>();
    if (worstVerdict != null) {
      List<Verdict.Grade> grades = List.of(Verdict.Grade.values());
      gates.add(
          gate(
              "require-verdict",
              grades.indexOf(worstVerdict),
              grades.indexOf(verdict.grade()),
              verdict.grade().compareTo(worstVerdict) <= 0,
              "The verdict is %s, and must be %s%s.",
              verdict.grade().word(),
              worstVerdict.word(),
              worstVerdict == Verdict.Grade.GOOD ? "" : " or better"));
    }
    return gates;
  }

  private Gate frequencies(Drift drift, String whose, String unit) {
    List<Drift.ModeChange> checked =
        drift.modes().stream().filter(mode -> mode.fate() != Drift.Fate.NEW).toList();
    List<String> faults =
        checked.stream()
            .filter(mode -> mode.fate() != Drift.Fate.STAYED)
            .map(
                mode ->
                    mode.fate() == Drift.Fate.LOST
                        ? String.format(
                            Locale.ROOT, "The mode at %.4g %s is lost.", mode.then(), unit)
                        : String.format(
                            Locale.ROOT,
                            "The mode at %.4g %s moved by %+.2f%%, to %.4g %s.",
                            mode.then(),
                            unit,
                            100 * mode.relative(),
                            mode.now(),
                            unit))
            .toList();
    String found =
        checked.isEmpty()
            ? "Nothing was checked, since " + whose + " has no resonance."
            : faults.isEmpty()
                ? String.format(
                    Locale.ROOT,
                    "The %s of %s moved by up to %.3f%%.",
                    Phrase.count(checked.size(), "resonance"),
                    whose,
                    100 * drift.frequencyShift())
                : some(faults);
    return gate(
        "max-frequency-shift",
        maxFrequencyShift,
        drift.frequencyShift(),
        faults.isEmpty(),
        "%s%s",
        found,
        checked.isEmpty()
            ? ""
            : String.format(
                Locale.ROOT,
                " Beyond its error, one may move by %.3f%%.",
                100 * maxFrequencyShift));
  }

  private static Gate gains(Drift drift, double limit, String whose, Channels channels) {
    List<Drift.GainChange> moved =
        drift.gains().stream().filter(gain -> gain.fate() == Drift.Fate.MOVED).toList();
    double largest =
        (moved.isEmpty() ? drift.gains() : moved)
            .stream().mapToDouble(gain -> Math.abs(gain.relative())).max().orElse(0);
    List<String> faults =
        moved.stream()
            .map(
                gain ->
                    String.format(
                        Locale.ROOT,
                        "The gain from '%s' to '%s' moved by %+.1f%%, from %.4g to %.4g.",
                        channels.inputs().get(gain.input()),
                        channels.outputs().get(gain.output()),
                        100 * gain.relative(),
                        gain.then(),
                        gain.now()))
            .toList();
    return gate(
        "max-gain-shift",
        limit,
        largest,
        moved.isEmpty(),
        "%s Beyond its error, one may move by %.1f%%.",
        moved.isEmpty() ? "The gains are those of " + whose + "." : some(faults),
        100 * limit);
  }

  private static String some(List<String> faults) {
    return faults.stream().limit(MOST_NAMED).collect(Collectors.joining(" "))
        + (faults.size() > MOST_NAMED
            ? " So did %d more.".formatted(faults.size() - MOST_NAMED)
            : "");
  }

  /** The fit in simulation or, for a model of Markov parameters, the fit to those. */
  static Fit fit(Assessment assessment) {
    return assessment
        .validation()
        .map(Validation::fit)
        .orElseGet(() -> markovFit(assessment.misfit()));
  }

  /** 100·(1 − ‖G − Ĝ‖ / ‖G‖) for each output. */
  static Fit markovFit(Misfit misfit) {
    return new Fit(
        IntStream.range(0, misfit.sizes().rows())
            .mapToObj(
                i -> {
                  double fit = 100 * (1 - misfit.ofOutput(i));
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
