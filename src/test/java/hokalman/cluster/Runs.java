package hokalman.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import hokalman.internal.cli.Cli;
import hokalman.internal.cli.Status;
import hokalman.internal.io.run.ModelFile;
import hokalman.internal.io.storage.Storage;
import hokalman.internal.model.Plant;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.Warnings;
import hokalman.testing.TestSpark;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.List;
import org.apache.hadoop.conf.Configuration;

/** Makes run folders with the embedded Spark, and compares others with them. */
final class Runs {
  static final Path RECORD = Shell.PROJECT.resolve("data-samples/chain-record.csv");
  static final Path IMPULSE = Shell.PROJECT.resolve("data-samples/chain-impulse.csv");
  static final List<String> COLUMNS = List.of("--inputs", "force*", "--outputs", "position*");

  /** Keeps even a small Hankel matrix on the executors. */
  static final List<String> SPREAD = List.of("--partitions", "4");

  static final Path TEST_CLASSES = Shell.PROJECT.resolve("target/test-classes");

  static final Path MAST = Shell.PROJECT.resolve("data-samples/mast-healthy.csv");
  static final List<String> WINDOWS =
      List.of("--sample-rate=8", "--window=120", "--covariates=temperature");

  private Runs() {}

  /** Runs a command in this JVM, on two cores, and returns its folder. */
  static Path embedded(Path out, Object... command) {
    TestSpark.context();
    PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
    Status status = Cli.run(Shell.words(Shell.words(command), "--out", out), nowhere, nowhere);
    assertThat(status.code()).as(status.message()).isZero();
    return out;
  }

  /** Records of 4.5 million numbers, which stay on the executors: a Parquet folder. */
  static Path largeRecords(Path out) {
    String system = "generate --order 4 --inputs 2 --outputs 3 --radius 0.8 --sensor-noise 0.01";
    return embedded(out, List.of(system.split(" ")), "--rollouts", 9, "--samples", 100_000)
        .resolve("records.parquet");
  }

  static JsonNode summary(Path run) throws IOException {
    return new ObjectMapper().readTree(run.resolve("summary.json").toFile());
  }

  static Plant plant(Path run) {
    return ModelFile.read(new Storage(new Configuration()), run.toString(), new Warnings());
  }

  /** The same up to rounding, which depends on how the work is split. */
  static void assertSameModel(Path run, Path reference) {
    assertThat(run.resolve("_SUCCESS")).exists();
    StateSpace actual = plant(run).system();
    StateSpace expected = plant(reference).system();
    assertThat(actual.order()).isEqualTo(expected.order());
    assertThat(actual.markovError(expected.markov(200))).isLessThan(1e-8);
    assertThat(plant(run).channels()).isEqualTo(plant(reference).channels());
    assertThat(plant(run).outputOffset().minus(plant(reference).outputOffset()).maxAbs())
        .isLessThan(1e-8);
  }

  static void assertNativeBlas(Path run) throws IOException {
    assertThat(summary(run).get("blas").asText()).startsWith("OpenBLAS");
    assertThat(summary(run).get("executor_blas"))
        .isNotEmpty()
        .allSatisfy(name -> assertThat(name.asText()).startsWith("OpenBLAS"));
  }
}
