package hokalman.internal.fleet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import hokalman.internal.ambient.Tower;
import hokalman.internal.assess.Verdict;
import hokalman.internal.gate.Gates;
import hokalman.internal.linalg.Gaussian;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Channels;
import hokalman.internal.model.ModeKind;
import hokalman.internal.model.ModeRow;
import hokalman.internal.model.Pole;
import hokalman.internal.problem.Warnings;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** The tracks and the alarm, on estimates that are drawn about a known truth. */
class TrackingTest {
  private static final double ERROR = 0.0015;

  /** What happens to mode j in member k: a factor on its frequency, or NaN if it is absent. */
  private interface Fortune {
    double of(int k, int j);
  }

  @Test
  void healthyRunsRaiseFewAlarmsAndHalfAPercentIsFound() {
    int alarms = 0;
    for (int seed = 0; seed < 100; seed++) {
      FleetBaseline baseline = baseline(seed);
      alarms += against(baseline, members(1000 + seed, 24, (k, j) -> 1)).alarms().size();
      Fleet damaged = against(baseline, members(2000 + seed, 24, (k, j) -> j == 6 ? 0.995 : 1));
      assertThat(damaged.passed()).isFalse();
      assertThat(damaged.alarms())
          .anySatisfy(
              alarm -> {
                assertThat(alarm.track().frequency()).isCloseTo(4.2, within(0.02));
                assertThat(alarm.shift()).isCloseTo(-0.005, within(4 * alarm.error()));
                assertThat(alarm.from()).isLessThan(4);
              });
    }
    assertThat(alarms).isLessThanOrEqualTo(2);
  }

  @Test
  void theAlarmNamesTheFirstMemberAndAStrayEstimateRaisesNone() {
    FleetBaseline baseline = baseline(1);
    Fleet late = against(baseline, members(2, 40, (k, j) -> j == 2 && k >= 25 ? 1.03 : 1));
    assertThat(late.gates().get(0).message()).contains("1.45 Hz (track 3) rose", "from 'w25' on");
    assertThat(against(baseline, members(3, 40, (k, j) -> k == 39 ? 0.97 : 1)).alarms()).isEmpty();
  }

  @Test
  void aModeThatStaysAwayIsLost() {
    Fleet fleet =
        against(baseline(1), members(2, 24, (k, j) -> j == 3 && k >= 10 ? Double.NaN : 1));
    assertThat(fleet.gates().get(0).message()).contains("2.1 Hz (track 4) is lost from 'w10' on");
  }

  @Test
  void modesThatCrossKeepTheirTracksByTheirShapes() {
    List<MemberRow> members = members(4, 60, (k, j) -> j == 4 ? 1 + 0.001 * k : 1);
    List<Track> tracks = judge(members, List.of()).tracks();
    assertThat(tracks).hasSize(10);
    for (Track track : tracks) {
      Pole first = track.points().get(0).row().mode();
      assertThat(track.points()).hasSize(60).allMatch(point -> point.row().mode().mac(first) > 0.8);
    }
  }

  @Test
  void namesBecomeDistinctStepsOfAPath() {
    List<String> names =
        List.of(
            "..",
            ".",
            "",
            "_SUCCESS",
            "a/b",
            "a%2Fb",
            "a:b*",
            "a.",
            "é",
            "x".repeat(300),
            "x".repeat(301));
    assertThat(names.stream().map(MemberNames::folder))
        .doesNotHaveDuplicates()
        .allMatch(folder -> folder.matches("[^._][\\w%~.-]{0,120}"))
        .noneMatch(folder -> folder.endsWith("."));
    assertThat(MemberNames.ofFiles(List.of("d/a/x.csv.gz", "d/b/x.csv")))
        .containsExactly("a/x", "b/x");
  }

  @Test
  void modesThatComeAndGoRaiseAlarmsAtTheStatedRateAndStillCanBeLost() {
    int alarms = 0;
    for (int seed = 0; seed < 40; seed++) {
      Random random = new Random(seed);
      Fortune fickle = (k, j) -> random.nextDouble() < 0.03 * j ? Double.NaN : 1;
      FleetBaseline baseline = baseline(members(seed, 100, fickle));
      for (int night = 1; night <= 10; night++) {
        alarms += against(baseline, members(100L * night + seed, 24, fickle)).passed() ? 0 : 1;
      }
      Fleet lost = against(baseline, members(seed, 24, (k, j) -> j == 6 ? Double.NaN : 1));
      assertThat(lost.gates().get(0).message()).contains("(track 7) is lost");
    }
    // At the stated rate 2 are expected, and more than 5 come once in sixty trials.
    assertThat(alarms).isLessThanOrEqualTo(5);
  }

