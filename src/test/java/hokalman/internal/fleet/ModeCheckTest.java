package hokalman.internal.fleet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import hokalman.internal.assess.Verdict;
import hokalman.internal.cli.Flags;
import hokalman.internal.gate.Gates;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Channels;
import hokalman.internal.model.ModeKind;
import hokalman.internal.model.ModeRow;
import hokalman.internal.model.Pole;
import hokalman.internal.problem.Warnings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** What a night tells apart, on estimates that are drawn about a known truth. */
class ModeCheckTest {
  private static final double[] HERTZ = {0.3, 1.45, 2.2};
  private static final double[][] SHAPES = {
    {1, 0.1, 0.5, -0.2}, {-0.3, 1, 0.6, 0.1}, {0.4, -0.5, 0.2, 1}
  };
  private static final double ERROR = 0.002;
  private static final Consumer<Truth> HEALTHY = truth -> {};

  /** One asset's windows. The factors are on its first mode. */
  private static final class Truth {
    String asset = "";
    double frequency = 1;
    double damping = 1;
    double rpm = Double.NaN;
    double lag;
    int[] sensors = {0, 1, 2, 3};
    double[] gains = {1, 1, 1, 1};
    double[] shares = {1, 1, 1, 1};
    int modes = HERTZ.length;
    List<ModeRow> tones = List.of();
  }

  @Test
  void theStatedShiftIsFoundNineTimesInTenAndAThirdOfItSeldom() {
    int whole = 0;
    int third = 0;
    for (int seed = 0; seed < 50; seed++) {
      FleetBaseline baseline = baseline(members(seed, 100, HEALTHY));
      Fleet quiet = judge(members(100 + seed, 24, HEALTHY), baseline);
      double stated = quiet.trackings().get(0).detectable().findFirst().orElseThrow();
      whole += judge(members(200 + seed, 24, t -> t.frequency -= stated), baseline).alarms().size();
      third +=
          judge(members(300 + seed, 24, t -> t.frequency -= stated / 3), baseline).alarms().size();
    }
    assertThat(whole).isGreaterThanOrEqualTo(40);
    assertThat(third).isLessThan(12);
    assertThat(night(HEALTHY).gates().get(0).message()).contains("could have seen is 0.");
  }

  @Test
  void aFailedDamperRaisesTheAlarmAndASmallerChangeDoesNot() {
    assertThat(night(truth -> truth.damping = 0.25).alarms())
        .singleElement()
        .satisfies(
            alarm -> {
              assertThat(alarm.kind()).isEqualTo(Alarm.Kind.DAMPING);
              assertThat(alarm.shift()).isCloseTo(-0.75, within(0.05));
            });
    assertThat(night(truth -> truth.damping = 0.7).passed()).isTrue();
  }

  @Test
  void aShiftTowardsTheRotorIsNoAlarmAndOneAwayFromItIs() {
    Consumer<Truth> held = truth -> truth.rpm = 60 * 1.015 * HERTZ[0] / 3;
    Fleet pulled = night(held.andThen(truth -> truth.frequency = 1.01));
    assertThat(pulled.passed()).isTrue();
    assertThat(summaries(pulled).get(0).spoiled()).isEqualTo(24);
    assertThat(pulled.trackings().get(0).detectable().findFirst().orElseThrow())
        .isGreaterThan(0.015);
    assertThat(night(held.andThen(truth -> truth.frequency = 0.98)).alarms()).hasSize(1);
  }

  @Test
  void withoutTheSpeedANarrowLineIsADoubtAndNoAlarm() {
    Fleet fleet =
        night(
            truth -> {
              truth.frequency = 1.01;
              truth.damping = 0.3;
            });
    assertThat(fleet.passed()).isTrue();
    assertThat(fleet.verdict().reasonsIn(Flags.WORDING).get(0)).contains("too narrow", "--rpm");
  }

  @Test
  void aModeThatAToneHidesAllNightFailsAsUnchecked() {
    Fleet fleet =
        night(
            truth -> {
              truth.modes = 2;
              truth.tones = List.of(mode(HERTZ[2], 0, Matrix.of(4, 2, (i, j) -> 1), ModeKind.TONE));
            });
    assertThat(fleet.alarms()).isEmpty();
    assertThat(fleet.passed()).isFalse();
    assertThat(fleet.gates().get(0).message()).contains("2.2 Hz (track 3) could not be checked");
  }

  @Test
  void faultsOfSensorsAreNamedAndRaiseNoAlarm() {
    assertFault(
        truth -> truth.sensors = new int[] {1, 0, 2, 3}, SensorFault.Kind.SWAPPED, "a", "b");
    assertFault(truth -> truth.gains[2] = -1, SensorFault.Kind.REVERSED, "c");
    assertFault(truth -> truth.gains[2] = truth.shares[2] = 0, SensorFault.Kind.DEAD, "c");
    // In a calm the least sensitive sensor is mostly noise, and still shows the shapes.
    assertThat(night(truth -> truth.shares[2] = 0.05).sensorFaults()).isEmpty();
  }

