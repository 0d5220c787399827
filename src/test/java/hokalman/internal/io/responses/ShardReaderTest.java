package hokalman.internal.io.responses;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import hokalman.internal.hankel.MarkovShards;
import hokalman.internal.hankel.Sharding;
import hokalman.internal.hankel.SpreadMarkov;
import hokalman.internal.io.signals.InputOptions;
import hokalman.internal.linalg.Gaussian;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Packed;
import hokalman.internal.linalg.Precision;
import hokalman.internal.model.Markov;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Warnings;
import hokalman.testing.Commands;
import hokalman.testing.TestSpark;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Shards hold what the whole reader reads. */
class ShardReaderTest {
  @TempDir Path dir;

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "time,outputs,inputs; 40; 3; 7",
        "outputs,inputs,time; 2; 9; 40",
        "inputs,outputs,time; 2; 9; 40",
        "inputs,time,outputs; 9; 40; 2"
      })
  void everyLayoutAndSeveralFilesCutToAHorizon(String layout, int slow, int middle, int fast) {
    List<String> files = new ArrayList<>();
    for (int file = 0; file < 2; file++) {
      Matrix numbers = new Gaussian(file, 0).matrix(middle, slow * fast);
      // The second file's numbers travel in single precision.
      Markov stored =
          new Markov(file == 0 ? numbers : Packed.of(Precision.SINGLE, numbers).toMatrix(), fast);
      files.add(Commands.save(dir.resolve(file + ".npy"), stored).toString());
    }
    InputOptions options = new InputOptions(31, 0.5, null);
    MarkovFormat format = new MarkovFormat(layout, true, true, MarkovFormat.Response.IMPULSE, null);
    Markov whole =
        MarkovReader.read(Commands.storage(), files, options, format, new Warnings()).markov();
    try (ShardReader reader = reader()) {
      MarkovShards shards =
          MarkovReader.read(Commands.storage(), files, options, format, new Warnings(), reader)
              .shards();
      assertThat(shards).isInstanceOf(SpreadMarkov.class);
      assertThat(shards.whole().blocks().toArray()).isEqualTo(whole.blocks().toArray());
    }
  }

  @Test
  void aNanIsNamedByItsPlace() {
    Markov g = new Markov(new Gaussian(0, 0).matrix(3, 7 * 40), 7);
    g.set(33, 1, 5, Double.NaN);
    List<String> file = List.of(Commands.save(dir.resolve("g.npy"), g).toString());
    MarkovFormat format = new MarkovFormat(null, false, false, MarkovFormat.Response.IMPULSE, null);
    try (ShardReader reader = reader()) {
      Throwable failure =
          catchThrowable(
              () ->
                  MarkovReader.read(
                      Commands.storage(),
                      file,
                      new InputOptions(null, null, null),
                      format,
                      new Warnings(),
                      reader));
      assertThat(BadInput.behind(failure).orElseThrow())
          .hasMessageContaining("sample 34 of output 2 and input 6");
    }
  }

  private static ShardReader reader() {
    return new ShardReader(
        Commands.storage(),
        TestSpark::context,
        false,
        (horizon, outputs, inputs) -> Optional.of(Sharding.of(horizon, outputs, inputs, 5, 2)));
  }
}
