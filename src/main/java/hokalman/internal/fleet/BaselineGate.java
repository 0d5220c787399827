package hokalman.internal.fleet;

import hokalman.internal.gate.Gate;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Numbers;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Warnings;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The gate against an earlier fleet. It fails for an alarm, and for any member that the earlier
 * fleet gives no way to check.
 *
 * @param requirements the new fleet's
 */
record BaselineGate(FleetBaseline baseline, Fleet.Requirements requirements, Warnings warnings) {
  static final String NAME = "baseline";

  /** A regression may be extrapolated by this share of its covariates' range. */
  private static final double BEYOND = 0.25;

  /**
   * Judges the members. {@code trackings} follow them against this baseline's tracks, where it has
   * any.
   */
  Gate judge(List<MemberRow> members, List<Tracking> trackings) {
    List<Tracking> held = trackings.stream().filter(each -> each.baseline().isPresent()).toList();
    List<String> faults = new ArrayList<>();
    held.forEach(tracking -> faults.addAll(faults(members, tracking)));
    if (baseline.isPooled()
        && requirements.stretches()
        && members.stream().map(row -> row.member().asset()).distinct().count() > 1) {
      warnings.add(
          Concern.FIT,
          "%s has one set of tracks for all the assets, which hides a change of any one. Make it"
              + " again.",
          baseline.path());
    }
    MemberBaselines models = baseline.counterparts(requirements.driven(), requirements.stretches());
    List<Member> made =
        members.stream().filter(each -> !each.hasFailed()).map(MemberRow::member).toList();
    List<Member> unpaired = made.stream().filter(each -> models.of(each).isEmpty()).toList();
    List<Member> unchecked =
        unpaired.stream().filter(each -> baseline.tracks(each.asset()).isEmpty()).toList();
    if (!unchecked.isEmpty()) {
      unchecked(unchecked, unchecked.size() == made.size()).ifPresent(faults::add);
    } else if (!unpaired.isEmpty() && requirements.gates().limitsResponse()) {
      faults.add(
          "%s has no model of '%s', so only its modes were checked. Make that fleet again."
              .formatted(baseline.path(), unpaired.get(0).asset()));
    }
    if (requirements.maxDampingShift() != null
        && faults.isEmpty()
        && (held.isEmpty() || !held.stream().allMatch(BaselineGate::checksDamping))) {
      faults.add(
          "No damping was checked for some asset: that takes tracks that this version made, and windows that the rotor does not spoil. Make %s again, with windows."
              .formatted(baseline.path()));
    }
    String same =
        held.isEmpty()
            ? "%s held against %s."
                .formatted(Phrase.count(made.size() - unchecked.size(), "member"), baseline.path())
            : "%d of the %s of %s were found, and none has changed.%s%s"
                .formatted(
                    held.stream().mapToLong(Tracking::found).sum(),
                    Phrase.count(
                        held.stream()
                            .mapToLong(each -> each.baseline().orElseThrow().tracks().size())
                            .sum(),
                        "mode"),
                    baseline.path(),
                    sensitivity(held),
                    held.stream().allMatch(BaselineGate::checksDamping)
                        ? ""
                        : " Not every asset's damping could be checked.");
    return new Gate(
        NAME,
        0,
        held.stream().mapToLong(each -> each.alarms().size()).sum(),
        faults.isEmpty(),
        faults.isEmpty() ? same : Gate.some(faults));
  }

  private static boolean checksDamping(Tracking tracking) {
    return tracking.outcomes().values().stream().anyMatch(ModeCheck.Outcome::dampingChecked);
  }

  /** The least shifts that would have raised the alarm, of the modes that most members have. */
  private static String sensitivity(List<Tracking> held) {
    DoubleSummaryStatistics shifts =
        held.stream().flatMapToDouble(Tracking::detectable).summaryStatistics();
    String least = Numbers.brief(100 * shifts.getMin(), 2) + "%";
    String most = Numbers.brief(100 * shifts.getMax(), 2) + "%";
    return shifts.getCount() == 0
        ? ""
        : " The smallest shift that this run could have seen is %s."
            .formatted(least.equals(most) ? least : least + " to " + most + ", by the mode");
  }