  private static void assertFault(Consumer<Truth> fault, SensorFault.Kind kind, String... names) {
    Fleet fleet = night(fault);
    assertThat(fleet.passed()).isTrue();
    assertThat(fleet.verdict().grade()).isEqualTo(Verdict.Grade.CHECK);
    assertThat(fleet.sensorFaults())
        .containsExactly(new SensorFault("", kind, List.of(names), 24, "0"));
  }

  @Test
  void aStructureThatLagsTheAirHasThatLagFitted() {
    assertThat(lagOf(truth -> truth.lag = 4)).isBetween(2.8, 5.7);
    assertThat(lagOf(HEALTHY)).isZero();
  }

  private static double lagOf(Consumer<Truth> truth) {
    return baseline(members(1, 200, truth)).tracks("").orElseThrow().lag();
  }

  @Test
  void noAssetThatWentUncheckedIsShownAsQuiet() {
    FleetBaseline baseline =
        baseline(farm(100, Map.of("well", HEALTHY, "deaf", HEALTHY, "absent", HEALTHY)));
    Fleet fleet =
        judge(
            farm(24, Map.of("well", HEALTHY, "deaf", truth -> truth.modes = 0, "new", HEALTHY)),
            baseline);
    assertThat(summaries(fleet))
        .extracting(asset -> asset.name() + " " + asset.grade().word())
        .containsExactly("deaf bad", "absent bad", "new check", "well good");
  }

  @Test
  void aBaselineThatPoolsTheAssetsGivesNoGreenNight() {
    Fleet fleet =
        judge(farm(24, Map.of("a", HEALTHY, "b", HEALTHY)), baseline(members(1, 100, HEALTHY)));
    assertThat(fleet.verdict().reasonsIn(Flags.WORDING).get(0)).contains("one set of tracks");
  }

  private static List<AssetSummary> summaries(Fleet fleet) {
    return fleet.summaries(Flags.WORDING);
  }

  private static Fleet night(Consumer<Truth> change) {
    return judge(members(2, 24, change), baseline(members(1, 100, HEALTHY)));
  }

  private static FleetBaseline baseline(List<MemberRow> members) {
    Fleet fleet = judge(members);
    return new FleetBaseline(
        "earlier",
        fleet.covariates(),
        fleet.assets().stream().collect(Collectors.toMap(Asset::name, asset -> asset)));
  }

  private static Fleet judge(List<MemberRow> members, FleetBaseline... baselines) {
    return FleetJudge.judge(
        members,
        new Fleet.Requirements(0, Gates.NONE, null, true, false, false, List.of(baselines)),
        new Warnings());
  }

  private static List<MemberRow> farm(int count, Map<String, Consumer<Truth>> assets) {
    return assets.entrySet().stream()
        .sorted(Map.Entry.comparingByKey())
        .flatMap(
            asset ->
                members(
                    asset.getKey().hashCode() + count,
                    count,
                    asset.getValue().andThen(truth -> truth.asset = asset.getKey()))
                    .stream())
        .toList();
  }

  private static List<MemberRow> members(int seed, int count, Consumer<Truth> change) {
    Truth truth = new Truth();
    change.accept(truth);
    Random random = new Random(seed);
    Channels channels = new Channels(List.of("air"), List.of("a", "b", "c", "d"), 0.2, true);
    List<MemberRow> members = new ArrayList<>();
    double deck = 0;
    for (int k = 0; k < count; k++) {
      double air = Math.sin(2 * Math.PI * k / 24);
      deck = air + Math.exp(-1 / truth.lag) * (deck - air);
      List<ModeRow> modes = new ArrayList<>();
      for (int j = 0; j < truth.modes; j++) {
        double[] shape = SHAPES[j];
        modes.add(
            mode(
                HERTZ[j]
                    * (j == 0 ? truth.frequency : 1)
                    * (1 - 0.005 * deck + ERROR * random.nextGaussian()),
                0.012 * (j == 0 ? truth.damping : 1) * Math.exp(0.2 * random.nextGaussian()),
                Matrix.of(
                    4,
                    2,
                    (i, part) ->
                        (1 - part) * truth.gains[i] * shape[truth.sensors[i]]
                            + 0.01 * random.nextGaussian()),
                ModeKind.PHYSICAL));
      }
      MemberRow.Observed seen =
          new MemberRow.Observed(
              modes, truth.tones, truth.shares, new double[] {air}, truth.rpm, channels, null);
      Member member = new Member(truth.asset + k, truth.asset);
      members.add(
          new MemberRow(member, Verdict.Grade.GOOD, 6, Double.NaN, "", List.of(), seen, null));
    }
    return members;
  }

  private static ModeRow mode(double hertz, double damping, Matrix shape, ModeKind kind) {
    return new ModeRow(
        new Pole(hertz, damping, 0, 1, 1, shape), kind, true, ERROR * hertz, 0.2 * damping);
  }
}
