package hokalman.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Parameters that neither the driver's heap nor an executor's could hold. It takes minutes. */
class ShardsCheck {
  @TempDir Path folder;

  @Test
  void parametersLargerThanAnyHeapBecomeAModelAndAReport() throws Exception {
    Path home = SparkHome.create(folder.resolve("spark"));
    Shell shell = SparkHome.shell(folder, home);
    String system = "generate --order 6 --inputs 256 --outputs 128 --horizon 2000";
    Path truth = Runs.embedded(folder.resolve("system"), List.of(system.split(" ")));
    assertThat(Files.size(truth.resolve("markov.npy"))).isGreaterThanOrEqualTo(500L << 20);
    Path run = folder.resolve("run");
    shell.expect(
        0,
        SparkHome.onExecutors(home),
        SparkHome.conf("spark.executor.memory=490m", "spark.driver.memory=490m"),
        Shell.JAR,
        Shell.words(
            "realize",
            truth.resolve("markov.npy"),
            "--order=6",
            "--oversampling=2",
            "--power-iterations=0",
            "--no-refine",
            "--out",
            run));

    assertThat(Runs.summary(run).get("markov_error").asDouble(1)).isLessThan(1e-9);
    assertThat(Runs.plant(run).system().markovError(Runs.plant(truth).system().markov(50)))
        .isLessThan(1e-9);
    assertThat(run.resolve("report.html")).content().contains("Worst pair");
  }
}