  /**
   * Why members could not be checked, if that fails the gate. A new asset passes like the first run
   * of a schedule, provided that others were checked.
   */
  private Optional<String> unchecked(List<Member> members, boolean all) {
    Optional<Member> known =
        members.stream()
            .filter(each -> requirements.stretches() && baseline.knows(each))
            .findFirst();
    String text =
        "Nothing was checked for %s, such as '%s': %s %s."
            .formatted(
                Phrase.count(members.size(), "member"),
                known.orElse(members.get(0)).name(),
                baseline.path(),
                known.isPresent()
                    ? "has too few windows, and needs %d that show the modes. Give a longer one"
                        .formatted(BaselineTrack.FEWEST + baseline.covariates().size() + 1)
                    : "has no model of that name, and no tracks for it");
    if (all || known.isPresent() || requirements.gates().limitsDrift()) {
      return Optional.of(text);
    }
    warnings.add(Concern.FIT, "%s", text);
    return Optional.empty();
  }

  private List<String> faults(List<MemberRow> members, Tracking tracking) {
    boolean guessed = warnOfConditions(members, tracking, tracking.baseline().orElseThrow());
    tracking.doubts().forEach(doubt -> warnings.add(Concern.EXCITATION, "%s", doubt));
    List<String> faults = new ArrayList<>(tracking.failures());
    if (guessed && !faults.isEmpty()) {
      faults.add("The covariates were far outside the baseline's, so check their sensors first.");
    }
    return faults;
  }

  /** Fails if so few of an asset's stretches show any mode that no change could be detected. */
  static Optional<Gate> ofCalm(List<MemberRow> members, Map<String, List<Integer>> assets) {
    List<String> faults = new ArrayList<>();
    assets.forEach(
        (asset, places) ->
            calm(asset, places.stream().map(members::get).toList()).ifPresent(faults::add));
    return faults.isEmpty()
        ? Optional.empty()
        : Optional.of(new Gate(NAME, 0, faults.size(), false, Gate.some(faults)));
  }

  static Optional<String> calm(String asset, List<MemberRow> own) {
    List<MemberRow> made = own.stream().filter(each -> !each.hasFailed()).toList();
    long good = made.stream().filter(each -> !each.observed().isCalm()).count();
    return good < made.size() && good < Alarm.FEWEST
        ? Optional.of(
            "Only %d of the %s%s show any mode, too few to check. Check the sensors."
                .formatted(good, Phrase.count(own.size(), "member"), ofAsset(asset)))
        : Optional.empty();
  }

  static String ofAsset(String asset) {
    return asset.isEmpty() ? "" : " of '" + asset + "'";
  }

  /**
   * Warns if any member's covariates are far outside the baseline's range, and returns whether it
   * did.
   */
  private boolean warnOfConditions(
      List<MemberRow> members, Tracking tracking, AssetBaseline tracks) {
    boolean outside = false;
    for (int j = 0; j < tracks.covariates().size(); j++) {
      double low = tracks.lowest()[j];
      double high = tracks.highest()[j];
      double slack = BEYOND * (high - low) + 1e-9 * Math.abs(high);
      for (Conditions when : tracking.tracked()) {
        double value = when.covariates()[j];
        if (value < low - slack || value > high + slack) {
          warnings.add(
              Concern.EXCITATION,
              "'%s' is %.4g in '%s', and only from %.4g to %.4g in %s. What is expected there is a"
                  + " guess. Give a baseline that has such conditions.",
              tracks.covariates().get(j),
              value,
              members.get(when.member()).name(),
              low,
              high,
              baseline.path());
          outside = true;
          break;
        }
      }
    }
    return outside;
  }
}
