package hokalman.internal.assess;

import hokalman.internal.model.Channels;
import hokalman.internal.model.Plant;
import hokalman.internal.model.Pole;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Warnings;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * How far a system has moved since a baseline model was made.
 *
 * @param baselineFit the baseline's mean fit on the new data
 * @param fitDrop how far that falls below the new model's, in points
 * @param shifts one for each physical mode that both models have
 */
public record Drift(double baselineFit, double fitDrop, List<Shift> shifts) {
  /** The frequency of a weaker or more damped mode is too uncertain to raise an alarm. */
  private static final double WEAKEST = 0.05;

  private static final double MOST_DAMPED = 0.1;
  private static final double SAME_SHAPE = 0.8;
  private static final double FARTHEST = 0.25;

  /** One mode's frequency then and now, and how alike its shapes are, from 0 to 1. */
  public record Shift(double baselineFrequency, double frequency, double assurance) {
    public double relative() {
      return frequency / baselineFrequency - 1;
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
  public static Drift of(Plant baseline, Assessment assessment) {
    double baselineFit =
        assessment
            .validation()
            .map(found -> new Simulation(baseline, found.scoring()).fit())
            .orElseGet(() -> Gates.markovFit(baseline, assessment.markov()))
            .mean();
    Channels now = assessment.plant().channels();
    double dt = baseline.channels().timed() && now.timed() ? baseline.channels().dt() : now.dt();
    List<Pole> before =
        Pole.of(baseline.system(), dt, assessment.markov().horizon()).stream()
            .filter(mode -> mode.strength() > WEAKEST / 4)
            .toList();
    List<Pole> after = assessment.modes().modes();
    List<Shift> shifts = new ArrayList<>();
    for (ModeTable.Row row : assessment.modes().rows()) {
      Pole mode = row.mode();
      if (row.consistent()
          && mode.poleImaginary() > 0
          && mode.strength() >= WEAKEST
          && mode.damping() <= MOST_DAMPED
          && !isSatellite(mode, after)) {
        // Each must be the other's nearest, or a mode that the baseline lacks would seem to move.
        nearest(mode, before)
            .filter(other -> nearest(other, after).filter(mode::equals).isPresent())
            .ifPresent(
                other ->
                    shifts.add(
                        new Shift(other.frequency(), mode.frequency(), mode.assurance(other))));
      }
    }
    return new Drift(baselineFit, Gates.fit(assessment).mean() - baselineFit, shifts);
  }

  /** The largest relative shift, either way. */
  public double frequencyShift() {
    return shifts.stream().mapToDouble(shift -> Math.abs(shift.relative())).max().orElse(0);
  }

  /** A peak that is not quite linear gets a second, weaker pole of its shape, which wanders. */
  private static boolean isSatellite(Pole mode, List<Pole> all) {
    return all.stream()
        .anyMatch(
            other ->
                other.strength() > mode.strength()
                    && other.damping() <= MOST_DAMPED
                    && mode.assurance(other) >= SAME_SHAPE
                    && Math.abs(Math.log(mode.frequency() / other.frequency()))
                        < 2 * (mode.damping() + other.damping()));
  }

  private static Optional<Pole> nearest(Pole mode, List<Pole> others) {
    return others.stream()
        .filter(other -> other.poleImaginary() > 0 && other.damping() <= 2 * MOST_DAMPED)
        .filter(other -> mode.assurance(other) >= SAME_SHAPE && distance(mode, other) <= FARTHEST)
        .min(
            Comparator.comparingDouble(
                other -> distance(mode, other) + 0.1 * (1 - mode.assurance(other))));
  }

  private static double distance(Pole first, Pole second) {
    return Math.hypot(
        Math.log(first.frequency() / second.frequency()), first.damping() - second.damping());
  }
}
