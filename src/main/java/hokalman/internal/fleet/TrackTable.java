package hokalman.internal.fleet;

import hokalman.internal.io.text.CsvTable;
import hokalman.internal.model.Channels;
import hokalman.internal.model.ModeRow;
import java.io.OutputStream;
import java.io.Serializable;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/**
 * tracks.csv, which has a row for each mode of each member, and the file beside it that has the
 * tracks' shapes. With these two, a trend needs no records.
 */
public final class TrackTable {
  public static final String FILE = "tracks.csv";
  public static final String SHAPES = "shapes.json";

  /** The covariates follow these. Users' scripts read columns by place too. */
  static final List<String> COLUMNS =
      List.of(
          "track",
          "member",
          "frequency_hz",
          "frequency_error_hz",
          "damping_ratio",
          "damping_error",
          "expected_hz",
          "alarm",
          "asset",
          "time",
          "detectable_shift");

  /**
   * The tracks of one asset, or of all if it has no name.
   *
   * @param shares of each output's power that modes usually explain
   */
  @SuppressWarnings("ArrayRecordComponent")
  public record Shapes(
      String asset, boolean timed, List<String> outputs, double[] shares, List<Shape> tracks)
      implements Serializable {
    /** With one track alone, by its number as the table spells it. */
    Optional<Shapes> only(String track) {
      return tracks.stream()
          .filter(each -> Integer.toString(each.track).equals(track))
          .findFirst()
          .map(found -> new Shapes(asset, timed, outputs, shares, List.of(found)));
    }

    static Shapes of(String asset, Channels channels, double[] shares, List<Track> tracks) {
      return new Shapes(
          asset,
          channels.timed(),
          channels.outputs(),
          shares,
          tracks.stream()
              .map(
                  track ->
                      new Shape(
                          track.number(), track.pole().strength(), track.pole().shape().toRows()))
              .toList());
    }
  }

  /** A track's mean strength, and its mean shape: outputs × 2. */
  @SuppressWarnings("ArrayRecordComponent")
  public record Shape(int track, double strength, double[][] shape) implements Serializable {}

  /**
   * A row.
   *
   * @param time as the table spells it
   * @param mode null where the mode is lost
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Row(
      int track,
      Member member,
      String time,
      @Nullable ModeRow mode,
      double expected,
      boolean alarm,
      double detectable,
      double[] covariates) {
    void write(CsvTable table) {
      Object[] cells = {
        track,
        member.name(),
        mode == null ? "" : mode.mode().frequency(),
        mode == null ? "" : known(mode.frequencyError()),
        mode == null ? "" : mode.mode().damping(),
        mode == null ? "" : known(mode.dampingError()),
        known(expected),
        alarm,
        member.asset(),
        time,
        known(detectable)
      };
      table.row(ArrayUtils.addAll(cells, (Object[]) ArrayUtils.toObject(covariates)));
    }
  }

  private TrackTable() {}

  static CsvTable begin(OutputStream out, List<String> covariates) {
    return new CsvTable(out, Stream.concat(COLUMNS.stream(), covariates.stream()).toList());
  }

  public static void write(OutputStream out, Fleet fleet) {
    CsvTable table = begin(out, fleet.covariates());
    for (Tracking tracking : fleet.trackings()) {
      List<Conditions> tracked = tracking.tracked();
      for (Track track : tracking.tracks()) {
        Optional<ModeCheck.Outcome> outcome = Optional.ofNullable(tracking.outcomes().get(track));
        Optional<Alarm> alarm = outcome.map(ModeCheck.Outcome::alarm);
        Map<Integer, ModeRow> modes =
            track.points().stream()
                .collect(Collectors.toMap(Track.Observation::member, Track.Observation::row));
        for (Conditions when : tracked) {
          ModeRow mode = modes.get(when.member());
          Optional<Alarm> raised = alarm.filter(found -> found.covers(when.member()));
          // A lost mode has no figures, but its alarm must show.
          if (mode != null || raised.filter(found -> found.kind() == Alarm.Kind.LOST).isPresent()) {
            MemberRow member = fleet.members().get(when.member());
            new Row(
                    track.number(),
                    member.member(),
                    time(when.time()),
                    mode,
                    track.expected(when),
                    raised.isPresent(),
                    outcome.map(ModeCheck.Outcome::detectable).orElse(Double.NaN),
                    member.observed().covariates())
                .write(table);
          }
        }
      }
    }
    table.flush();
  }

  public static List<Shapes> shapes(Fleet fleet) {
    return fleet.trackings().stream()
        .map(each -> Shapes.of(each.asset(), each.channels(), each.usualShares(), each.tracks()))
        .toList();
  }

  /** In ISO 8601 and UTC, to a millisecond; empty without dates. */
  public static String time(double seconds) {
    return Double.isNaN(seconds) ? "" : Instant.ofEpochMilli(Math.round(1e3 * seconds)).toString();
  }

  /** What is not known is an empty cell. */
  public static Object known(double value) {
    return Double.isNaN(value) ? "" : value;
  }
}
