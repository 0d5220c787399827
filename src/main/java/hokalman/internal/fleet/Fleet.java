package hokalman.internal.fleet;

import hokalman.internal.assess.Verdict;
import hokalman.internal.gate.Gate;
import hokalman.internal.gate.Gates;
import hokalman.internal.problem.Warning;
import hokalman.internal.problem.Wording;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * All that a fleet's run found.
 *
 * @param members with a failed one for each asset that a baseline has and the records lack
 * @param trackings one for each asset whose members are stretches, or else one of all the members
 * @param assets what a later run is to be held against
 */
public record Fleet(
    List<MemberRow> members,
    List<String> covariates,
    List<Tracking> trackings,
    List<Asset> assets,
    List<Gate> gates,
    Verdict verdict,
    List<Warning> warnings) {
  /**
   * What a fleet must meet.
   *
   * @param maxFailed the fraction of the members that may have no usable model
   * @param maxDampingShift null for the default
   * @param stretches whether the members are stretches of time, and not each an asset
   * @param driven whether the models have inputs
   * @param shared whether a single model is the baseline of all members
   * @param baselines the fixed one first, and then the latest
   */
  public record Requirements(
      double maxFailed,
      Gates gates,
      @Nullable Double maxDampingShift,
      boolean stretches,
      boolean driven,
      boolean shared,
      List<FleetBaseline> baselines) {

    ModeCheck.Limits limits(int assets) {
      return new ModeCheck.Limits(
          Objects.requireNonNullElse(gates.maxFrequencyShift(), 0.0),
          Objects.requireNonNullElse(maxDampingShift, 0.5),
          assets);
    }
  }

  public boolean passed() {
    return gates.stream().allMatch(Gate::passed);
  }

  public long count(String status) {
    return members.stream().filter(each -> each.status().equals(status)).count();
  }

  public List<Track> tracks() {
    return trackings.stream().flatMap(each -> each.tracks().stream()).toList();
  }

  public List<Alarm> alarms() {
    return trackings.stream().flatMap(each -> each.alarms().stream()).toList();
  }

  /** The unit of the frequencies. */
  public String unit() {
    return trackings.get(0).unit();
  }

  /** The tracks with an alarm, and then those that most members have. */
  public List<Track> leading(int most) {
    Set<Track> alarmed = alarms().stream().map(Alarm::track).collect(Collectors.toSet());
    Set<Track> chosen =
        tracks().stream()
            .filter(track -> alarmed.contains(track) || !track.points().isEmpty())
            .sorted(
                Comparator.comparing((Track track) -> !alarmed.contains(track))
                    .thenComparingInt(track -> -track.points().size()))
            .limit(most)
            .collect(Collectors.toSet());
    return tracks().stream()
        .filter(chosen::contains)
        .sorted(Comparator.comparing(track -> !alarmed.contains(track)))
        .toList();
  }

  public List<SensorFault> sensorFaults() {
    return trackings.stream().flatMap(each -> each.faults().stream()).toList();
  }

  /** The assets that need attention come first. */
  public List<AssetSummary> summaries(Wording wording) {

    boolean together = trackings.get(0).asset().isEmpty();
    boolean checked = trackings.stream().anyMatch(each -> each.baseline().isPresent());
    Map<String, Tracking> tracked =
        trackings.stream().collect(Collectors.toMap(Tracking::asset, each -> each));
    return members.stream()
        .collect(
            Collectors.groupingBy(
                row -> together ? "" : row.member().asset(),
                LinkedHashMap::new,
                Collectors.toList()))
        .entrySet()
        .stream()
        .map(
            own ->
                Optional.ofNullable(tracked.get(own.getKey()))
                    .map(tracking -> AssetSummary.of(tracking, own.getValue(), checked, wording))
                    .orElseGet(() -> AssetSummary.missing(own.getValue().get(0))))
        .sorted(AssetSummary.URGENCY)
        .toList();
  }
}
