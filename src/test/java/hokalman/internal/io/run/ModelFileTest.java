package hokalman.internal.io.run;

import static hokalman.testing.Fixtures.STORAGE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import hokalman.internal.cli.Flags;
import hokalman.internal.io.arrays.ArrayFile;
import hokalman.internal.io.arrays.FileKind;
import hokalman.internal.io.storage.InputFile;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Figures;
import hokalman.internal.model.ModeKind;
import hokalman.internal.model.ModeRow;
import hokalman.internal.model.Plant;
import hokalman.internal.model.Pole;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Warnings;
import hokalman.testing.Fixtures;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ModelFileTest {
  private static final StateSpace SYSTEM =
      new StateSpace(
          Matrix.ofRows(new double[] {0.5, 0.25}, new double[] {-0.75, 0.125}),
          Matrix.of(2, 3, (i, j) -> 1 + i + 10 * j),
          Matrix.ofRows(new double[] {1, -2}),
          Matrix.ofRows(new double[] {7, 8, 9}));

  private static final List<ModeRow> MODES =
      List.of(
          new ModeRow(
              new Pole(1, 0.1, 0.3, 0.4, 1, Matrix.ofRows(new double[] {0.6, 0.8})),
              ModeKind.PHYSICAL,
              true,
              0.01,
              0.02));

  @TempDir Path folder;

  private static Plant plant(boolean timed) {
    Channels channels =
        new Channels(List.of("force", "Düse µ", "=a,b"), List.of("温度"), timed ? 0.01 : 1, timed);
    return new Plant(
        SYSTEM, channels, Matrix.of(3, 1, (i, j) -> i + 0.5), Matrix.of(1, 1, (i, j) -> -3));
  }

  private static byte[] bytes(String type, Plant plant) {
    return Fixtures.bytes(
        out -> {
          if (type.equals("mat")) {
            ModelFile.writeMat(out, plant, new Figures(MODES, Figures.of(plant, 50).gains()), null);
          } else {
            ModelFile.writeNpz(out, plant, new Figures(MODES, Figures.of(plant, 50).gains()), null);
          }
        });
  }

  @ParameterizedTest
  @CsvSource({"npz,true", "npz,false", "mat,true", "mat,false"})
  void readsWhatItWrote(String type, boolean timed) {
    Plant plant = plant(timed);
    String path = Fixtures.write(folder.resolve("model." + type), bytes(type, plant));

    Plant read = ModelFile.read(STORAGE, path, new Warnings());

    assertThat(read.channels()).isEqualTo(plant.channels());
    assertThat(read.system().a().toRows()).isDeepEqualTo(SYSTEM.a().toRows());
    assertThat(read.system().b().toRows()).isDeepEqualTo(SYSTEM.b().toRows());
    assertThat(read.system().c().toRows()).isDeepEqualTo(SYSTEM.c().toRows());
    assertThat(read.system().d().toRows()).isDeepEqualTo(SYSTEM.d().toRows());
    assertThat(read.inputOffset().column(0)).containsExactly(0.5, 1.5, 2.5);
    assertThat(read.outputOffset().column(0)).containsExactly(-3);
    InputFile file = STORAGE.file(path);
    try (ArrayFile arrays = FileKind.of(file).open(file)) {
      assertThat(arrays.find("mode_shapes").orElseThrow().load()).containsExactly(0.6, 0.8);
    }
  }

  @Test
  void readsSparseAndIntegerMatricesButNeedsASampleTime() {
    Plant plant = ModelFile.read(STORAGE, Fixtures.resource("model-sparse.mat"), new Warnings());

    assertThat(plant.system().a().toRows()).isDeepEqualTo(new double[][] {{0.5, 0}, {0.25, 0.125}});
    assertThat(plant.system().b().column(0)).containsExactly(1, -2);
    assertThat(plant.system().c().row(0)).containsExactly(200, 0);
    assertThat(plant.channels()).isEqualTo(Channels.numbered(1, 1).withSampleTime(0.1));
    assertThatThrownBy(
            () ->
                ModelFile.read(STORAGE, Fixtures.resource("model-continuous.mat"), new Warnings()))
        .isInstanceOf(BadInput.class)
        .hasMessageContaining("continuous-time");
  }

  @Test
  void takesARunFolderOnlyIfItIsFinished() {
    Fixtures.write(folder.resolve("model.npz"), bytes("npz", plant(true)));
    Fixtures.write(folder.resolve("summary.json"), "{\"format\": 1, \"status\": \"ok\"}");
    Warnings warnings = new Warnings();
    assertThatThrownBy(() -> ModelFile.read(STORAGE, folder.toString(), warnings))
        .isInstanceOf(BadInput.class)
        .hasMessageContaining("incomplete");

    Fixtures.write(folder.resolve("summary.json"), "{\"format\": 1, \"status\": \"gate_failed\"}");
    assertThat(ModelFile.read(STORAGE, folder.toString(), warnings).system().order()).isEqualTo(2);
    assertThat(warnings.in(Flags.WORDING)).singleElement().asString().contains("gate");
  }
}
