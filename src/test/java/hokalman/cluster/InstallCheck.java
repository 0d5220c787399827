package hokalman.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The committed project as a user gets it: a clone, a release archive, a Maven dependency. */
class InstallCheck {
  /** Keeps the real version out of the local Maven repository. */
  private static final String VERSION = "0-install-check";

  @TempDir Path folder;

  @Test
  void aCloneBuildsItselfAndRunsTheReadmesExample() throws Exception {
    runReadme(cloned(), Shell.in(folder));
  }

  @Test
  void theReleaseArchiveRunsTheReadmesExampleWithoutMaven() throws Exception {
    Path clone = cloned();
    maven(clone, "-Prelease", "package");
    Path archive;
    try (Stream<Path> built = Files.list(clone.resolve("target"))) {
      archive = built.filter(file -> file.toString().endsWith(".tar.gz")).findFirst().orElseThrow();
    }
    Path home = Files.createDirectory(folder.resolve("with a space"));
    Shell shell = Shell.in(folder);
    shell.expect(0, "tar", "-xzf", archive, "-C", home, "--strip-components=1");
    shell.expect(0, "rm", "-rf", clone);
    Path bin = Files.createDirectory(folder.resolve("bin"));
    Files.writeString(bin.resolve("mvn"), "#!/bin/sh\nexit 1\n").toFile().setExecutable(true);

    assertThat(home.toFile().list()).doesNotContain("src", "pom.xml");
    runReadme(home, shell.with("PATH", bin + ":" + System.getenv("PATH")));
    assertThat(shell.expect(0, home.resolve("submit/yarn"), "--print", "identify").out())
        .contains("with a space/target/hokalman.jar");
  }

  @Test
  void aSeparateProjectRunsTheJavaExample() throws Exception {
    Path clone = cloned();
    Path pom = clone.resolve("pom.xml");
    String version = Files.readString(pom).replaceFirst("(?s).*?(<version>.*?</version>).*", "$1");
    String other = "<version>" + VERSION + "</version>";
    Files.writeString(pom, Files.readString(pom).replaceFirst(Pattern.quote(version), other));
    Path page = clone.resolve("docs/java-api.md");
    Path project = folder.resolve("project");
    Files.writeString(
        Files.createDirectories(project.resolve("src/main/java")).resolve("Example.java"),
        block(page, "java"));
    assertThat(block(page, "xml")).contains(version);
    Files.writeString(project.resolve("pom.xml"), block(page, "xml").replace(version, other));
    String installed =
        maven(clone, "install")
            .out()
            .replaceFirst("(?s).*Installing \\S+ to (\\S+" + VERSION + ")/.*", "$1");
    assertThat(Path.of(installed)).hasFileName(VERSION);
    try {
      maven(project, "package");
      String out =
          SparkHome.shell(project, Platforms.spark("spark4"))
              .expect(
                  0,
                  Platforms.spark("spark4").resolve("bin/spark-submit"),
                  List.of("--conf", "spark.ui.enabled=false", "--class", "Example"),
                  List.of("--jars", clone.resolve("target/hokalman.jar"), "target/example-1.jar"))
              .out();
      assertThat(out).isEqualTo(block(page, "text"));
    } finally {
      Shell.in(folder).expect(0, "rm", "-rf", installed);
    }
  }

  private Path cloned() throws Exception {
    Shell.in(folder).expect(0, "git", "clone", "file://" + Shell.PROJECT, "clone");
    return folder.resolve("clone");
  }

  private Shell.Job maven(Path project, String... goals) throws Exception {
    return Shell.in(folder)
        .expect(0, "mvn", "-B", "-f", project, "-Dquick", "-Dmaven.test.skip", List.of(goals));
  }

  /** Runs the README's first identify command from the project's folder. */
  private static void runReadme(Path home, Shell shell) throws Exception {
    String example =
        Files.readString(home.resolve("README.md"))
            .replace("\\\n", "")
            .lines()
            .map(line -> line.replaceFirst("^\\s*(\\$ )?", ""))
            .filter(line -> line.startsWith("submit/hokalman identify"))
            .findFirst()
            .orElseThrow();
    shell.expect(0, "bash", "-c", "cd \"$0\" && " + example, home);

    Path run = home.resolve(example.replaceFirst(".*--out[ =](\\S+).*", "$1"));
    assertThat(run.resolve("_SUCCESS")).exists();
    assertThat(Runs.summary(run).get("fit").asDouble()).isGreaterThan(80);
    Runs.assertNativeBlas(run);
  }

  private static String block(Path page, String language) throws IOException {
    return Files.readString(page).replaceFirst("(?s).*?```" + language + "\n(.*?)```.*", "$1");
  }
}
