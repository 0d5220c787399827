package hokalman.cluster;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.StateSpace;
import hokalman.testing.Commands;
import hokalman.testing.Systems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The launcher, as a user runs it. */
class LauncherIT {
  private static final Path LAUNCHER = Shell.PROJECT.resolve("submit/hokalman");

  @TempDir Path dir;

  @Test
  void runsFromAnyFolderThroughASymlinkWithNoNoise() throws Exception {
    Path link = Files.createSymbolicLink(dir.resolve("with a blank"), LAUNCHER);
    Path record = Shell.PROJECT.resolve("data-samples/chain-record.csv");
    Shell.in(dir).expect(0, link, "--version");
    Shell.Job job =
        Shell.in(dir)
            .expect(
                0,
                link,
                "identify",
                record,
                "--inputs",
                "force*",
                "--outputs",
                "position*",
                "--quiet",
                "--out",
                "run");
    assertThat(job.out()).contains("Order      6");
    assertThat(job.err().lines().filter(line -> !line.startsWith("Picked up"))).isEmpty();
    assertThat(Commands.summary(dir.resolve("run")).get("blas").asText()).startsWith("OpenBLAS");
  }

  @Test
  void aQuietFleetPrintsNoProgress() throws Exception {
    Shell.in(dir).expect(0, LAUNCHER, "--version");
    Shell.Job job =
        Shell.in(dir)
            .expect(0, LAUNCHER, "ambient", Runs.MAST, Runs.WINDOWS, "--quiet", "--out", "run");
    assertThat(job.err().lines().filter(line -> !line.startsWith("Picked up"))).isEmpty();
  }

  @Test
  void aRunThatIsToldToStopSaysSo() throws Exception {
    Path status = dir.resolve("status");
    try (Shell.Job job =
        Shell.in(dir).start(LAUNCHER, "reproduce", "--status-file", status, "--out", "run")) {
      // The first report of progress comes after some seconds, well into the run.
      job.until(() -> Files.exists(status) && job.err().contains("] "));
      job.process().destroy();
      assertThat(job.code()).isNotZero();
      assertThat(job.err()).contains("interrupted").doesNotContain("SparkContext");
      assertThat(status).content().contains("interrupted");
    }
  }

  @Test
  void aLongRecordFitsInOneGigabyte() throws Exception {
    Matrix u = Systems.white(1, 400_001, 1);
    Commands.save(dir.resolve("r.csv"), "u,y", u, Systems.respond(Systems.S, u));
    Shell.in(dir)
        .with("HOKALMAN_JAVA_OPTS", "-Xmx1g")
        .expect(0, LAUNCHER, "identify", "r.csv", "--out", "run");
    StateSpace found = Commands.model(dir.resolve("run")).system();
    assertThat(found.order()).isEqualTo(1);
    assertThat(Systems.markovError(found, Systems.markov(Systems.S, 40))).isLessThan(1e-6);
  }

  @Test
  void withNoNativeLibraryItRunsOnJavaAndWarns() throws Exception {
    StateSpace truth = Systems.modal(6, 17, 3, 1);
    Commands.save(dir.resolve("g.npy"), Systems.markov(truth, 120));
    Shell.Job job =
        Shell.in(dir)
            .with("HOKALMAN_JAVA_OPTS", "-Dorg.bytedeco.javacpp.platform=none")
            .expect(0, LAUNCHER, "realize", "g.npy", "--out", "run");
    assertThat(job.err()).contains("Warning: Linear algebra ran on Java");
    assertThat(Commands.summary(dir.resolve("run")).get("blas").asText()).startsWith("Java");
    assertThat(Systems.poleError(Commands.model(dir.resolve("run")).system(), truth))
        .isLessThan(1e-9);
  }

  @Test
  void aHeapTooSmallForSparkIsRefusedWithTheCure() throws Exception {
    Shell.Job job =
        Shell.in(dir)
            .with("HOKALMAN_JAVA_OPTS", "-Xmx256m")
            .expect(2, LAUNCHER, "realize", Runs.IMPULSE, "--partitions=2", "--out", "run");
    assertThat(job.err()).contains("HOKALMAN_JAVA_OPTS=-Xmx1g").doesNotContain("Exception");
  }

  /** jHDF asks for its logger while another thread starts Spark, and so SLF4J. */
  @Test
  void readingHdf5PrintsNothingOfItsLogger() throws Exception {
    Path file = Shell.PROJECT.resolve("src/test/resources/io/g-chunked.h5");
    assertThat(Shell.in(dir).expect(0, LAUNCHER, "realize", file, "--out", "run").err())
        .doesNotContain("SLF4J");
  }

  @Test
  @Tag("slow")
  void manyOutputsRunInTheHeapThatTheDryRunPasses() throws Exception {
    StateSpace truth = Systems.modal(4, 1, 300, 1);
    Matrix u = Systems.white(1, 2000, 1);
    Matrix y = Systems.respond(truth, u);
    y.accumulate(0.05 * y.norm() / Math.sqrt(300 * 2000), Systems.white(300, 2000, 2));
    String names = IntStream.rangeClosed(1, 300).mapToObj(i -> ",y" + i).collect(joining());
    Commands.save(dir.resolve("r.csv"), "u" + names, u, y);
    Shell small = Shell.in(dir).with("HOKALMAN_JAVA_OPTS", "-Xmx1g -XX:ActiveProcessorCount=8");

    small.expect(0, LAUNCHER, "identify", "r.csv", "--dry-run", "--out", "run");
    small.expect(0, LAUNCHER, "identify", "r.csv", "--out", "run");
    assertThat(Systems.poleError(Commands.model(dir.resolve("run")).system(), truth))
        .isLessThan(0.003);
  }
}
