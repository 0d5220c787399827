package hokalman.internal.fleet;

import hokalman.internal.assess.Verdict;
import hokalman.internal.gate.ChannelOrder;
import hokalman.internal.io.storage.Names;
import hokalman.internal.io.storage.Storage;
import hokalman.internal.io.text.CsvTable;
import hokalman.internal.model.Channels;
import hokalman.internal.model.ModeRow;
import hokalman.internal.model.Pole;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Warnings;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/**
 * Joins one asset's tracks across stored runs, and regresses them as a baseline. A track keeps the
 * number that it had in its first run, unless an earlier track has that.
 */
final class AssetTrend {
  private final String asset;
  private final Channels channels;
  private final boolean dated;

  /** The windows by their keys, in the order of time. */
  private final NavigableMap<Key, Window> windows =
      new TreeMap<>(
          Comparator.comparingDouble(Key::time).thenComparing(Key::member, Names.NATURAL_ORDER));

  private final Map<Track, NavigableMap<Integer, Entry>> tracks = new LinkedHashMap<>();
  private final List<double[]> shares = new ArrayList<>();

  /** With dates, a window is its time. Without, it is its run's place and its name. */
  private record Key(double time, String member) {}

  /** A window belongs to the last run that has it. */
  private record Window(int run, Member member, String time, Conditions when) {}

  private record Entry(Window window, @Nullable ModeRow mode, boolean alarm, double detectable) {}

  private AssetTrend(NightTrack any, List<String> covariates, boolean dated) {
    this.asset = any.asset();
    this.channels = new Channels(covariates, any.shapes().outputs(), 1, any.shapes().timed());
    this.dated = dated;
  }

  /** Of all that the runs have of one asset. */
  static AssetTrend of(List<NightTrack> all, List<String> covariates) {
    boolean dated =
        all.stream()
            .allMatch(
                each ->
                    IntStream.range(0, each.members().size())
                        .noneMatch(k -> Double.isNaN(each.time(k))));
    List<List<NightTrack>> nights =
        all.stream()
            .collect(Collectors.groupingBy(NightTrack::run, TreeMap::new, Collectors.toList()))
            .values()
            .stream()
            .map(
                night ->
                    night.stream()
                        .sorted(
                            Comparator.comparingInt((NightTrack each) -> -each.members().size())
                                .thenComparingInt(NightTrack::track))
                        .toList())
            .toList();
    AssetTrend trend = new AssetTrend(nights.get(nights.size() - 1).get(0), covariates, dated);
    trend.order(nights);
    nights.stream()
        .sorted(Comparator.comparingDouble(night -> dated ? night.get(0).time(0) : 0))
        .forEach(trend::join);
    trend
        .tracks
        .keySet()
        .forEach(track -> track.points().sort(Comparator.comparingInt(Track.Observation::member)));
    return trend;
  }

  private Key key(NightTrack night, int row) {
    return dated ? new Key(night.time(row), "") : new Key(night.run(), night.members().get(row));
  }

  private void order(List<List<NightTrack>> nights) {
    for (List<NightTrack> night : nights) {
      Map<Key, Window> own = new HashMap<>();
      for (NightTrack each : night) {
        IntStream.range(0, each.members().size())
            .forEach(
                row ->
                    own.computeIfAbsent(
                        key(each, row),
                        first ->
                            new Window(
                                each.run(),
                                new Member(each.members().get(row), asset),
                                TrackTable.time(each.time(row)),
                                new Conditions(
                                    0, each.time(row), each.covariates(row), Double.NaN))));
      }
      windows.putAll(own);
    }
    int place = 0;
    for (Map.Entry<Key, Window> entry : windows.entrySet()) {
      Window window = entry.getValue();
      entry.setValue(
          new Window(
              window.run,
              window.member,
              window.time,
              new Conditions(place++, window.when.time(), window.when.measured(), Double.NaN)));
    }
  }