  @Test
  void onlyAnAmbiguousDateIsReadMonthFirst() {
    List<String> days = List.of("2024-02-03", "2024-12-05", "2024-01-10");
    assertThat(sorted(days, false)).containsExactly("2024-01-10", "2024-02-03", "2024-12-05");
    // As 10/01, 03/02 and 05/12 these span less time with the month first.
    assertThat(sorted(days, true)).containsExactly("2024-02-03", "2024-12-05", "2024-01-10");
  }

  private static List<String> sorted(List<String> days, boolean ambiguous) {
    List<MemberRow> rows = new ArrayList<>();
    for (String day : days) {
      MemberOrder.TimeSpan spell =
          new MemberOrder.TimeSpan(OffsetDateTime.parse(day + "T00:00Z"), ambiguous, 0, 600);
      rows.add(row(day, List.of(), new double[0], Channels.numbered(0, 1), spell));
    }
    return MemberOrder.sort(rows, new Warnings()).stream().map(MemberRow::name).toList();
  }

  private static MemberRow row(
      String name,
      List<ModeRow> modes,
      double[] covariates,
      Channels channels,
      MemberOrder.@Nullable TimeSpan spell) {
    MemberRow.Observed seen =
        new MemberRow.Observed(
            modes, List.of(), new double[0], covariates, Double.NaN, channels, spell);
    return new MemberRow(
        new Member(name, ""), Verdict.Grade.GOOD, 20, Double.NaN, "", List.of(), seen, null);
  }

  private static FleetBaseline baseline(long seed) {
    return baseline(members(seed, 100, (k, j) -> 1));
  }

  private static FleetBaseline baseline(List<MemberRow> members) {
    Fleet fleet = judge(members, List.of());
    return new FleetBaseline("earlier", fleet.covariates(), Map.of("", fleet.assets().get(0)));
  }

  private static Fleet against(FleetBaseline baseline, List<MemberRow> members) {
    return judge(members, List.of(baseline));
  }

  private static Fleet judge(List<MemberRow> members, List<FleetBaseline> baselines) {
    return FleetJudge.judge(
        members,
        new Fleet.Requirements(0, Gates.NONE, null, true, false, false, baselines),
        new Warnings());
  }

  private static List<MemberRow> members(long seed, int count, Fortune fortune) {
    Gaussian random = new Gaussian(seed, 0);
    Channels channels =
        new Channels(List.of("temperature"), Channels.numbered(0, 24).outputs(), 0.01, true);
    List<MemberRow> members = new ArrayList<>();
    for (int k = 0; k < count; k++) {
      double warmth = Math.sin(2 * Math.PI * k / 50);
      List<ModeRow> modes = new ArrayList<>();
      for (int j = 0; j < Tower.HERTZ.length; j++) {
        double hertz =
            Tower.HERTZ[j]
                * fortune.of(k, j)
                * (1 - 0.02 * warmth)
                * (1 + ERROR * random.matrix(1, 1).get(0, 0));
        Matrix shape = random.matrix(24, 2).times(0.02);
        shape.columnRange(k % 2, k % 2 + 1).accumulate(1, Tower.SHAPES.columnRange(j, j + 1));
        if (!Double.isNaN(hertz)) {
          modes.add(
              new ModeRow(
                  new Pole(hertz, 0.01, 0, 1, 1, shape),
                  ModeKind.PHYSICAL,
                  true,
                  ERROR * hertz,
                  0.001));
        }
      }
      members.add(row("w" + k, modes, new double[] {10 + 10 * warmth}, channels, null));
    }
    return members;
  }

  @Test
  void aShiftThatEndsIsGivenWithItsSizeAndItsEnd() {
    FleetBaseline baseline = baseline(1);
    Fleet passed =
        against(baseline, members(4, 24, (k, j) -> j == 2 && k >= 8 && k < 16 ? 0.98 : 1));
    assertThat(passed.gates().get(0).message()).contains("from 'w8' to 'w15', and came back");
    assertThat(passed.alarms().get(0).shift()).isBetween(-0.022, -0.018);

    Fleet turned = against(baseline, members(5, 24, (k, j) -> j != 2 ? 1 : k < 18 ? 0.98 : 1.02));
    assertThat(turned.gates().get(0).message()).contains("rose", "from 'w18' on");
  }
}
