package hokalman.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;

import hokalman.internal.io.run.ModelFile;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Figures;
import hokalman.internal.model.Plant;
import hokalman.internal.model.StateSpace;
import hokalman.testing.Commands;
import hokalman.testing.Fixtures;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A model's channels keep their names, whatever those hold. */
class ChannelNamesTest {
  @TempDir Path dir;

  /** y = u₁ + 10·u₂, one sample later. */
  private static Plant plant(String first, String second, String output) {
    StateSpace system =
        new StateSpace(
            Matrix.zeros(1, 1),
            Matrix.ofRows(new double[] {1, 10}),
            Matrix.identity(1),
            Matrix.zeros(1, 2));
    return Plant.of(system, new Channels(List.of(first, second), List.of(output), 1, true));
  }

  private Commands.Ran simulate(Plant plant, String header, String options) {
    return Commands.run(
        "simulate",
        Commands.save(dir.resolve("m.npz"), plant),
        Fixtures.write(dir.resolve("r.csv"), header + "\n0,3,5\n1,0,0\n2,0,0\n"),
        options,
        "--out",
        dir.resolve("y.csv"));
  }

  @Test
  void simulateFindsNamesWithCommasAndQuotes() {
    simulate(
            plant("Flow, in", "2\" valve {a,b}", "level"),
            "time,\"2\"\" valve {a,b}\",\"Flow, in\"",
            "")
        .ok();
    assertThat(Commands.rows(dir.resolve("y.csv")).get(1)).containsExactly("1.0", "35.0");
  }

  @Test
  void aNameInAnotherPlaceIsNotPairedByPlace() {
    simulate(plant("valve", "heater", "level"), "time,heater,pump", "--inputs 2-3")
        .refused("neither by name nor by place");
  }

  @Test
  void aMatFileHasNoSurrogatesAndReadsBack() {
    String name = Character.toString(0x1d703) + "2 温度";
    Plant plant = plant("a", "b", name);
    byte[] bytes =
        Fixtures.bytes(out -> ModelFile.writeMat(out, plant, Figures.of(plant, 10), null));
    assertThat(bytes).containsSequence("\\U0001D7032 温度".getBytes(UTF_16LE));
    assertThat(
            Commands.model(Path.of(Fixtures.write(dir.resolve("m.mat"), bytes)))
                .channels()
                .outputs())
        .containsExactly(name);
  }
}
