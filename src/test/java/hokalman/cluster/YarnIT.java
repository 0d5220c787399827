package hokalman.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.yarn.api.records.ApplicationId;
import org.apache.hadoop.yarn.client.api.YarnClient;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** submit/yarn in cluster mode, with the records, the job file and the results on HDFS. */
class YarnIT {
  @TempDir static Path folder;
  private static Yarn cluster;
  private static Shell shell;
  private static List<String> small;
  private static FileSystem hdfs;

  @BeforeAll
  static void startCluster() throws Exception {
    cluster = Yarn.start(folder);
    shell = cluster.shell();
    small = cluster.small(Shell.JAVA_HOME);

    Configuration conf = new Configuration();
    conf.addResource(cluster.site().resolve("core-site.xml").toUri().toURL());
    hdfs = FileSystem.newInstance(conf);
    hdfs.copyFromLocalFile(path(Runs.RECORD.toUri()), path("records/2026-01-30/chain.csv"));
    hdfs.copyFromLocalFile(
        path(Shell.PROJECT.resolve("conf/nightly.properties").toUri()), path("nightly.properties"));
  }

  @AfterAll
  static void stopCluster() throws IOException {
    if (cluster != null) {
      cluster.close();
    }
    if (hdfs != null) {
      hdfs.close();
    }
  }

  /** Without the wrapper's own time, as under a bare spark-submit, YARN's fixes {timestamp}. */
  @Test
  @Tag("slow")
  void aSecondAttemptLeavesOneRunWhichEqualsTheEmbeddedOne() throws Exception {
    List<String> job = Shell.words("identify", Runs.COLUMNS, Runs.SPREAD);
    String command =
        shell
            .expect(
                0,
                Yarn.WRAPPER,
                "--print",
                small,
                SparkHome.conf(
                    "spark.extraListeners=" + FirstAttemptKiller.class.getName(),
                    "spark.driver.extraClassPath=" + Runs.TEST_CLASSES),
                job,
                List.of(hdfs.makeQualified(path("records/*")), "--out", "twice/{timestamp}"))
            .out();
    Shell.Job done = shell.expect(0, "bash", "-c", command);

    assertThat(done.err()).contains("final status: SUCCEEDED");
    assertThat(attempts(done)).isEqualTo(2);
    assertThat(names("twice")).singleElement().asString().matches("\\d{8}T\\d{6}Z");
    Path run = fetch("twice/" + names("twice").get(0));
    Runs.assertSameModel(run, Runs.embedded(folder.resolve("embedded"), job, Runs.RECORD));
    Runs.assertNativeBlas(run);
    assertThat(Runs.summary(run).get("run_id").asText()).startsWith("application_");
    assertThat(run).isDirectoryNotContaining(file -> file.toFile().isDirectory());
  }

  @Test
  void theExampleJobFileModelsYesterdayAndExits0() throws Exception {
    Shell.Job done = nightly(0, List.of(), "--date", "2026-01-31");

    assertThat(attempts(done)).isEqualTo(1);
    assertThat(names("runs/2026-01-30")).contains("_SUCCESS", "model.npz", "summary.json");
    assertThat(text("status/2026-01-30.json")).contains("\"code\":0");
  }

  @Test
  @Tag("slow")
  void aFailedGateExits3AndKeepsOneFolderThroughBothAttempts() throws Exception {
    Shell.Job done =
        nightly(
            3,
            List.of(),
            "--date=2026-01-31",
            "--min-fit=99.99",
            "--out=gated/{timestamp}",
            "--status-file=gated-status/{timestamp}.json");

    assertThat(done.err()).contains("final status: FAILED", "Gate failed: --min-fit");
    assertThat(attempts(done)).isEqualTo(2);
    assertThat(names("gated")).hasSize(1);
    assertThat(names("gated/" + names("gated").get(0)))
        .contains("model.npz", "summary.json")
        .doesNotContain("_SUCCESS");
  }

  @Test
  @Tag("slow")
  void theMonitoringJobFileHoldsYesterdayAgainstAFleetOnHdfs() throws Exception {
    Path healthy = Runs.embedded(folder.resolve("healthy"), "ambient", Runs.MAST, Runs.WINDOWS);
    hdfs.copyFromLocalFile(path(healthy.toUri()), path("mast/healthy"));
    hdfs.copyFromLocalFile(
        path(Runs.MAST.resolveSibling("mast-later.csv").toUri()),
        path("mast/records/2026-01-30/mast.csv"));
    hdfs.copyFromLocalFile(
        path(Shell.PROJECT.resolve("conf/monitoring.properties").toUri()),
        path("monitoring.properties"));
    Shell.Job done =
        shell.expect(
            3,
            Yarn.WRAPPER,
            small,
            SparkHome.conf("spark.yarn.maxAppAttempts=1"),
            List.of(
                "ambient",
                "mast/records/{date-1}",
                "--config",
                "monitoring.properties",
                "--date=2026-01-31"));

    assertThat(done.err()).contains("1.7 Hz (track 2) fell", "from '720' on");
    assertThat(names("mast/runs/2026-01-30"))
        .contains("fleet.csv", "tracks.csv")
        .doesNotContain("_SUCCESS");
    assertThat(names("mast/runs/2026-01-30/members")).hasSize(12);
  }

  @Test
  @Tag("slow")
  void aDayWithNoRecordsExits2() throws Exception {
    Shell.Job done = nightly(2, SparkHome.conf("spark.yarn.maxAppAttempts=1"), "--date=2026-03-01");

    assertThat(done.err()).contains("Error: records/2026-02-28 does not exist");
    assertThat(hdfs.exists(path("runs/2026-02-28"))).isFalse();
  }

  private static Shell.Job nightly(int code, List<String> settings, String... flags)
      throws Exception {
    return shell.expect(
        code,
        Yarn.WRAPPER,
        small,
        settings,
        List.of("identify", "records/{date-1}", "--config", "nightly.properties"),
        List.of(flags));
  }

  /** How often YARN started the driver. */
  private static int attempts(Shell.Job job) throws Exception {
    String id = job.err().replaceFirst("(?s).*?Submitted application (\\w+).*", "$1");
    try (YarnClient yarn = YarnClient.createYarnClient()) {
      yarn.init(hdfs.getConf());
      yarn.start();
      return yarn.getApplicationAttempts(ApplicationId.fromString(id)).size();
    }
  }

  private static Path fetch(String name) throws IOException {
    Path copy = folder.resolve("fetched");
    hdfs.copyToLocalFile(false, path(name), path(copy.toUri()), true);
    return copy;
  }

  private static List<String> names(String parent) throws IOException {
    return Stream.of(hdfs.listStatus(path(parent))).map(each -> each.getPath().getName()).toList();
  }

  private static String text(String name) throws IOException {
    try (InputStream in = hdfs.open(path(name))) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  private static org.apache.hadoop.fs.Path path(Object name) {
    return new org.apache.hadoop.fs.Path(name.toString());
  }
}
