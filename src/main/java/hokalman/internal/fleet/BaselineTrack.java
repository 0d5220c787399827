package hokalman.internal.fleet;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Pole;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a baseline knows of one mode. It is stored with a fleet, under these names.
 *
 * @param members how many had the mode
 * @param longestAbsence the most members in a row that lacked it
 * @param shape outputs × 2
 * @param unsettled the deviation that the lag makes in the log frequency. A run does not know what
 *     came before it, and starts with that error.
 * @param dampings null in formats 1 and 2, as the history is
 */
@SuppressWarnings("ArrayRecordComponent")
public record BaselineTrack(
    int track,
    int members,
    int longestAbsence,
    double damping,
    double strength,
    double[][] shape,
    Regression frequencies,
    double unsettled,
    @Nullable Regression dampings,
    @Nullable History history)
    implements Serializable {
  /** The fewest degrees of freedom from which the scatter is estimated. */
  static final int FEWEST = 8;

  /**
   * Empty if too few of the members have the mode. If they are enough and most of them have it,
   * fewer points suffice, so that it does not go unchecked.
   */
  static Optional<BaselineTrack> of(Track track, List<Conditions> members) {
    List<Track.Observation> points = track.points();
    int covariates = members.isEmpty() ? 0 : members.get(0).covariates().length;
    boolean usual = 2 * points.size() > members.size() && points.size() > covariates + FEWEST / 2;
    if ((usual ? members.size() : points.size()) <= covariates + FEWEST) {
      return Optional.empty();
    }
    Regression frequencies =
        Regression.of(points.stream().map(Track.Observation::frequency).toList());
    return Optional.of(
        new BaselineTrack(
            track.number(),
            points.size(),
            Track.gaps(members, points).stream().mapToInt(List::size).max().orElse(0),
            track.pole().damping(),
            track.pole().strength(),
            track.pole().shape().toRows(),
            frequencies,
            Math.sqrt(
                points.stream()
                        .map(Track.Observation::when)
                        .mapToDouble(
                            when ->
                                Math.pow(
                                    Math.log(
                                        frequencies.expected(when.measured())
                                            / frequencies.expected(when.covariates())),
                                    2))
                        .sum()
                    / points.size()),
            Regression.of(points.stream().map(Track.Observation::damping).toList()),
            track.history(frequencies)));
  }

  /** The frequency at the covariates' means. */
  double frequency() {
    return Math.exp(frequencies.coefficients()[0]);
  }

  Pole pole() {
    return new Pole(frequency(), damping, 0, 0, strength, Matrix.ofRows(shape));
  }
}
