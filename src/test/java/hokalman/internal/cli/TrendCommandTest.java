package hokalman.internal.cli;

import static hokalman.testing.Commands.run;
import static hokalman.testing.Commands.summary;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import hokalman.internal.linalg.Matrix;
import hokalman.testing.Commands;
import hokalman.testing.Schedules;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.io.file.PathUtils;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two masts, night after night. On the third, one of them has a mode 4% lower. */
class TrendCommandTest {
  private static final String JOB =
      "--time time --each site --window 120 --missing skip --covariates air --overwrite";
  private static final String DAMAGED = "=<b>";
  private static final int WINDOWS = 7;

  @TempDir static Path dir;

  @BeforeAll
  static void runThreeNights() throws IOException {
    run("ambient", night(1, 1), JOB, "--no-report --out", at("runs/1")).ok();
    run("ambient", night(2, 1), JOB, "--no-report --out", at("runs/2")).ok();
    run("trend", at("runs"), "--out", at("normal")).ok();
    run("ambient", night(3, 0.96), JOB, "--baseline", at("normal"), "--out", at("runs/3"))
        .rejected("(track " + DAMAGED + " 2) fell by");
  }

  @Test
  void aTrendGivesTheAlarmsOfABaselineFromTheRecords() {
    run("ambient", at("1.csv"), at("2.csv"), JOB, "--no-report --out", at("raw")).ok();
    run("ambient", at("3.csv"), JOB, "--no-report --baseline", at("raw"), "--out", at("x"))
        .rejected("fell by");
    JsonNode expected = summary(at("x")).get("alarms");
    JsonNode found = summary(at("runs/3")).get("alarms");
    assertThat(found).hasSize(1).hasSameSizeAs(expected);
    assertThat(found.get(0).get("first_member")).isEqualTo(expected.get(0).get("first_member"));
    assertThat(found.get(0).get("shift").asDouble())
        .isCloseTo(expected.get(0).get("shift").asDouble(), within(1e-4))
        .isCloseTo(-0.04, within(0.006));
  }

  @Test
  void theTableHasEachWindowOnceAndATrackKeepsItsNumber() throws IOException {
    run("trend", at("normal"), at("runs"), "--out", at("all")).ok();
    List<List<String>> rows = Commands.rows(at("all/tracks.csv"));
    assertThat(rows).hasSize(2 * 3 * 3 * WINDOWS);
    double[] hertz = {1.1, 2.9, 5.3};
    for (List<String> row : rows) {
      assertThat(Double.parseDouble(row.get(2)) / hertz[Integer.parseInt(row.get(0)) - 1])
          .isCloseTo(1, within(0.06));
      assertThat(Double.parseDouble(row.get(11)))
          .as("the air is the hour")
          .isEqualTo(Double.parseDouble(row.get(9).substring(11, 13)));
    }
    assertThat(rows)
        .filteredOn(row -> row.get(7).equals("true"))
        .hasSize(WINDOWS)
        .allMatch(row -> row.get(8).endsWith(DAMAGED) && row.get(9).startsWith("2026-01-03"));
    assertThat(summary(at("all")).get("verdict").asText()).isEqualTo("check");
    assertThat(Files.readString(at("all/report.html")))
        .contains("UTC, from 2026-01-01", "The first alarm was for")
        .doesNotContain(DAMAGED);
  }

  @Test
  void aQuietNightIsGreenAndAnAlarmNamesItsAssetFirst() throws IOException {
    run("ambient", night(4, 1), JOB, "--baseline", at("normal"), "--out", at("quiet")).ok();
    assertThat(summary(at("quiet")).get("detectable_shift").asDouble()).isBetween(0.002, 0.03);
    assertThat(Files.readString(at("quiet/report.html")))
        .contains("Nothing needs attention.", "air: the baseline", "UTC, from 2026-01-04");
    assertThat(summary(at("runs/3")).get("assets").findValuesAsText("asset"))
        .containsExactly(DAMAGED, "1");
    assertThat(Files.readString(at("runs/3/report.html")))
        .contains("Alarm: a mode of")
        .doesNotContain(DAMAGED);
  }

  @Test
  void whatMakesNoTrendIsRefused() throws IOException {
    run("trend", at("1.csv"), "--out", at("no")).refused("1.csv", "no fleet's run");
    run("trend src/test/resources/stored/fleet-1/run --out", at("no")).refused("earlier version");
    PathUtils.copyDirectory(at("runs/1"), at("edited"));
    List<String> lines = Files.readAllLines(at("edited/tracks.csv"));
    lines.set(3, lines.get(3).replaceFirst(",1\\.\\d+,", ",high,"));
    Files.write(at("edited/tracks.csv"), lines);
    Files.deleteIfExists(at("edited/.tracks.csv.crc"));
    run("trend", at("edited"), "--out", at("no")).refused("tracks.csv, line 4", "column 3");
    assertThat(at("no/_SUCCESS")).doesNotExist();
  }

  /** The logger keeps two minutes of each hour. */
  private static Path night(int day, double factor) throws IOException {
    List<String> lines = new ArrayList<>(List.of("time,site,air,a,b,c,d"));
    Instant midnight = Instant.parse("2026-01-0" + day + "T00:00:00Z");
    for (String site : List.of("1", DAMAGED)) {
      Matrix y =
          Schedules.mast(
              10L * day + site.length(), Schedules.runs(WINDOWS, site.equals("1") ? 1 : factor));
      for (int t = 0; t < y.columns(); t++) {
        int hour = t / Schedules.WINDOW;
        Instant time = midnight.plusMillis(3_600_000L * hour + 50L * (t % Schedules.WINDOW));
        lines.add(time + "," + site + "," + hour + "," + StringUtils.join(y.column(t), ','));
      }
    }
    return Files.write(at(day + ".csv"), lines);
  }

  private static Path at(String name) {
    return dir.resolve(name);
  }
}
