package hokalman.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import hokalman.HoKalman;
import hokalman.Model;
import hokalman.Options;
import hokalman.internal.ambient.Tower;
import hokalman.internal.linalg.Gaussian;
import hokalman.internal.linalg.Matrix;
import hokalman.testing.Commands;
import hokalman.testing.PublicData;
import hokalman.testing.TestSpark;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AmbientCommandTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void theMeasuredFrameHasItsPublishedModes(int setUp) {
    Path record = PublicData.file("ambient/measurement_" + setUp + ".npy");
    Commands.run(
            "ambient", record, "--outputs 1-5 --sample-rate 256 --band 0.5:11 --out", out("run"))
        .ok();
    assertModes(0.5, 1.229, 1.436, 2.100, 4.017, 4.769, 6.683, 7.616, 9.664);
  }

  @Test
  void theBridgeHasItsSixModesWithNoBand() {
    Path record = PublicData.file("ambient/BridgeData.mat");
    Commands.run("ambient", record, "--outputs rz --sample-rate 15 --out", out("run")).ok();
    assertModes(0.5, 0.2048, 0.3188, 0.438, 0.5822, 0.855, 1.1707);
  }

  @Test
  void aPhoneOnTheSlabShowsItsMode() {
    Path record = PublicData.file("ambient/Example02_Smartphone_Data.csv");
    Commands.run("ambient", record, "--rows 2001:18384 --out", out("run")).ok();
    assertModes(1, 17.8);
    // A few blows outweigh the whole record, and lower its mode by 3%.
    assertThat(Commands.run("ambient", record, "--out", out("whole")).ok().err())
        .contains("knocks");
  }

  @Test
  void aRunFolderLoadsAndGatesALaterRun() {
    Commands.run(
            "ambient", record("first", 1, 1), "--sample-rate 10 --references 1,c --out", out("run"))
        .ok();
    assertModes(0.5, Tower.PAIR);
    assertThat(Commands.summary(out("run")).get("references").asInt()).isEqualTo(2);
    assertThat(out("run").resolve("report.html")).content().contains("Stabilization diagram");
    Model model = Model.load(out("run").toString());
    assertThat(model.b()).hasDimensions(4, 0);
    assertThat(model.d()).hasDimensions(3, 0);
    assertThat(Model.load(out("run").resolve("model.mat").toString()).modes()).hasSize(2);

    String against = "--sample-rate 10 --baseline " + out("run") + " --out";
    Commands.run("ambient", record("same", 2, 1), against, out("same")).ok();
    Commands.Ran moved = Commands.run("ambient", record("moved", 3, 0.97), against, out("moved"));
    assertThat(moved.code()).isEqualTo(3);
    assertThat(moved.err()).containsPattern("The mode at 2\\.[23]\\d* Hz moved by -[23]");
    Commands.run("compare", out("run"), out("same")).refused("no inputs");
    Commands.run("simulate", out("run"), record("again", 1, 1), "--out", out("y.csv"))
        .refused("no inputs");
  }

  @Test
  void noiseGivesAModelWithNoStatesThatLoads() {
    Path noise = Commands.save(out("noise.csv"), "a,b", new Gaussian(1, 0).matrix(2, 2000));
    assertThat(Commands.run("ambient", noise, "--out", out("run")).ok().out()).contains("none");
    assertThat(Model.load(out("run").toString()).order()).isZero();
    assertThat(Model.load(out("run").resolve("model.mat").toString()).modes()).isEmpty();
  }

  @Test
  void theApiFindsTheSameModesInArrays() {
    double[][] y = Tower.pair(1, 6000, 1).transpose().toRows();
    Model model =
        HoKalman.on(TestSpark.context())
            .ambient(y, Options.defaults().dt(0.1).references("y1,3").band(2, 3));
    assertThat(model.modes()).hasSize(1);
    assertThat(model.modes().get(0).frequency()).isCloseTo(Tower.PAIR[1], withinPercentage(0.5));
  }

  @Test
  void whatCannotWorkIsRefused() {
    Path record = record("first", 1, 1);
    Commands.run("ambient", record, "--rows :150 --out", out("run")).refused("150 samples");
    Commands.run("ambient", record, "--outputs a,b --references c --out", out("run"))
        .refused("--references", "no output");
    Commands.run("ambient", record, "--band 2:3 --out", out("run")).refused("--band", "--dt");
    Commands.run("ambient", record, "--inputs a --out", out("run")).refused("--inputs");
    Path still = Commands.save(out("still.csv"), "a", Matrix.of(1, 500, (i, t) -> 3));
    Commands.run("ambient", still, "--out", out("run")).refused("moves");
    assertThat(out("run")).doesNotExist();
  }

  private Path record(String name, long seed, double factor) {
    return Commands.save(out(name + ".csv"), "a,b,c", Tower.pair(seed, 6000, factor));
  }

  private Path out(String name) {
    return folder.resolve(name);
  }

  private void assertModes(double percent, double... hertz) {
    List<List<String>> rows = Commands.rows(out("run").resolve("modes.csv"));
    assertThat(rows).hasSize(hertz.length);
    for (int j = 0; j < hertz.length; j++) {
      assertThat(Double.parseDouble(rows.get(j).get(0)))
          .isCloseTo(hertz[j], withinPercentage(percent));
      assertThat(rows.get(j)).contains("physical");
    }
  }
}
