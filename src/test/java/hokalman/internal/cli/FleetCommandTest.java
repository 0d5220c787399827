package hokalman.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import hokalman.Model;
import hokalman.internal.ambient.Tower;
import hokalman.internal.fleet.MemberNames;
import hokalman.internal.linalg.Gaussian;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Markov;
import hokalman.testing.Commands;
import hokalman.testing.Systems;
import hokalman.testing.TestSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FleetCommandTest {
  private static final String MAST = "--sample-rate 8 --window 120 --covariates temperature";
  private static final String HOSTILE = "=1+1<img src=x>/../..";

  @TempDir Path folder;

  @Test
  void theSampleRaisesItsAlarmAndADeadSensorDoesNot() throws IOException {
    Commands.run("ambient data-samples/mast-healthy.csv", MAST, "--out", at("healthy")).ok();
    String against = MAST + " --baseline " + at("healthy") + " --out";
    Commands.Ran later = Commands.run("ambient data-samples/mast-later.csv", against, at("later"));
    assertThat(later.code()).isEqualTo(3);
    assertThat(later.err()).contains("1.7 Hz (track 2) fell", "from '720' on");
    assertThat(at("later/_SUCCESS")).doesNotExist();
    assertThat(Commands.rows(at("later/tracks.csv")))
        .filteredOn(row -> row.get(7).equals("true"))
        .extracting(row -> row.get(0) + " " + row.get(1))
        .containsExactly("2 720", "2 840", "2 960", "2 1080", "2 1200", "2 1320");

    List<String> lines =
        Files.readAllLines(Path.of("data-samples/mast-healthy.csv")).subList(0, 9601);
    Random hiss = new Random(1);
    for (int t = 1921; t < lines.size(); t++) {
      lines.set(t, lines.get(t).replaceFirst("[^,]*$", String.valueOf(20 * hiss.nextGaussian())));
    }
    assertThat(
            Commands.run("ambient", Files.write(at("deaf.csv"), lines), against, at("deaf"))
                .ok()
                .err())
        .contains("Sensor 'sway3'", "in 8 members, first in '240'");
    Commands.run(
            "ambient data-samples/mast-later.csv --sample-rate 8 --window 120 --baseline",
            at("healthy"),
            "--out",
            at("x"))
        .refused("--covariates: temperature");
  }

  @Test
  void eachFileGetsTheModelOfItsOwnRunAndABrokenOneStopsNoOther() throws IOException {
    Files.createDirectory(at("plants"));
    for (int k = 0; k < 2; k++) {
      Commands.save(at("plants/p" + k + ".csv"), "u,y", plant(k, 0.5 + 0.4 * k, 1));
    }
    Commands.run("identify", at("plants"), "--each file --out", at("first")).ok();
    Commands.run("identify", at("plants/p1.csv"), "--out", at("alone")).ok();
    Markov alone = Commands.model(at("alone")).system().markov(30);
    assertThat(Commands.model(at("first/members/p1")).system().markovError(alone)).isLessThan(1e-9);
    assertThat(Commands.run("identify", at("plants"), "--out", at("pooled")).err())
        .contains("--each file");

    Files.writeString(at("plants/p2.csv"), "u,y\n1,2\n3,oops\n");
    Commands.save(at("plants/p0.csv"), "u,y", plant(7, 0.5, 2));
    Commands.Ran ran =
        Commands.run(
            "identify",
            at("plants"),
            "--each file --max-gain-shift 0.1 --baseline",
            at("first"),
            "--out",
            at("second"));
    assertThat(ran.code()).isEqualTo(3);
    assertThat(ran.err()).contains("1 of 3 members failed", "'p2'", "oops", "--max-gain-shift");
    assertThat(Commands.rows(at("second/fleet.csv")))
        .extracting(row -> row.get(1))
        .containsExactly("gate_failed", "ok", "failed");
  }

  @Test
  void valuesOfAColumnAreMembersAndStayText() throws IOException {
    StringBuilder table = new StringBuilder("site,time,a,b,c\n");
    List<String> sites = List.of(HOSTILE, "north", "holed");
    for (int k = 0; k < sites.size(); k++) {
      Matrix y = Tower.pair(k, 1500, 1);
      for (int t = 0; t < y.columns(); t++) {
        table.append(
            String.join(
                ",",
                sites.get(k),
                Instant.parse("2026-01-30T00:00:00Z").plusMillis(100L * t).toString(),
                y.get(0, t) + "," + y.get(1, t),
                k == 2 && t == 300 ? "\n" : y.get(2, t) + "\n"));
      }
    }
    Path csv = Files.writeString(at("sites.csv"), table);
    Commands.run("ambient", csv, "--each site --max-failed 0.5 --out", at("run")).ok();
    assertThat(Commands.rows(at("run/fleet.csv")))
        .extracting(row -> row.get(0) + " " + row.get(1))
        .containsExactly("'" + HOSTILE + " ok", "north ok", "holed failed");
    assertThat(at("run/members").toFile().list())
        .containsExactlyInAnyOrder("north", MemberNames.folder(HOSTILE));
    assertThat(at("run/report.html")).content().contains("&lt;img").doesNotContain("<img");

    Path parquet = at("sites.parquet");
    SparkSession.builder()
        .sparkContext(TestSpark.context().sc())
        .getOrCreate()
        .read()
        .option("header", true)
        .schema("site string, time timestamp, a double, b double, c double")
        .csv(csv.toString())
        .where("site != 'north'")
        .write()
        .parquet(parquet.toString());
    Commands.run(
            "ambient",
            parquet,
            "--time time --each site --window 75 --missing skip --overwrite --out",
            at("run"))
        .ok();
    assertThat(at("run/members").toFile().list())
        .hasSize(4)
        .contains("holed_20260130T000000", "holed_20260130T000115");
  }

  @Test
  void aMembersOwnClockFailsItAlone() throws IOException {
    StringBuilder table = new StringBuilder("site,time,a,b,c\n");
    List<String> sites = List.of("north", "shaky", "slow", "south");
    Random jitter = new Random(1);
    for (int k = 0; k < sites.size(); k++) {
      Matrix y = Tower.pair(k, 1000, 1);
      for (int t = 0; t < y.columns(); t++) {
        double time = k == 1 ? 0.1 * (t + 0.8 * jitter.nextDouble()) : (k == 2 ? 0.2 : 0.1) * t;
        table.append(
            String.format(
                Locale.ROOT,
                "%s,%.3f,%s,%s,%s%n",
                sites.get(k),
                time,
                y.get(0, t),
                y.get(1, t),
                y.get(2, t)));
      }
    }
    Path csv = Files.writeString(at("sites.csv"), table);
    for (String window : List.of("", "--window 100")) {
      Commands.run(
              "ambient",
              csv,
              "--each site --max-failed 0.5 --overwrite " + window + " --out",
              at("run"))
          .ok();
      assertThat(Commands.rows(at("run/fleet.csv")))
          .extracting(row -> row.get(0).substring(0, 4) + " " + row.get(1))
          .containsExactlyInAnyOrder("nort ok", "shak failed", "slow failed", "sout ok");
      assertThat(at("run/fleet.csv"))
          .content()
          .contains("evenly spaced", "0.2 s, and the other members 0.1 s");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"fleet-1", "fleet-2", "fleet-3"})
  void aFolderOfNightsIsHeldAgainstAStoredFleet(String format) throws IOException {
    Files.createDirectory(at("night"));
    List<String> lines = Files.readAllLines(Path.of("data-samples/mast-later.csv"));
    for (int part = 0; part < 4; part++) {
      List<String> own = new ArrayList<>(lines.subList(0, 1));
      own.addAll(lines.subList(1 + 2880 * part, 1 + 2880 * (part + 1)));
      Files.write(at("night/part" + part + ".csv"), own);
    }
    Path stored = Path.of("src/test/resources/stored", format);
    Commands.Ran ran =
        Commands.run("ambient", at("night"), MAST, "--baseline-latest", stored, "--out", at("run"));
    assertThat(ran.code()).isEqualTo(3);
    assertThat(ran.err()).contains("1.7 Hz (track 2) fell", "from 'part2_0' on");
    assertThat(Model.load(stored.resolve("run/members/0").toString()).order()).isEqualTo(6);
  }

  @Test
  void realizeMakesAModelOfEachResponse() throws IOException {
    Files.createDirectory(at("responses"));
    for (int k = 1; k <= 2; k++) {
      Commands.save(at("responses/r" + k + ".npy"), Systems.modal(2 * k, 1, 2, k).markov(100));
    }
    Commands.run("realize", at("responses"), "--each file --out", at("run")).ok();
    assertThat(Commands.rows(at("run/fleet.csv")))
        .extracting(row -> row.get(3))
        .containsExactly("2", "4");
    Commands.run("realize", at("responses"), "--each site --out", at("x")).refused("--each file");
    Commands.run("compare", at("run"), at("run/members/r1")).refused("members/NAME");
  }

  @Test
  void differentStructuresHaveNoDeadSensor() throws IOException {
    Files.createDirectory(at("assets"));
    for (int k = 0; k < 2; k++) {
      Matrix y = Tower.pair(k, 3000, 1 - 0.3 * k);
      if (k == 1) {
        y.rowRange(2, 3).assign(new Gaussian(9, 0).matrix(1, 3000));
      }
      Commands.save(at("assets/a" + k + ".csv"), "a,b,c", y);
    }
    assertThat(Commands.run("ambient", at("assets"), "--each file --out", at("run")).ok().err())
        .doesNotContain("Sensor");
    assertThat(Commands.run("ambient", at("assets"), "--out", at("pooled")).err())
        .contains("do not behave alike", "Gate failed: --require-verdict");

    // With no mode in common they make no tracks, and are held against their namesakes.
    String against = "--each file --overwrite --baseline " + at("run") + " --out " + at("next");
    Commands.save(at("assets/a0.csv"), "a,b,c", Tower.pair(5, 3000, 1));
    Commands.run("ambient", at("assets"), against).ok();
    Commands.save(at("assets/a0.csv"), "a,b,c", Tower.pair(5, 3000, 0.9));
    Commands.run("ambient", at("assets"), against).rejected("'a0'", "moved by");
  }

  private static Matrix plant(long seed, double pole, double gain) {
    Matrix both = new Gaussian(seed, 0).matrix(2, 300);
    double state = 0;
    for (int t = 0; t < both.columns(); t++) {
      both.set(1, t, state + 0.01 * both.get(1, t));
      state = pole * state + gain * (1 - pole) * both.get(0, t);
    }
    return both;
  }

  private Path at(String name) {
    return folder.resolve(name);
  }

  /** Day-first names sort April before March, and month-first dates read as January alone. */
  @ParameterizedTest
  @CsvSource({
    "dd-MM-yyyy_HHmm, yyyy-MM-dd",
    "yyyyMMdd_HHmm, MM/dd/yyyy",
    "dd-MM-yyyy_HHmm, dd/MM/yyyy"
  })
  void membersGoByTheirTimesWhateverTheirNames(String name, String date) throws IOException {
    Files.createDirectory(at("night"));
    List<String> lines = Files.readAllLines(Path.of("data-samples/mast-later.csv"));
    DateTimeFormatter stamp = DateTimeFormatter.ofPattern(date + " HH:mm:ss.SSS");
    LocalDateTime start = LocalDateTime.of(2026, 3, 31, 23, 48);
    for (int first = 0; first + 1 < lines.size(); first += 960) {
      List<String> own = new ArrayList<>(List.of("time," + lines.get(0)));
      for (int t = first; t < first + 960; t++) {
        own.add(stamp.format(start.plusNanos(125_000_000L * t)) + "," + lines.get(t + 1));
      }
      String stem = DateTimeFormatter.ofPattern(name).format(start.plusSeconds(first / 8));
      Files.write(at("night/" + stem + ".csv"), own);
    }
    Commands.Ran ran =
        Commands.run(
            "ambient",
            at("night"),
            "--each file --covariates temperature --baseline src/test/resources/stored/fleet-1/run"
                + " --out",
            at("run"));
    assertThat(ran.code()).isEqualTo(3);
    assertThat(ran.out().lines().findFirst().orElseThrow()).matches("Alarm .* fell .*_0000' on.");
  }
}
