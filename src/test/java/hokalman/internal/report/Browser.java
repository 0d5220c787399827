package hokalman.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Headless Chromium, offline, through ChromeDriver. It speaks the few WebDriver commands that it
 * needs, since Selenium would put other versions of Spark's libraries on the class path.
 */
final class Browser implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Pattern STARTED = Pattern.compile("successfully on port (\\d+)\\.");

  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final Process driver;
  private String address = "";

  private Browser(Process driver) {
    this.driver = driver;
  }

  /** Empty unless both programs are on the PATH. */
  static Optional<Browser> start(Path folder) throws IOException, InterruptedException {
    Optional<Path> driver = onPath("chromedriver");
    Optional<Path> chromium = onPath("chromium").or(() -> onPath("google-chrome"));
    if (driver.isEmpty() || chromium.isEmpty()) {
      return Optional.empty();
    }
    Path log = folder.resolve("chromedriver.log");
    Browser browser =
        new Browser(
            new ProcessBuilder(driver.get().toString(), "--port=0")
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start());
    try {
      browser.connect(port(log), chromium.get());
    } catch (IOException | InterruptedException e) {
      browser.stop();
      throw e;
    }
    return Optional.of(browser);
  }

  private static Optional<Path> onPath(String program) {
    return Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator, -1))
        .map(folder -> Path.of(folder, program))
        .filter(Files::isExecutable)
        .findFirst();
  }

  private static String port(Path log) throws IOException, InterruptedException {
    for (int attempt = 0; attempt < 300; attempt++) {
      Matcher started = STARTED.matcher(Files.readString(log));
      if (started.find()) {
        return started.group(1);
      }
      Thread.sleep(100);
    }
    throw new IOException("chromedriver did not start: " + Files.readString(log));
  }

  private void connect(String port, Path chromium) throws IOException, InterruptedException {
    ObjectNode request = JSON.createObjectNode();
    ObjectNode wanted = request.putObject("capabilities").putObject("alwaysMatch");
    wanted.putObject("goog:loggingPrefs").put("browser", "ALL").put("performance", "ALL");
    ArrayNode flags =
        wanted.putObject("goog:chromeOptions").put("binary", chromium.toString()).putArray("args");
    Stream.of(
            "--headless",
            "--window-size=1280,900",
            "--disable-gpu",
            "--disable-quic",
            "--disable-dev-shm-usage",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--no-first-run",
            "--host-resolver-rules=MAP * ~NOTFOUND")
        .forEach(flags::add);
    if ("root".equals(System.getProperty("user.name"))) {
      // Chromium does not start as root with its sandbox.
      flags.add("--no-sandbox");
    }
    address = "http://127.0.0.1:" + port + "/session";
    address += "/" + post("", request.toString()).get("sessionId").asText();
    post(
        "/chromium/network_conditions",
        "{\"network_conditions\": {\"offline\": true, \"latency\": 0, \"throughput\": 0}}");
  }

  /** Opens a file, with empty logs. */
  void open(Path file) throws IOException, InterruptedException {
    post("/url", "{\"url\": \"about:blank\"}");
    console();
    requests();
    post("/url", JSON.createObjectNode().put("url", file.toUri().toString()).toString());
  }

  /** Runs the body of a function in the page, and waits for a promise that it returns. */
  JsonNode run(String script) throws IOException, InterruptedException {
    ObjectNode request = JSON.createObjectNode().put("script", script);
    request.putArray("args");
    return post("/execute/sync", request.toString());
  }

  void movePointer(int x, int y) throws IOException, InterruptedException {
    ObjectNode request = JSON.createObjectNode();
    ObjectNode mouse =
        request.putArray("actions").addObject().put("type", "pointer").put("id", "m");
    mouse.putArray("actions").addObject().put("type", "pointerMove").put("x", x).put("y", y);
    post("/actions", request.toString());
  }

  /** The console's messages since the last call. */
  List<String> console() throws IOException, InterruptedException {
    return post("/se/log", "{\"type\": \"browser\"}").findValuesAsText("message");
  }

  /** The addresses that the page has asked for since the last call. */
  List<String> requests() throws IOException, InterruptedException {
    List<String> urls = new ArrayList<>();
    for (JsonNode entry : post("/se/log", "{\"type\": \"performance\"}")) {
      JsonNode event = JSON.readTree(entry.get("message").asText()).get("message");
      if (event.get("method").asText().equals("Network.requestWillBeSent")) {
        urls.add(event.at("/params/request/url").asText());
      }
    }
    return urls;
  }

  private JsonNode post(String path, String body) throws IOException, InterruptedException {
    return send(path, "POST", body);
  }

  private JsonNode send(String path, String method, String body)
      throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(address + path))
            .timeout(Duration.ofSeconds(60))
            .method(method, HttpRequest.BodyPublishers.ofString(body))
            .build();
    HttpResponse<String> response = http.send(request, HttpResponse.BodyHandlers.ofString(UTF_8));
    if (response.statusCode() != 200) {
      throw new IOException(method + " " + path + ": " + response.body());
    }
    return JSON.readTree(response.body()).get("value");
  }

  @Override
  public void close() throws IOException {
    try {
      send("", "DELETE", "");
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      stop();
    }
  }

  private void stop() {
    driver.descendants().forEach(ProcessHandle::destroy);
    driver.destroy();
  }
}
