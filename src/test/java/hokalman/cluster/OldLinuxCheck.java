package hokalman.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The committed project on a JVM that is linked to glibc 2.17, as on RHEL 7. */
class OldLinuxCheck {
  private static final List<String> JOB = Shell.words("realize", Runs.IMPULSE, Runs.SPREAD);

  @TempDir static Path folder;
  private static Path java;
  private static Path clone;
  private static Path expected;

  @BeforeAll
  static void buildAsOnSuchAMachine() throws Exception {
    java = Platforms.path("oldlinux/lib/jvm");
    clone = folder.resolve("clone");
    expected = Runs.embedded(folder.resolve("expected"), JOB);
    Path bin = Files.createDirectory(folder.resolve("bin"));
    Files.writeString(bin.resolve("getconf"), "#!/bin/sh\necho glibc 2.17\n")
        .toFile()
        .setExecutable(true);
    Shell shell = Shell.in(folder).with("PATH", bin + ":" + System.getenv("PATH"));
    shell.expect(0, "git", "clone", "file://" + Shell.PROJECT, clone);
    shell.expect(0, clone.resolve("submit/hokalman"), "--version");
  }

  @Test
  void theUsualJarFallsBackOnJavaAndNamesTheCure() throws Exception {
    Path run = folder.resolve("usual");
    assertThat(launch(Shell.PROJECT, run).err()).contains("ran on Java", "-Pold-glibc");
    Runs.assertSameModel(run, expected);
  }

  @Test
  void theLauncherBuildsAJarThatHasOpenBlas() throws Exception {
    Path run = folder.resolve("embedded");
    launch(clone, run);
    Runs.assertNativeBlas(run);
    Runs.assertSameModel(run, expected);
  }

  @ParameterizedTest
  @ValueSource(strings = {"spark4", "spark35"})
  void executorsHaveItIfTheJarComesFirst(String spark) throws Exception {
    Path home = Platforms.spark(spark);
    Path jar = clone.resolve("target/hokalman.jar");
    SparkHome.shell(folder, home)
        .with("JAVA_HOME", java)
        .expect(
            0,
            SparkHome.onExecutors(home),
            SparkHome.conf(
                "spark.driver.extraClassPath=" + jar, "spark.executor.extraClassPath=" + jar),
            List.of(jar),
            JOB,
            List.of("--out", spark));
    Runs.assertNativeBlas(folder.resolve(spark));
    Runs.assertSameModel(folder.resolve(spark), expected);
  }

  @Test
  void soDoYarnsContainers() throws Exception {
    Path run = folder.resolve("yarn");
    try (Yarn yarn = Yarn.start(folder)) {
      yarn.shell()
          .expect(
              0,
              clone.resolve("submit/yarn"),
              yarn.small(java),
              SparkHome.conf("spark.yarn.user.classpath.first=true"),
              List.of("realize", Runs.IMPULSE.toUri(), "--out", run.toUri()),
              Runs.SPREAD);
    }
    Runs.assertNativeBlas(run);
    Runs.assertSameModel(run, expected);
  }

  private static Shell.Job launch(Path project, Path run) throws Exception {
    return Shell.in(folder)
        .with("JAVA_HOME", java)
        .expect(0, project.resolve("submit/hokalman"), JOB, "--out", run);
  }
}
