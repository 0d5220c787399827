package hokalman.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the wrappers do around spark-submit, with no cluster behind it. */
class WrappersIT {
  private static final Path YARN = Shell.PROJECT.resolve("submit/yarn");
  private static final List<String> KUBERNETES =
      Shell.words(Shell.PROJECT.resolve("submit/kubernetes"), "--master=k8s://https://127.0.0.1:1");

  @TempDir Path folder;
  private Shell shell;

  @BeforeEach
  void makeShell() {
    shell = Shell.in(folder);
  }

  @Test
  void printsACommandThatAShellReadsBackThroughASymlink() throws Exception {
    Path link = Files.createSymbolicLink(folder.resolve("link"), YARN);
    String printed =
        shell
            .expect(
                0, link, "--print", "--conf", "spark.driver.memory=9g", "identify", "it's {date} *")
            .out();
    List<String> words =
        shell.expect(0, "bash", "-c", "printf '%s\\n' " + printed).out().lines().toList();

    assertThat(words)
        .startsWith("spark-submit", "--master", "yarn", "--deploy-mode", "cluster")
        .containsSubsequence("spark.driver.memory=4g", "spark.driver.memory=9g")
        .endsWith(Shell.JAR.toRealPath().toString(), "identify", "it's {date} *");
  }

  @Test
  @Tag("slow")
  void bracesThatYarnWouldExpandReachTheJob() throws Exception {
    String printed = shell.expect(0, YARN, "--print", "identify", "none/{{date-1},{date-2}}").out();
    List<String> words =
        shell.expect(0, "bash", "-c", "printf '%s\\n' " + printed).out().lines().toList();
    String sent = words.get(words.size() - 1);

    assertThat(sent).doesNotContain("{{", "}}");
    assertThat(
            shell
                .expect(
                    2,
                    Shell.PROJECT.resolve("submit/hokalman"),
                    "identify",
                    sent,
                    "--date",
                    "2026-01-31",
                    "--out",
                    "run")
                .err())
        .contains("none/{2026-01-30,2026-01-29}");
  }

  @Test
  void anOldJavaIsNamed() throws Exception {
    Path java = Files.createDirectories(folder.resolve("old/bin")).resolve("java");
    assertThat(Files.createFile(java).toFile().setExecutable(true)).isTrue();
    Files.writeString(folder.resolve("old/release"), "JAVA_VERSION=\"11.0.24\"\n");

    assertThat(shell.with("JAVA_HOME", folder.resolve("old")).expect(1, YARN, "identify").err())
        .contains("is Java 11", "17 or later");
  }

  @Test
  void refusesMisuseWithTheCure() throws Exception {
    assertThat(shell.expect(2, YARN).err()).contains("Name a command");
    assertThat(shell.expect(2, YARN, "--queue").err()).contains("--queue needs a value");
    assertThat(shell.expect(2, YARN, "--config", "a", "identify").err())
        .contains("after the command");
    assertThat(shell.expect(2, KUBERNETES, "identify", "a").err()).contains("Give --status-file");
    assertThat(shell.with("SPARK_HOME", folder).expect(1, YARN, "identify").err())
        .contains("Set SPARK_HOME");
  }

  @Test
  void anEarlierRunsStatusIsNotTakenForThisOnes() throws Exception {
    Files.writeString(folder.resolve("status"), "{\"code\":0,\"message\":\"done\"}");
    Shell.Job job = lostDriver().expect(1, KUBERNETES, "identify", "a", "--status-file", "status");

    assertThat(job.err()).contains("the job wrote nothing to status").doesNotContain("\tat ");
  }

  @Test
  void aJobFileWithoutAStatusFileIsNoSuccessOnKubernetes() throws Exception {
    Files.writeString(folder.resolve("job"), "order=4");

    assertThat(lostDriver().expect(1, KUBERNETES, "identify", "a", "--config", "job").err())
        .contains("Give --status-file");
  }

  /** A spark-submit that exits 0 though no driver ran, as it may on Kubernetes. */
  private Shell lostDriver() throws IOException {
    Path home = SparkHome.create(folder.resolve("spark"));
    Path submit = home.resolve("bin/spark-submit");
    Files.writeString(
        submit,
        Files.readString(submit).replaceFirst("\n", "\n[[ \\$* != *hokalman.Main* ]] || exit 0\n"));
    return shell.with("SPARK_HOME", home);
  }
}
