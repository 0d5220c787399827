package hokalman.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;

/** What .ci/platforms installs for the classes named Check, which mvn verify leaves out. */
final class Platforms {
  private Platforms() {}

  static Path path(String name) {
    String root = System.getenv("HOKALMAN_PLATFORMS");
    assertThat(root).as("Run this through .ci/platforms.").isNotNull();
    Path path = Path.of(root, name);
    assertThat(path).exists();
    return path;
  }

  /** The installation named spark4 or spark35. */
  static Path spark(String name) {
    return path(name + "/pyspark");
  }

  static Path server(String program) {
    return path("servers/bin/" + program);
  }
}
