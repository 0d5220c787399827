package hokalman.internal.assess;

import hokalman.internal.hankel.Misfit;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Gains;
import hokalman.internal.model.ModeRow;
import hokalman.internal.model.Plant;
import hokalman.internal.model.Pole;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Warnings;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Predicate;

/**
 * How far a system has moved since a baseline model was made.
 *
 * @param baselineFit the baseline's mean fit on the new data
 * @param fitDrop how far that falls below the new model's, in points
 * @param modes one for each resonance of either model
 * @param gains one for each pair, unless there are very many
 */
public record Drift(
    StoredModel baseline,
    double baselineFit,
    double fitDrop,
    List<ModeChange> modes,
    List<GainChange> gains) {
  /**
   * A change counts only beyond so many standard errors, which chance gives once in 15,000 times.
   */
  static final double SURE = 4;

  /** The most pairs that are listed. Beyond it, only those that moved are. */
  public static final int MOST_PAIRS = 10_000;

  /** What became of a mode or a gain. */
  public enum Fate {
    STAYED,
    MOVED,
    LOST,
    NEW;

    public String word() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** One resonance then and now, and how alike its shapes are. What one side lacks is NaN. */
  public record ModeChange(
      double then, double now, double dampingThen, double dampingNow, double assurance, Fate fate) {
    public double relative() {
      return now / then - 1;
    }
  }

  /** One pair's gain, or its rate if it integrates. */
  public record GainChange(int output, int input, double then, double now, Fate fate) {
    public double relative() {
      return now / then - 1;
    }
  }

  /** Refuses a baseline of another system. */
  public static void check(Plant baseline, String name, Channels now, Warnings warnings) {
    Channels then = baseline.channels();
    if (then.inputs().size() != now.inputs().size()
        || then.outputs().size() != now.outputs().size()) {
      throw new BadInput(
          "The baseline %s has %d inputs and %d outputs, but the data has %d and %d. Give a"
              + " baseline of the same system.",
          name,
          then.inputs().size(),
          then.outputs().size(),
          now.inputs().size(),
          now.outputs().size());
    }
    if (!then.inputs().equals(now.inputs()) || !then.outputs().equals(now.outputs())) {
      warnings.add(
          Concern.NOTE,
          "The baseline %s names its channels differently, and they are paired in order. Check that"
              + " this is right.",
          name);
    }
    if (then.timed() && now.timed() && Math.abs(then.dt() / now.dt() - 1) > 1e-6) {
      warnings.add(
          Concern.NOTE,
          "The baseline %s has a sample time of %.6g s, and the data %.6g s. Its fit is taken"
              + " sample by sample, so only the shift of frequencies tells of drift.",
          name,
          then.dt(),
          now.dt());
    }
  }

  /** The fits are of the samples that were scored, or else of the Markov parameters. */
  public static Drift of(StoredModel baseline, Assessment now, Gates limits) {
    double baselineFit =
        now.validation()
            .map(found -> new Simulation(baseline.plant(), found.scoring()).fit())
            .orElseGet(() -> Gates.markovFit(Misfit.of(now.markov(), baseline.plant().system())))
            .mean();
    return new Drift(
        baseline,
        baselineFit,
        Gates.fit(now).mean() - baselineFit,
        modes(baseline, now.plant().channels(), now.figures().modes(), now.cuts()::show, limits),
        gains(
            baseline.figures().gains(),
            now.figures().gains(),
            Objects.requireNonNullElse(limits.maxGainShift(), Gates.USUAL_GAIN_SHIFT)));
  }

  /**
   * Of the modes alone, with no fits and no gains.
   *
   * @param excused whether a mode of the baseline may be absent without being lost
   */
  public static Drift ofModes(
      StoredModel baseline,
      Channels channels,
      List<ModeRow> now,
      Predicate<Pole> excused,
      Gates limits) {
    return new Drift(
        baseline,
        Double.NaN,
        Double.NaN,
        modes(baseline, channels, now, excused, limits),
        List.of());
  }

  private static List<ModeChange> modes(
      StoredModel baseline,
      Channels channels,
      List<ModeRow> now,
      Predicate<Pole> excused,
      Gates limits) {
    Channels then = baseline.plant().channels();
    // Without both sample times, frequencies are compared sample by sample.
    double rate = then.timed() && channels.timed() ? 1 : then.dt() / channels.dt();
    return new ModeMatch(baseline.figures().modes(), rate, now, excused)
        .changes(limits.maxFrequencyShift());
  }

  /** The largest relative shift of a resonance, either way. A lost one counts as 1. */
  public double frequencyShift() {
    return modes.stream()
        .filter(mode -> mode.fate != Fate.NEW)
        .mapToDouble(mode -> mode.fate == Fate.LOST ? 1 : Math.abs(mode.relative()))
        .max()
        .orElse(0);
  }

  private static List<GainChange> gains(Gains then, Gains now, double limit) {
    List<GainChange> changes = new ArrayList<>();
    boolean few = now.values().rows() * (long) now.values().columns() <= MOST_PAIRS;
    for (int i = 0; i < now.values().rows(); i++) {
      for (int j = 0; j < now.values().columns(); j++) {
        double change = Math.abs(now.size(i, j) - then.size(i, j));
        // A baseline with no errors is taken to have had the new model's.
        double error =
            Math.hypot(
                now.errors().get(i, j),
                (Double.isNaN(then.errors().get(i, j)) ? now : then).errors().get(i, j));
        boolean moved =
            now.integrates(i, j) != then.integrates(i, j)
                || (change > limit * Math.abs(then.size(i, j)) && !(change <= SURE * error));
        if (few || (moved && changes.size() < MOST_PAIRS)) {
          changes.add(
              new GainChange(
                  i, j, then.size(i, j), now.size(i, j), moved ? Fate.MOVED : Fate.STAYED));
        }
      }
    }
    return changes;
  }
}
