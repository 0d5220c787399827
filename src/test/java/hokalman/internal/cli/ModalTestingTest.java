package hokalman.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import hokalman.internal.io.arrays.ArrayFile;
import hokalman.internal.io.arrays.FileKind;
import hokalman.internal.io.arrays.Variable;
import hokalman.internal.io.storage.InputFile;
import hokalman.internal.linalg.Matrix;
import hokalman.testing.Commands;
import hokalman.testing.Fixtures;
import hokalman.testing.Universal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Scaled shapes and their files, and free decays. */
class ModalTestingTest {
  private static final double[] HERTZ = {40, 130, 310};
  private static final double DAMPING = 0.01;
  private static final int POINTS = 5;
  private static final int FIRST_NODE = 101;

  /** The shapes of a simply supported beam of 8 kg, mass-normalized. */
  private static final Matrix SHAPES =
      Matrix.of(POINTS, 3, (i, k) -> 0.5 * Math.sin((k + 1) * Math.PI * (i + 1) / (POINTS + 1)));

  @TempDir Path dir;
  private final Random random = new Random(1);

  /** The second column is the ordinate's type in the file, where 0 is unknown. */
  @ParameterizedTest
  @CsvSource({"0,8,''", "1,0,--measured velocity", "2,8,--measured acceleration"})
  void frequencyResponsesGiveModalConstantsAndScaledShapes(int derivatives, int type, String option)
      throws IOException {
    realize(derivatives, type, option + " --no-report");

    for (String name : List.of("model.npz", "model.mat")) {
      InputFile stored = Fixtures.STORAGE.file(run().resolve(name).toString());
      try (ArrayFile arrays = FileKind.of(stored).open(stored)) {
        Variable found = arrays.named("modal_constants");
        double[] parts = found.load();
        for (int entry = 0; entry < 2 * POINTS * 3; entry++) {
          int i = entry % 2;
          int j = entry / 2 % POINTS;
          int k = entry / 2 / POINTS;
          int at = 2 * (int) (i * found.stride(0) + j * found.stride(1) + k * found.stride(2));
          assertThat(Math.hypot(parts[at] - SHAPES.get(i, k) * SHAPES.get(j, k), parts[at + 1]))
              .isLessThan(0.002);
        }
      }
    }
    for (int k = 0; k < 3; k++) {
      List<String> set = dataset(k);
      assertThat(real(set.get(9), 1)).as("modal mass").isEqualTo(1);
      double sign = Math.signum(real(set.get(11), 4) * SHAPES.get(0, k));
      for (int i = 0; i < POINTS; i++) {
        assertThat(sign * real(set.get(11 + 2 * i), 4)).isCloseTo(SHAPES.get(i, k), within(0.005));
      }
    }
  }

  @Test
  void shapesOfAnUnknownMotionAreWrittenUnscaled() throws IOException {
    realize(2, 0, "");

    for (int k = 0; k < 3; k++) {
      List<String> set = dataset(k);
      assertThat(set.subList(0, 2)).containsExactly("    -1", "    55");
      assertThat(set.get(7)).isEqualTo("%10d".repeat(6).formatted(1, 2, 2, 8, 5, 3));
      assertThat(set.get(8)).isEqualTo("%10d".repeat(4).formatted(2, 4, 1, k + 1));
      assertThat(real(set.get(9), 0)).isCloseTo(HERTZ[k], withinPercentage(0.1));
      assertThat(real(set.get(9), 1)).as("modal mass").isZero();
      assertThat(real(set.get(9), 2)).isCloseTo(DAMPING, withinPercentage(2));
      assertThat(set.get(10)).isEqualTo("%10d".formatted(FIRST_NODE));
      assertThat(set).last().isEqualTo("    -1");
    }
    // The beam's shapes are orthogonal over these points.
    List<List<String>> macs = Commands.rows(run().resolve("mac.csv"));
    for (int entry = 0; entry < 9; entry++) {
      assertThat(Double.parseDouble(macs.get(entry / 3).get(1 + entry % 3)))
          .isCloseTo(entry % 4 == 0 ? 1 : 0, within(0.001));
    }
    assertThat(run().resolve("report.html"))
        .content()
        .contains("Modal assurance criterion", "measured frequency lines", "Phase (degrees)")
        .doesNotContain("could not be computed");
  }

  @Test
  void modalConstantsNeedASampleTime() {
    Path file = table(200, t -> Math.exp(-0.02 * t) * Math.sin(0.5 * t));
    Commands.run("realize", file, "--measured velocity --out", run()).refused("--measured", "--dt");
  }

