package hokalman.internal.cli;

import static hokalman.testing.Commands.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Plant;
import hokalman.testing.Commands;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What an earlier release wrote still opens, and its job files still run. */
class StoredFormatsTest {
  @TempDir Path dir;

  @ParameterizedTest
  @ValueSource(strings = "format-1")
  void opensWhole(String format) {
    Path stored = Path.of("src/test/resources/stored", format);
    Path record = Path.of("data-samples/chain-record.csv");
    for (String name : List.of("run", "run/model.npz", "run/model.mat")) {
      Plant plant = Commands.model(stored.resolve(name));
      assertThat(plant.channels())
          .isEqualTo(
              new Channels(
                  List.of("force1_N", "force3_N"),
                  List.of("position1_mm", "position2_mm", "position3_mm"),
                  0.01,
                  true));
      assertThat(
              run(
                      "simulate",
                      stored.resolve(name),
                      record,
                      "--holdout 0.25 --overwrite --out",
                      dir.resolve("y.csv"))
                  .ok()
                  .out())
          .contains("96.6% on");
    }
    assertThat(
            Commands.model(stored.resolve("run"))
                .system()
                .markovError(Commands.markov(stored.resolve("run/markov.npy"))))
        .isCloseTo(
            Commands.summary(stored.resolve("run")).get("markov_error").asDouble(), within(1e-12));
    run(
            "identify",
            record,
            "--config",
            stored.resolve("job.properties"),
            "--baseline-latest",
            stored,
            "--out",
            dir.resolve("run"))
        .ok();
    JsonNode summary = Commands.summary(dir.resolve("run"));
    assertThat(summary.get("gates")).hasSize(4);
    assertThat(summary.fieldNames())
        .toIterable()
        .containsAll(Commands.summary(stored.resolve("run"))::fieldNames);
  }
}