  /**
   * Adds one run's tracks, the fullest first. Two of them may join one track if they share no
   * window.
   */
  private void join(List<NightTrack> night) {
    TrackTable.Shapes shapes = night.get(0).shapes();
    if (shapes.timed() != channels.timed()) {
      throw new BadInput(
          "Of %s and the last run, only one has its frequencies in Hz. Give runs that agree.",
          night.get(0).path());
    }
    ChannelOrder order =
        ChannelOrder.of(
            new Channels(channels.inputs(), shapes.outputs(), 1, shapes.timed()),
            "The run " + night.get(0).path(),
            channels,
            "the last run" + (asset.isEmpty() ? "" : " of '" + asset + "'"),
            new Warnings());
    shares.add(
        order.outputs().stream()
            .limit(shapes.shares().length)
            .mapToDouble(i -> shapes.shares()[i])
            .toArray());
    for (NightTrack each : night) {
      Pole pole = each.pole(order);
      Map<Integer, Entry> entries = new TreeMap<>();
      for (int row = 0; row < each.members().size(); row++) {
        Window window = Objects.requireNonNull(windows.get(key(each, row)));
        if (window.run == each.run()) {
          entries.put(
              window.when.member(),
              new Entry(
                  window, each.mode(row, pole.shape()), each.alarm(row), each.detectable(row)));
        }
      }
      List<Track.Observation> points =
          entries.values().stream()
              .flatMap(
                  entry ->
                      Stream.ofNullable(entry.mode)
                          .map(mode -> new Track.Observation(entry.window.when, mode)))
              .toList();
      match(each.track(), pole, entries)
          .or(() -> points.isEmpty() ? Optional.empty() : start(each.track(), pole))
          .ifPresent(
              track -> {
                Objects.requireNonNull(tracks.get(track)).putAll(entries);
                if (!points.isEmpty()) {
                  track.add(points, pole, true);
                }
              });
    }
  }

  /**
   * A track with an alarm was followed from a baseline, so its number finds it however far it
   * moved.
   */
  private Optional<Track> match(int number, Pole pole, Map<Integer, Entry> entries) {
    boolean alarm = entries.values().stream().anyMatch(Entry::alarm);
    int most = tracks.keySet().stream().mapToInt(Track::seen).max().orElse(1);
    ToDoubleFunction<Track> cost =
        track -> {
          double apart =
              alarm && track.number() == number
                  ? 0
                  : Math.abs(Math.log(pole.frequency() / track.pole().frequency()));
          return apart < Track.FAR
              ? track.cost(apart, track.pole().mac(pole), most)
              : Double.POSITIVE_INFINITY;
        };
    return tracks.keySet().stream()
        .filter(track -> Double.isFinite(cost.applyAsDouble(track)))
        .sorted(Comparator.comparingDouble(cost))
        .filter(
            track ->
                entries.keySet().stream()
                    .noneMatch(Objects.requireNonNull(tracks.get(track))::containsKey))
        .findFirst();
  }

  private Optional<Track> start(int number, Pole pole) {
    if (tracks.size() == Track.MOST) {
      return Optional.empty();
    }
    Set<Integer> taken = tracks.keySet().stream().map(Track::number).collect(Collectors.toSet());
    Track track = new Track(asset, pole);
    track.renumber(taken.contains(number) ? Collections.max(taken) + 1 : number);
    tracks.put(track, new TreeMap<>());
    return Optional.of(track);
  }

