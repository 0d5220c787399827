package hokalman.internal.assess;

import hokalman.internal.model.ModeRow;
import hokalman.internal.model.Pole;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;

/**
 * Pairs a baseline's resonances with a new model's, the nearest first, by frequency and by shape.
 *
 * @param rate takes the baseline's frequencies to the new model's unit
 * @param shown whether the new data hold a mode that their model left out
 */
record ModeMatch(List<ModeRow> before, double rate, List<ModeRow> after, Predicate<Pole> shown) {
  /** Farther than this factor, a mode of the same shape is taken for another one. */
  private static final double FARTHEST = 2;

  /** A weaker mode comes and goes with the order, so its absence says nothing. */
  static final double WEAKEST = 0.05;

  private record Couple(ModeRow then, ModeRow now, double distance) {}

  List<Drift.ModeChange> changes(double limit) {
    List<ModeRow> unmatched =
        new ArrayList<>(before.stream().filter(row -> row.mode().poleImaginary() > 0).toList());
    List<ModeRow> fresh =
        new ArrayList<>(after.stream().filter(row -> row.mode().poleImaginary() > 0).toList());
    List<Drift.ModeChange> changes = new ArrayList<>();
    for (Couple couple :
        unmatched.stream()
            .flatMap(then -> fresh.stream().map(now -> new Couple(then, now, distance(then, now))))
            .filter(each -> Double.isFinite(each.distance))
            .sorted(Comparator.comparingDouble(Couple::distance))
            .toList()) {
      if (unmatched.contains(couple.then) && fresh.contains(couple.now)) {
        unmatched.remove(couple.then);
        fresh.remove(couple.now);
        if (couple.then.isResonance()) {
          changes.add(change(couple.then, couple.now, limit));
        }
      }
    }
    for (ModeRow row : unmatched) {
      Pole mode = row.mode();
      if (counts(row)
          && !shown.test(
              new Pole(
                  rate * mode.frequency(),
                  mode.damping(),
                  mode.poleReal(),
                  mode.poleImaginary(),
                  mode.strength(),
                  mode.shape()))) {
        changes.add(
            new Drift.ModeChange(
                rate * mode.frequency(),
                Double.NaN,
                mode.damping(),
                Double.NaN,
                Double.NaN,
                Drift.Fate.LOST));
      }
    }
    fresh.stream()
        .filter(ModeRow::isResonance)
        .map(ModeRow::mode)
        .forEach(
            mode ->
                changes.add(
                    new Drift.ModeChange(
                        Double.NaN,
                        mode.frequency(),
                        Double.NaN,
                        mode.damping(),
                        Double.NaN,
                        Drift.Fate.NEW)));
    return changes.stream()
        .sorted(
            Comparator.comparingDouble(
                change -> Double.isNaN(change.then()) ? change.now() : change.then()))
        .toList();
  }

  private static boolean counts(ModeRow row) {
    return row.isResonance() && row.mode().strength() >= WEAKEST;
  }

  /**
   * Infinite for two that cannot be one. Far apart, both must be strong resonances of one shape. A
   * pole that is none serves only where it lies on the other's peak, and comes after one that is.
   */
  private double distance(ModeRow then, ModeRow now) {
    double apart = Math.abs(Math.log(now.mode().frequency() / then.mode().frequency() / rate));
    double unlike = 1 - then.mode().assurance(now.mode());
    double width = Math.abs(then.mode().damping()) + 0.01;
    boolean near = apart < width && unlike < 0.5;
    boolean far =
        apart < Math.log(FARTHEST)
            && unlike <= 1 - ModeJudge.SAME_SHAPE
            && then.isResonance()
            && now.isResonance()
            && (counts(then) || counts(now));
    return near || far
        ? apart + 0.1 * unlike + (then.isResonance() && now.isResonance() ? 0 : width)
        : Double.POSITIVE_INFINITY;
  }

  private Drift.ModeChange change(ModeRow then, ModeRow now, double limit) {
    double old = rate * then.mode().frequency();
    double shift = Math.abs(now.mode().frequency() - old);
    // A baseline with no errors is taken to have had the new model's.
    double error =
        Math.hypot(
            now.frequencyError(),
            Double.isNaN(then.frequencyError())
                ? now.frequencyError()
                : rate * then.frequencyError());
    boolean moved = shift > limit * old && !(shift <= Drift.SURE * error);
    return new Drift.ModeChange(
        old,
        now.mode().frequency(),
        then.mode().damping(),
        now.mode().damping(),
        then.mode().assurance(now.mode()),
        moved ? Drift.Fate.MOVED : Drift.Fate.STAYED);
  }
}
