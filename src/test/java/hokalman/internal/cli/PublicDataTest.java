package hokalman.internal.cli;

import static hokalman.testing.Commands.run;
import static hokalman.testing.Commands.summary;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import hokalman.internal.io.records.RecordColumns;
import hokalman.internal.io.records.RecordReader;
import hokalman.internal.io.records.RecordRequest;
import hokalman.internal.io.signals.InputOptions;
import hokalman.internal.model.Channels;
import hokalman.internal.model.FrequencyResponse;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.Segment;
import hokalman.testing.Commands;
import hokalman.testing.PublicData;
import hokalman.testing.TestSpark;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Real measurements, against what LAPACK and SLICOT's N4SID make of them. */
class PublicDataTest {
  private static final String LAST_THIRD = "--holdout 0.33333";

  @TempDir Path dir;

  @Test
  void daisyRecordsFitBetterThanByN4sidWithFewStates() {
    record Case(String file, String columns, double n4sid) {}
    List<Case> cases =
        List.of(
            new Case("CD_player_arm", "--inputs 1-2 --outputs 3-4", 72.4),
            new Case("dryer", "--inputs 1 --outputs 2", 84.0),
            new Case("glassfurnace", "--inputs 2-4 --outputs 5-10", 55.7),
            new Case("robot_arm", "--inputs 1 --outputs 2", 92.6),
            new Case("winding", "--inputs 1-5 --outputs 6-7", 75.0));
    double sum = 0;
    int states = 0;
    for (Case each : cases) {
      JsonNode summary =
          summary(make("identify", "records/" + each.file + ".dat", each.columns, LAST_THIRD));
      double fit = summary.get("fit").asDouble();
      System.out.printf("%s: fit %.1f, order %s%n", each.file, fit, summary.get("order"));
      assertThat(fit).as(each.file).isGreaterThan(each.n4sid - 3);
      sum += fit;
      states += summary.get("order").asInt();
    }
    assertThat(sum / cases.size()).isGreaterThan(79);
    assertThat(states).isLessThan(105);
  }

  @ParameterizedTest
  @CsvSource({"dryer2,2-4,5-7", "powerplant,2-6,7-9", "ballbeam,1,2"})
  void aPoorFitIsCalledPoor(String name, String inputs, String outputs) {
    JsonNode summary =
        summary(
            make(
                "identify",
                "records/" + name + ".dat",
                "--inputs",
                inputs,
                "--outputs",
                outputs,
                "--require-verdict bad",
                LAST_THIRD));
    assertThat(summary.get("warnings").toString()).contains("fit is poor");
  }

  /** Its shakers feel the frame, so it is in a loop, and a seed has a pole that barely grows. */
  @Test
  @Tag("slow")
  void fourSensorsOfTheSteelFrameGiveAStableModel() {
    Path out =
        make(
            "identify",
            "records/flexible_structure_dat.mat",
            "--inputs 1-2 --outputs 3-6 --sample-rate 1024",
            LAST_THIRD);
    assertThat(Commands.model(out).system().spectralRadius()).isLessThan(1);
    assertThat(summary(out).get("fit").asDouble()).isGreaterThan(90);
  }

  @Test
  void theSteelFrameFitsAndShowsItsModes() {
    Path out =
        make(
            "identify",
            "records/flexible_structure_dat.mat",
            "--inputs 1-2 --outputs 3-30 --sample-rate 1024",
            LAST_THIRD);
    System.out.printf("steel frame: fit %.1f%n", summary(out).get("fit").asDouble());
    assertThat(summary(out).get("fit").asDouble()).isGreaterThan(93);
    assertThat(summary(out).get("order").asInt()).isLessThan(79);
    List<List<String>> consistent =
        Commands.rows(out.resolve("modes.csv")).stream()
            .filter(row -> row.get(5).equals("true") && row.get(6).equals("physical"))
            .toList();
    assertThat(consistent).allMatch(row -> Double.parseDouble(row.get(1)) > 0);
    for (double hertz : new double[] {154.7, 229.4, 239.3, 286.7, 334.0, 417.6}) {
      assertThat(consistent)
          .as("%s Hz", hertz)
          .anyMatch(row -> Math.abs(Double.parseDouble(row.get(0)) - hertz) < 0.3);
    }
  }

