package hokalman.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;

/** Runs {@link KryoCaller} on executor processes, with records too large for the driver. */
final class KryoRun {
  private KryoRun() {}

  static void check(Path folder, Path home, Path parquet) throws Exception {
    String system = "generate --order 4 --inputs 2 --outputs 3 --radius 0.8 --sensor-noise 0.01";
    Path small =
        Runs.embedded(folder.resolve("small"), List.of(system.split(" ")), "--samples", 10_000);
    // So many files that the executors read even their headers.
    Path many = Files.createDirectory(folder.resolve("many"));
    for (int i = 0; i < 160; i++) {
      Files.createLink(many.resolve(i + ".npz"), small.resolve("records.npz"));
    }
    Path report = folder.resolve("kryo.properties");
    SparkHome.shell(folder, home)
        .expect(
            0,
            SparkHome.onExecutors(home),
            // Too little to cache anything, so that all of it is written to disk and read back.
            SparkHome.conf("spark.memory.fraction=0.001"),
            List.of("--driver-class-path", Runs.TEST_CLASSES + File.pathSeparator + Shell.JAR),
            List.of("--class", KryoCaller.class.getName(), Shell.JAR, report, parquet, many));
    Properties found = new Properties();
    try (var in = Files.newInputStream(report)) {
      found.load(in);
    }
    assertThat(Double.parseDouble(found.getProperty("parquet"))).isGreaterThan(90);
    assertThat(Double.parseDouble(found.getProperty("files"))).isGreaterThan(90);
    assertThat(Double.parseDouble(found.getProperty("error"))).isLessThan(1e-10);
    assertThat(found).containsEntry("cached", "0").containsEntry("count", "3");
  }
}
