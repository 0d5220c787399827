package hokalman.internal.fleet;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.ModeRow;
import hokalman.internal.model.Pole;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Two sensors whose cables were swapped or, if they are the same, one whose sign was reversed. That
 * changes all the shapes in one way, and no frequency.
 */
record Rewiring(int one, int other) {
  /** A rewiring must leave less than this share of the shapes' misfit, 1 − MAC. */
  private static final double LEFT = 0.25;

  /** It must also raise the MAC of two modes by this much, which is more than shapes vary. */
  private static final double GAIN = 0.03;

  /** The sensors that are tried: those where the shapes depart most. */
  private static final int MOST_TRIED = 6;

  /**
   * The rewiring that gives a member's modes the shapes of the tracks at their frequencies, if one
   * does.
   */
  static Optional<Rewiring> of(Map<Track, ModeRow> pairs, int outputs) {
    double before = misfits(pairs, mode -> mode).sum();
    if (before < 2 * GAIN) {
      return Optional.empty();
    }
    double[] departures = new double[outputs];
    pairs.forEach(
        (track, row) -> {
          Matrix usual = track.pole().shape();
          Matrix left = Track.aligned(row.mode().shape(), usual).minus(usual);
          Arrays.setAll(
              departures,
              i -> departures[i] + Math.pow(left.rowRange(i, i + 1).norm() / usual.norm(), 2));
        });
    List<Integer> tried =
        IntStream.range(0, outputs)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -departures[i]))
            .limit(MOST_TRIED)
            .toList();
    return tried.stream()
        .flatMap(i -> tried.stream().filter(j -> j >= i).map(j -> new Rewiring(i, j)))
        .min(Comparator.comparingDouble(each -> misfits(pairs, each::undo).sum()))
        .filter(best -> misfits(pairs, best::undo).sum() < LEFT * before)
        .filter(
            best ->
                pairs.entrySet().stream()
                        .filter(pair -> best.gain(pair.getKey(), pair.getValue()) > GAIN)
                        .count()
                    >= 2);
  }

  /** How much closer undoing it brings a mode to a track's shape. */
  double gain(Track track, ModeRow row) {
    return track.pole().mac(undo(row).mode()) - track.pole().mac(row.mode());
  }

  private static DoubleStream misfits(Map<Track, ModeRow> pairs, UnaryOperator<ModeRow> change) {
    return pairs.entrySet().stream()
        .mapToDouble(pair -> 1 - pair.getKey().pole().mac(change.apply(pair.getValue()).mode()));
  }

  private int source(int sensor) {
    return sensor == one ? other : sensor == other ? one : sensor;
  }

  private ModeRow undo(ModeRow row) {
    Pole mode = row.mode();
    Matrix shape =
        Matrix.of(
            mode.shape().rows(),
            2,
            (i, part) -> (i == one && i == other ? -1 : 1) * mode.shape().get(source(i), part));
    return row.with(
        new Pole(
            mode.frequency(),
            mode.damping(),
            mode.poleReal(),
            mode.poleImaginary(),
            mode.strength(),
            shape));
  }

  MemberRow.Observed undo(MemberRow.Observed member) {
    double[] shares = member.shares();
    return new MemberRow.Observed(
        member.modes().stream().map(this::undo).toList(),
        member.tones(),
        IntStream.range(0, shares.length).mapToDouble(i -> shares[source(i)]).toArray(),
        member.covariates(),
        member.rpm(),
        member.channels(),
        member.spell());
  }
}