  @Test
  @Tag("slow")
  void theSteelFramesHalvesShowNoDriftButOnePercentDoes() {
    Path file = PublicData.file("records/flexible_structure_dat.mat");
    Segment whole =
        RecordReader.read(
                Commands.storage(),
                TestSpark::context,
                List.of(file.toString()),
                RecordRequest.of(
                    new RecordColumns("1-2", "3-30", null, null),
                    new InputOptions(null, null, null)),
                new Warnings())
            .segments()
            .collect()
            .get(0);
    String header = "u1,u2," + String.join(",", Channels.numbered(2, 28).outputs());
    List<String> identify = new ArrayList<>();
    for (int half = 0; half < 2; half++) {
      Segment part = whole.slice(4261L * half, 4261L * (half + 1));
      identify.add(
          "identify "
              + Commands.save(dir.resolve(half + ".csv"), header, part.u(), part.y())
              + " --no-report --overwrite --out "
              + dir.resolve("half" + half));
    }
    run(identify.get(0), "--sample-rate 1024").ok();
    for (int half : new int[] {1, 0}) {
      run(identify.get(half), "--sample-rate 1024 --baseline", dir.resolve("half" + (1 - half)))
          .ok();
      JsonNode drift = summary(dir.resolve("half" + half)).get("drift");
      System.out.printf(
          "half %d: fit drop %s, shift %s%n",
          half, drift.get("fit_drop"), drift.get("frequency_shift"));
      assertThat(drift.get("modes").size()).isGreaterThanOrEqualTo(5);
    }
    assertThat(
            run(identify.get(1), "--sample-rate 1034.24 --baseline", dir.resolve("half0")).code())
        .isEqualTo(3);
  }

  @Test
  void theRoomMatchesAConvergedAndRefinedSvd() {
    Path second = PublicData.file("impulse/rir_source_2.wav");
    JsonNode summary =
        summary(make("realize", "impulse/rir_source_1.wav", second, "--horizon 4000 --order 300"));
    System.out.printf("room: error %.4f%n", summary.get("markov_error").asDouble());
    assertThat(summary.get("markov_error").asDouble(1)).isLessThan(0.140);
  }

  @Test
  void theDummyHeadMatchesLapack() {
    JsonNode summary =
        summary(make("realize", "impulse/MIT_KEMAR_normal_pinna.sofa", "--order 100"));
    System.out.printf("dummy head: error %.4f%n", summary.get("markov_error").asDouble());
    assertThat(List.of(summary.get("outputs").asInt(), summary.get("inputs").asInt()))
        .containsExactly(2, 710);
    assertThat(summary.get("dt").asDouble()).isEqualTo(1.0 / 44100);
    assertThat(summary.get("markov_error").asDouble(1)).isLessThan(0.148);
  }

  @Test
  void aHammerTestAndItsFrequencyResponseAgree() {
    double fromRecord =
        resonance(
            make(
                "identify",
                "impulse/case1.mat",
                "--inputs Time_chan_1 --outputs Time_chan_2 --time Time_domain --initial-state"
                    + " zero"));
    double fromSpectrum =
        resonance(
            make("realize", "impulse/case1.mat", "--variable Hf_chan_2 --response frequency"));
    System.out.printf("hammer test: peak gains %.4g and %.4g%n", fromRecord, fromSpectrum);
    // At the peak, the ratio of the two channels' own spectra is 1.43 times the analyser's
    // response.
    assertThat(fromRecord / fromSpectrum).isCloseTo(1.43, withinPercentage(5));
  }

  @Test
  void theHammerTestsResponseAloneIsAFreeDecay() {
    Path out = make("ambient", "impulse/case1.mat", "--variable Time_chan_2 --sample-rate 1280");
    assertThat(Commands.rows(out.resolve("modes.csv")))
        .filteredOn(row -> Math.abs(Double.parseDouble(row.get(0)) - 212.1) < 0.1)
        .singleElement()
        .satisfies(
            row ->
                assertThat(Double.parseDouble(row.get(1)))
                    .isCloseTo(0.00085, withinPercentage(25)));
    assertThat(summary(out).get("warnings").toString()).contains("depend on the amplitude");
  }

  /** Checks the strongest physical mode, and returns the gain there. */
  private static double resonance(Path run) {
    List<String> mode =
        Commands.rows(run.resolve("modes.csv")).stream()
            .filter(row -> row.get(6).equals("physical"))
            .max(Comparator.comparingDouble(row -> Double.parseDouble(row.get(4))))
            .orElseThrow();

    assertThat(Double.parseDouble(mode.get(0))).isCloseTo(212.1, within(0.05));
    assertThat(Double.parseDouble(mode.get(1))).isCloseTo(0.00085, withinPercentage(10));
    double angle = Math.atan2(Double.parseDouble(mode.get(3)), Double.parseDouble(mode.get(2)));
    return new FrequencyResponse(Commands.model(run).system()).at(angle).gains()[0];
  }

  private Path make(String command, String file, Object... options) {
    Path out = dir.resolve("run");
    run(Stream.concat(
                Stream.of(command, PublicData.file(file), "--overwrite --out", out),
                Stream.of(options))
            .toArray())
        .ok();
    return out;
  }
}