  /**
   * Regresses the tracks, and writes them as a table.
   *
   * @param level the chance that a steady asset may have of seeming to drift
   */
  Trend.Part finish(Storage storage, String path, double level) {
    List<Conditions> members = windows.values().stream().map(Window::when).toList();
    List<Track> sorted =
        tracks.keySet().stream().sorted(Comparator.comparingInt(Track::number)).toList();
    double lag = Conditions.fitLag(members, sorted);
    sorted.forEach(track -> BaselineTrack.of(track, members).ifPresent(track::expect));
    storage.create(
        path,
        out -> {
          CsvTable table = TrackTable.begin(out, channels.inputs());
          for (Track track : sorted) {
            for (Entry entry : Objects.requireNonNull(tracks.get(track)).values()) {
              Window window = entry.window;
              new TrackTable.Row(
                      track.number(),
                      window.member,
                      window.time,
                      entry.mode,
                      track.expected(window.when),
                      entry.alarm,
                      entry.detectable,
                      window.when.measured())
                  .write(table);
            }
          }
          table.flush();
        });
    double[] usual = SensorDiagnosis.usual(shares.stream(), channels.outputs().size());
    List<BaselineTrack> regressed =
        sorted.stream().flatMap(track -> track.usual().stream()).toList();
    List<Track> common =
        sorted.stream().filter(track -> AssetSummary.isCommon(track, members.size())).toList();
    List<Trend.Change> drifts =
        common.stream().flatMap(track -> drift(track, level / common.size()).stream()).toList();
    return new Trend.Part(
        path,
        regressed.isEmpty() ? null : AssetBaseline.of(members, channels, lag, usual, regressed),
        TrackTable.Shapes.of(asset, channels, usual, sorted),
        summary(members, common, drifts),
        drifts);
  }

  /**
   * The change of a frequency from the first point to the last, by a regression on the covariates
   * and on time.
   */
  private Optional<Trend.Change> drift(Track track, double level) {
    if (track.usual().isEmpty()) {
      return Optional.empty();
    }
    List<Track.Observation> points = track.points();
    double first = points.get(0).when().position(dated);
    double span = points.get(points.size() - 1).when().position(dated) - first;
    Regression line =
        Regression.of(
            points.stream()
                .map(
                    point -> {
                      Regression.Sample sample = point.frequency();
                      return new Regression.Sample(
                          sample.value(),
                          sample.variance(),
                          ArrayUtils.add(
                              sample.covariates(), (point.when().position(dated) - first) / span));
                    })
                .toList());
    int time = line.centre().length;
    double shift = line.coefficients()[time];
    double error = Math.sqrt(line.memory() * line.covariance()[time][time]);
    return Math.abs(shift) > line.critical(level, points.size()) * error
        ? Optional.of(
            new Trend.Change(
                asset,
                track.number(),
                track.frequency(),
                Math.expm1(shift),
                error,
                "The %s %s over these runs."
                    .formatted(
                        track.describe(channels.frequencyUnit()),
                        Alarm.change(Math.expm1(shift), error))))
        : Optional.empty();
  }

  private AssetSummary summary(
      List<Conditions> members, List<Track> common, List<Trend.Change> drifts) {
    List<String> findings = new ArrayList<>(drifts.stream().map(Trend.Change::sentence).toList());
    tracks.values().stream()
        .flatMap(each -> each.values().stream().filter(Entry::alarm).limit(1))
        .map(Entry::window)
        .min(Comparator.comparingInt(window -> window.when.member()))
        .ifPresent(
            window ->
                findings.add("The first alarm was for '%s'.".formatted(window.member.name())));
    return new AssetSummary(
        asset,
        findings.isEmpty() ? Verdict.Grade.GOOD : Verdict.Grade.CHECK,
        members.size(),
        0,
        Double.NaN,
        findings,
        channels.frequencyUnit(),
        channels.inputs(),
        History.ofCovariates(members),
        null,
        common.stream()
            .map(
                track ->
                    new AssetSummary.Mode(
                        track.number(),
                        track.frequency(),
                        Double.NaN,
                        Objects.requireNonNull(tracks.get(track)).values().stream()
                            .filter(Entry::alarm)
                            .mapToDouble(entry -> entry.window.when.position(dated))
                            .findFirst()
                            .orElse(Double.NaN),
                        track
                            .usual()
                            .map(BaselineTrack::history)
                            .orElseGet(() -> track.history(null)),
                        null))
            .toList());
  }
}
