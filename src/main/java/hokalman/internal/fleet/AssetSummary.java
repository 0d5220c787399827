package hokalman.internal.fleet;

import hokalman.internal.assess.Verdict;
import hokalman.internal.problem.Wording;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One asset as a page shows it, of a night or of a trend.
 *
 * @param grade bad if it fails a gate or has no model, and check with any other finding
 * @param members how many showed modes
 * @param spoiled in how many of those a multiple of the rotor's speed lay on a mode
 * @param detectable the least shift of all its modes together that would have been seen; NaN if
 *     none
 * @param findings a sentence for each thing that needs attention
 * @param conditions of the covariates
 * @param before the same in its baseline, if that has them
 * @param modes those with a finding first
 */
public record AssetSummary(
    String name,
    Verdict.Grade grade,
    int members,
    int spoiled,
    double detectable,
    List<String> findings,
    String unit,
    List<String> covariates,
    History conditions,
    @Nullable History before,
    List<Mode> modes)
    implements Serializable {
  static final Comparator<AssetSummary> URGENCY =
      Comparator.comparing(AssetSummary::grade).reversed();

  /**
   * A track in less than this share of the members is left to the table, unless it has an alarm.
   */
  private static final double RARE = 0.2;

  /**
   * One track.
   *
   * @param alarm when its change began, on the history's axis; NaN without one
   */
  public record Mode(
      int track,
      double frequency,
      double detectable,
      double alarm,
      History history,
      @Nullable History before)
      implements Serializable {}

  /** An asset that is absent, or whose members all failed. */
  static AssetSummary missing(MemberRow first) {
    return new AssetSummary(
        first.member().asset(),
        Verdict.Grade.BAD,
        0,
        0,
        Double.NaN,
        List.of(first.message()),
        "",
        List.of(),
        History.ofCovariates(List.of()),
        null,
        List.of());
  }

  /** {@code checked} says whether any asset of the run was held against tracks. */
  static AssetSummary of(Tracking tracking, List<MemberRow> own, boolean checked, Wording wording) {
    List<String> findings = new ArrayList<>(tracking.failures());
    BaselineGate.calm(tracking.asset(), own).ifPresent(findings::add);
    own.stream()
        .filter(row -> !row.broken().isEmpty())
        .findFirst()
        .ifPresent(
            row -> findings.add("'%s' failed a gate. %s".formatted(row.name(), row.message())));
    boolean failed = !findings.isEmpty();
    if (checked && tracking.baseline().isEmpty()) {
      findings.add("The baseline has no tracks of it, so its modes were not checked.");
    }
    tracking.faults().forEach(fault -> findings.add(fault.describe()));
    tracking.doubts().forEach(doubt -> findings.add(doubt.in(wording)));
    List<Conditions> tracked = tracking.tracked();
    History conditions = History.ofCovariates(tracked);
    List<Mode> modes = new ArrayList<>();
    for (Track track : tracking.tracks()) {
      Optional<ModeCheck.Outcome> outcome = Optional.ofNullable(tracking.outcomes().get(track));
      double from =
          outcome
              .map(ModeCheck.Outcome::alarm)
              .flatMap(
                  alarm -> tracked.stream().filter(when -> alarm.covers(when.member())).findFirst())
              .map(when -> when.position(conditions.dated()))
              .orElse(Double.NaN);
      if (!Double.isNaN(from) || isCommon(track, tracked.size())) {
        modes.add(
            new Mode(
                track.number(),
                track.frequency(),
                outcome.map(ModeCheck.Outcome::detectable).orElse(Double.NaN),
                from,
                track.history(track.usual().map(BaselineTrack::frequencies).orElse(null)),
                track
                    .usual()
                    .filter(usual -> track.isOfBaseline())
                    .map(BaselineTrack::history)
                    .orElse(null)));
      }
    }
    modes.sort(Comparator.comparing(mode -> Double.isNaN(mode.alarm)));
    return new AssetSummary(
        tracking.asset(),
        failed ? Verdict.Grade.BAD : findings.isEmpty() ? Verdict.Grade.GOOD : Verdict.Grade.CHECK,
        tracked.size(),
        (int)
            tracking.outcomes().values().stream()
                .flatMap(each -> each.spoiled().stream())
                .distinct()
                .count(),
        tracking.detectable().min().orElse(Double.NaN),
        findings,
        tracking.unit(),
        tracking.channels().inputs(),
        conditions,
        tracking.baseline().map(AssetBaseline::history).orElse(null),
        modes);
  }

  static boolean isCommon(Track track, int members) {
    return !track.points().isEmpty() && track.points().size() >= RARE * members;
  }
}
