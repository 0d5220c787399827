package hokalman.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Runs programs in a folder, with some variables added to the environment. */
record Shell(Path folder, Map<String, String> variables) {
  static final Path PROJECT = Path.of("").toAbsolutePath();
  static final Path JAR = PROJECT.resolve("target/hokalman.jar");
  static final Path JAVA_HOME = Path.of(System.getProperty("java.home"));
  private static final int PATIENCE_MINUTES = 10;

  /** These JVMs are too short-lived for the optimizing compiler to pay. */
  static Shell in(Path folder) {
    return new Shell(
        folder,
        Map.of(
            "JAVA_HOME", JAVA_HOME.toString(),
            "SPARK_LOCAL_IP", "127.0.0.1",
            "JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1"));
  }

  Shell with(String name, Object value) {
    Map<String, String> more = new HashMap<>(variables);
    more.put(name, value.toString());
    return new Shell(folder, more);
  }

  /** Each word is a collection of words, or anything else as text. */
  Job start(Object... words) throws IOException {
    Path logs = Files.createTempDirectory(folder, "log");
    ProcessBuilder builder =
        new ProcessBuilder(words(words))
            .directory(folder.toFile())
            .redirectOutput(logs.resolve("out").toFile())
            .redirectError(logs.resolve("err").toFile());
    // No test may reach a cluster or an account of whoever runs it.
    builder
        .environment()
        .keySet()
        .removeIf(name -> name.matches("(SPARK|HADOOP|YARN|AWS|KUBE|HOKALMAN).*"));
    builder.environment().putAll(variables);
    Process process = builder.start();
    process.getOutputStream().close();
    return new Job(process, logs);
  }

  /** Waits for the end, and checks the exit code. */
  Job expect(int code, Object... words) throws IOException, InterruptedException {
    return start(words).expect(code);
  }

  static List<String> words(Object... words) {
    return Stream.of(words)
        .flatMap(word -> word instanceof Collection<?> many ? many.stream() : Stream.of(word))
        .map(String::valueOf)
        .toList();
  }

  static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  /** A process, and what it has printed. */
  record Job(Process process, Path logs) implements AutoCloseable {
    int code() throws InterruptedException {
      if (!process.waitFor(PATIENCE_MINUTES, TimeUnit.MINUTES)) {
        close();
        throw new AssertionError("The process did not end.\n" + tail());
      }
      return process.exitValue();
    }

    Job expect(int code) throws InterruptedException {
      assertThat(code()).as(this::tail).isEqualTo(code);
      return this;
    }

    /** Waits for something that this process must stay alive to bring about. */
    void until(Callable<Boolean> ready) throws Exception {
      long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(PATIENCE_MINUTES);
      while (!ready.call()) {
        assertThat(process.isAlive() && System.nanoTime() < deadline).as(this::tail).isTrue();
        Thread.sleep(300);
      }
    }

    String out() {
      return read("out");
    }

    String err() {
      return read("err");
    }

    String tail() {
      String all = out() + err();
      return all.substring(Math.max(0, all.length() - 8000));
    }

    /** Kills the process and all that it started. */
    @Override
    public void close() {
      List<ProcessHandle> children = process.descendants().toList();
      process.destroyForcibly().onExit().join();
      children.forEach(ProcessHandle::destroyForcibly);
    }

    private String read(String name) {
      try {
        return new String(Files.readAllBytes(logs.resolve(name)), UTF_8);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
