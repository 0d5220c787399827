package hokalman.internal.io.arrays;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import hokalman.internal.io.responses.MarkovFormat;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.problem.BadInput;
import hokalman.testing.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Reads each file of a folder as a response and as a record, in a JVM with a heap of 96 MB. */
final class SmallHeap {
  static final String READ = "read";
  static final String REFUSED = "refused: ";

  private static final String OUTCOMES = "_outcomes";
  private static final String LOG = "_log";

  private SmallHeap() {}

  /**
   * For each file and way to read it: {@link #READ}, {@link #REFUSED} and why, or what went wrong.
   */
  static Map<String, String> read(Path folder) throws IOException, InterruptedException {
    Process jvm =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx96m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-Dlog4j2.configurationFile=conf/log4j2.properties",
                "-cp",
                System.getProperty("java.class.path"),
                SmallHeap.class.getName(),
                folder.toString())
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve(LOG).toFile())
            .start();
    try {
      assertThat(jvm.waitFor(3, TimeUnit.MINUTES)).as("ends in time").isTrue();
    } finally {
      jvm.destroyForcibly();
    }
    assertThat(jvm.exitValue())
        .as(new String(Files.readAllBytes(folder.resolve(LOG)), UTF_8))
        .isZero();
    Properties outcomes = new Properties();
    try (var in = Files.newInputStream(folder.resolve(OUTCOMES))) {
      outcomes.load(in);
    }
    return outcomes.stringPropertyNames().stream()
        .collect(Collectors.toMap(key -> key, outcomes::getProperty));
  }

  public static void main(String[] arguments) {
    Properties outcomes = new Properties();
    for (String path : Fixtures.STORAGE.expand(List.of(arguments[0]))) {
      String name = Path.of(path).getFileName().toString();
      outcomes.setProperty(name + " as a response", outcome(path, () -> response(path)));
      outcomes.setProperty(
          name + " as a record",
          outcome(path, () -> Fixtures.records(path).segments().collect().get(0).y()));
    }
    Fixtures.STORAGE.write(
        Path.of(arguments[0], OUTCOMES).toString(), out -> outcomes.store(out, ""));
  }

  /** The Markov parameters in a file, which is a frequency response if its name says so. */
  static Matrix response(String path) {
    MarkovFormat.Response response =
        path.contains("frf") ? MarkovFormat.Response.FREQUENCY : MarkovFormat.Response.IMPULSE;
    return Fixtures.markov(path, Fixtures.NO_OPTIONS, Fixtures.format(null, response))
        .markov()
        .blocks();
  }

  private static String outcome(String path, Supplier<Matrix> reader) {
    try {
      return reader.get().isFinite() ? READ : "not finite";
    } catch (BadInput refusal) {
      String message = String.valueOf(refusal.getMessage());
      return (message.contains(path) ? REFUSED : "does not name the file: ") + message;
    } catch (RuntimeException | Error crash) {
      return crash + " at " + List.of(crash.getStackTrace()).stream().limit(8).toList();
    }
  }
}
