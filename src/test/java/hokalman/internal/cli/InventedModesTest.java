package hokalman.internal.cli;

import static hokalman.testing.Commands.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import hokalman.internal.ambient.Tower;
import hokalman.internal.linalg.Gaussian;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.ModeKind;
import hokalman.internal.model.ModeRow;
import hokalman.testing.Commands;
import hokalman.testing.Schedules;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tones and moved sensors must neither make a mode nor move one. */
class InventedModesTest {
  private static final String PLAIN = "--no-report --overwrite --out";

  @TempDir Path dir;

  @Test
  void aToneBesideAModeDoesNotPullIt() {
    double tone = 0.985 * Tower.PAIR[1];
    double[] shape = {1.5, 0.55, -1};
    for (int seed = 0; seed < 3; seed++) {
      Matrix y = Tower.pair(seed, 12_000, 1);
      y.accumulate(
          1, Matrix.of(3, 12_000, (i, t) -> shape[i] * Math.sin(0.2 * Math.PI * tone * t)));
      List<ModeRow> rows = Tower.modes(Tower.records(y, 10)).model().figures().modes();
      assertThat(rows)
          .extracting(ModeRow::kind)
          .containsExactlyInAnyOrder(ModeKind.PHYSICAL, ModeKind.PHYSICAL, ModeKind.TONE);
      for (ModeRow row : rows) {
        double hertz = row.mode().frequency();
        assertThat(hertz)
            .isCloseTo(
                row.isResonance() ? Tower.PAIR[hertz < 1.5 ? 0 : 1] : tone,
                within(row.isResonance() ? 3 * row.frequencyError() : 1e-3));
      }
    }
  }

  @Test
  void theRandomPeakOfAShortRecordIsNoTone() {
    for (int seed = 0; seed < 80; seed++) {
      assertThat(
              Tower.modes(Tower.records(Tower.pair(seed, 1000, 1), 10)).model().figures().modes())
          .filteredOn(row -> Double.isNaN(row.frequencyError()))
          .as("lines taken out with seed %d", seed)
          .isEmpty();
    }
  }

  @Test
  void aRotorsMultipleIsNoModeAndItsSpeedNoOutput() {
    Matrix y = Tower.pair(1, 12_000, 1);
    // Gusts modulate the line at three times 30 rpm, which then looks like a narrow resonance.
    y.accumulate(
        1,
        Matrix.of(3, 1, (i, one) -> 1 - 0.7 * i)
            .times(Tower.ringing(new Gaussian(5, 0), 0.15, 0.003, 12_000)));
    Path file =
        Commands.save(dir.resolve("a.csv"), "a,b,c,speed", y, Matrix.of(1, 12_000, (i, t) -> 30));
    Path out = dir.resolve("run");
    run("ambient", file, "--sample-rate 10 --outputs a,b,c", PLAIN, out).ok();
    assertThat(Commands.rows(out.resolve("modes.csv"))).noneMatch(row -> row.contains("tone"));
    run("ambient", file, "--sample-rate 10 --rpm speed", PLAIN, out).ok();
    assertThat(Commands.rows(out.resolve("modes.csv")))
        .extracting(row -> row.contains("tone"))
        .containsExactlyInAnyOrder(false, true, false);
    assertThat(Commands.summary(out).get("outputs").asInt()).isEqualTo(3);
    run("ambient", file, "--rpm speed", PLAIN, out).refused("--rpm", "sample time");
    run("ambient", file, "--sample-rate 10 --rpm rotor", PLAIN, out).refused("rotor", "speed");
  }

  @Test
  void setUpsWhoseSensorsMovedAreNotPooled() {
    Path files = dir.resolve("setups");
    Path out = dir.resolve("run");
    Commands.save(files.resolve("1.csv"), "a,b,c,d", Schedules.mast(1, 1, 1, 1));
    Matrix second = Schedules.mast(2, 1, 1, 1);
    Commands.save(files.resolve("2.csv"), "a,b,c,d", second.times(3));
    run("ambient", files, "--sample-rate 20", PLAIN, out).ok();

    Commands.save(
        files.resolve("2.csv"), "a,b,c,d", second.scaleRows(new double[] {1, 1, -1, -0.5}));
    Commands.Ran pooled = run("ambient", files, "--sample-rate 20", PLAIN, out);
    pooled.rejected("verdict is bad");
    assertThat(pooled.err()).contains("1.csv", "2.csv", "--each file");
    run("ambient", files, "--sample-rate 20 --each file", PLAIN, out).ok();
    assertThat(Commands.rows(out.resolve("members/2/modes.csv"))).hasSize(3);
  }
}