  @ParameterizedTest
  @ValueSource(strings = {"ambient", "realize"})
  void aFreeDecayGivesItsModeApartFromOffsetAndHum(String command) {
    Path file =
        table(
            1500,
            t ->
                0.6
                    + 1e-5 * t
                    + Math.exp(-0.002 * 0.7 * t) * Math.sin(0.7 * t)
                    + 0.03 * Math.sin(0.1 * Math.PI * t)
                    + 0.005 * random.nextGaussian());

    Commands.run(command, file, "--sample-rate 1000 --out", run()).ok();

    List<List<String>> modes = Commands.rows(run().resolve("modes.csv"));
    assertThat(modes).extracting(row -> row.get(6)).containsExactly("physical", "tone");
    assertThat(Double.parseDouble(modes.get(0).get(0))).isCloseTo(350 / Math.PI, within(0.01));
    assertThat(Double.parseDouble(modes.get(0).get(1))).isCloseTo(0.002, withinPercentage(2));
    assertThat(Double.parseDouble(modes.get(1).get(0))).isCloseTo(50, within(0.05));
    JsonNode summary = Commands.summary(run());
    assertThat(summary.get("verdict").asText()).isEqualTo("good");
    assertThat(summary.get("stable").asBoolean()).isTrue();
    assertThat(summary.path("gains").path(0).path(0).isNumber()).isFalse();
    assertThat(run().resolve("report.html")).content().doesNotContain("could not be computed");
  }

  @Test
  void anIntegratorBesideAModeIsNoOffset() {
    Path file =
        table(
            400,
            t ->
                (t == 0 ? 0 : 0.3 + Math.exp(-0.01 * t) * Math.sin(0.7 * t))
                    + 0.002 * random.nextGaussian());

    String said = Commands.run("realize", file, "--no-report --out", run()).ok().err();

    assertThat(said).doesNotContain("free decay");
    assertThat(Commands.model(run()).system().markov(400).at(399).get(0, 0))
        .isCloseTo(0.3, within(0.01));
  }

  /** Runs on the beam's responses from every point to the first two. */
  private void realize(int derivatives, int type, String options) {
    StringBuilder text = new StringBuilder();
    String unknown = "%10d%5d%5d%5d %-20s %-20s\n".formatted(0, 0, 0, 0, "NONE", "NONE");
    String kinds =
        "%10d".formatted(type)
            + unknown.substring(10)
            + "%10d".formatted(13)
            + unknown.substring(10);
    for (int pair = 0; pair < 2 * POINTS; pair++) {
      int i = pair / POINTS;
      int j = pair % POINTS;
      double[] values =
          IntStream.rangeClosed(10, 400)
              .mapToObj(hertz -> measured(i, j, hertz, derivatives))
              .flatMapToDouble(h -> DoubleStream.of(h.getReal(), h.getImaginary()))
              .toArray();
      text.append(
          Universal.function(
                  4,
                  FIRST_NODE + i,
                  FIRST_NODE + j,
                  new Universal.Abscissa(18, "Hz", 10, 1),
                  true,
                  values)
              .replaceFirst(unknown + unknown, kinds));
    }
    String file = Fixtures.write(dir.resolve("beam.unv"), text.toString());
    Commands.run("realize", file, "--response frequency", options, "--out", run()).ok();
  }

  private Complex measured(int output, int input, double hertz, int derivatives) {
    Complex s = new Complex(0, 2 * Math.PI * hertz);
    Complex sum = Complex.ZERO;
    for (int k = 0; k < HERTZ.length; k++) {
      double rate = 2 * Math.PI * HERTZ[k];
      sum =
          sum.add(
              s.multiply(s.add(2 * DAMPING * rate))
                  .add(rate * rate)
                  .reciprocal()
                  .multiply(SHAPES.get(output, k) * SHAPES.get(input, k)));
    }
    return sum.multiply(s.pow(derivatives))
        .multiply(new Complex(1 + 0.003 * random.nextGaussian(), 0.003 * random.nextGaussian()));
  }

  /** A mode's lines in modes.unv: ten of headers, two for each node, and the delimiter. */
  private List<String> dataset(int mode) throws IOException {
    int size = 11 + 2 * POINTS;
    List<String> lines = Files.readAllLines(run().resolve("modes.unv"));
    assertThat(lines).hasSize(3 * size);
    return lines.subList(mode * size, (mode + 1) * size);
  }

  /** A field of the format 6E13.5. */
  private static double real(String line, int field) {
    return Double.parseDouble(line.substring(13 * field, 13 * field + 13));
  }

  private Path table(int samples, IntToDoubleFunction value) {
    return Commands.save(
        dir.resolve("y.csv"), "y", Matrix.of(1, samples, (one, t) -> value.applyAsDouble(t)));
  }

  private Path run() {
    return dir.resolve("run");
  }
}
