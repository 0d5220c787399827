package hokalman.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPairGenerator;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A real API server with no node: it admits the driver's pod, and no container ever runs. */
class KubernetesCheck {
  private static final String CONFIG =
      """
      apiVersion: v1
      kind: Config
      current-context: test
      clusters: [{name: test, cluster: {server: "%s", certificate-authority: "%s"}}]
      users: [{name: test, user: {token: "%s"}}]
      contexts: [{name: test, context: {cluster: test, user: test, namespace: hokalman}}]
      """;
  private static final String FAILED =
      """
      {"status": {"phase": "Failed", "containerStatuses": [{"name": "spark-kubernetes-driver",
        "image": "hokalman", "imageID": "", "ready": false, "restartCount": 0,
        "state": {"terminated": {"exitCode": 3, "reason": "Error"}}}]}}
      """;
  private static final List<Shell.Job> SERVERS = new ArrayList<>();

  @TempDir static Path folder;
  private static Shell admin;
  private static Path account;

  @BeforeAll
  static void startServerAndApplyTheRole() throws Exception {
    Shell shell = Shell.in(folder).with("KUBECACHEDIR", folder.resolve("cache"));
    String etcd = "http://127.0.0.1:" + Shell.freePort();
    String peer = "http://127.0.0.1:" + Shell.freePort();
    SERVERS.add(
        shell.start(
            Platforms.server("etcd"),
            List.of("--listen-client-urls", etcd, "--advertise-client-urls", etcd),
            List.of("--listen-peer-urls", peer, "--initial-advertise-peer-urls", peer),
            "--initial-cluster=default=" + peer));
    byte[] key = KeyPairGenerator.getInstance("RSA").generateKeyPair().getPrivate().getEncoded();
    Files.writeString(
        folder.resolve("key"),
        "-----BEGIN %1$s-----\n%2$s\n-----END %1$s-----\n"
            .formatted("PRIVATE KEY", Base64.getMimeEncoder().encodeToString(key)));
    String token = UUID.randomUUID().toString();
    Files.writeString(folder.resolve("tokens"), token + ",admin,admin,system:masters\n");
    int port = Shell.freePort();
    String server = "https://127.0.0.1:" + port;
    SERVERS.add(
        shell.start(
            Platforms.server("kube-apiserver"),
            List.of("--etcd-servers", etcd, "--secure-port", port, "--cert-dir=certs"),
            List.of("--bind-address=127.0.0.1", "--advertise-address=127.0.0.1"),
            List.of("--endpoint-reconciler-type=none", "--service-cluster-ip-range=10.0.0.0/24"),
            List.of("--token-auth-file=tokens", "--authorization-mode=RBAC"),
            List.of("--service-account-key-file=key", "--service-account-signing-key-file=key"),
            // The cache cannot serve Spark's watches from etcd 3.4.
            "--watch-cache=false",
            "--service-account-issuer=" + server));
    Path authority = folder.resolve("certs/apiserver.crt");
    admin =
        shell.with(
            "KUBECONFIG",
            Files.writeString(folder.resolve("admin"), CONFIG.formatted(server, authority, token)));
    SERVERS.get(1).until(() -> kubectl("get", "--raw=/readyz").code() == 0);

    kubectl("apply", "--validate=strict", "-f", Shell.PROJECT.resolve("conf/kubernetes/rbac.yaml"))
        .expect(0);
    String own = kubectl("create", "token", "hokalman").expect(0).out().strip();
    account =
        Files.writeString(folder.resolve("account"), CONFIG.formatted(server, authority, own));
  }

  @AfterAll
  static void stopServers() {
    SERVERS.forEach(Shell.Job::close);
  }

  @Test
  void theRoleAllowsWhatADriverDoesAndNoMore() throws Exception {
    String driver = "--as=system:serviceaccount:hokalman:hokalman";
    for (String verb : List.of("create", "watch", "delete", "deletecollection")) {
      for (String kind : List.of("pods", "services", "configmaps", "persistentvolumeclaims")) {
        kubectl("auth", "can-i", verb, kind, driver).expect(0);
      }
    }
    kubectl("auth", "can-i", "create", "networkpolicies.networking.k8s.io", driver).expect(0);
    assertThat(kubectl("auth", "can-i", "get", "secrets", driver).expect(1).out()).startsWith("no");
    assertThat(kubectl("auth", "can-i", "create", "pods", "-n=default", driver).expect(1).out())
        .startsWith("no");
  }

  /** The submitter has only the role's rights. This test stands in for the node. */
  @ParameterizedTest
  @ValueSource(strings = {"spark4", "spark35"})
  void thePodIsAdmittedAndTheWrapperExitsWithTheJobsCode(String spark) throws Exception {
    Path home = Platforms.spark(spark);
    Shell shell =
        SparkHome.shell(folder, home)
            .with("KUBECONFIG", account)
            .with("PATH", Platforms.server("") + ":" + System.getenv("PATH"));
    List<String> job =
        Shell.words(
            List.of("identify", Runs.RECORD, "--min-fit=99.99", "--out", spark + "/{timestamp}"),
            Runs.COLUMNS,
            List.of("--status-file", folder.resolve(spark + "-{timestamp}.json")));
    try (Shell.Job wrapper = shell.start(Shell.PROJECT.resolve("submit/kubernetes"), job)) {
      wrapper.until(() -> !items("configmaps").isEmpty() && !items("services").isEmpty());
      JsonNode pod = items("pods").get(0);
      checkSpec(pod.get("spec"), job);

      // The pod's own settings, on this machine, since the status must name its submission.
      String settings = items("configmaps").get(0).at("/data/spark.properties").asText();
      assertThat(settings).contains("spark.executor.instances=4");
      Path own = folder.resolve("own.properties");
      Files.write(own, settings.lines().filter(line -> line.startsWith("spark.hokalman")).toList());
      shell.expect(3, home.resolve("bin/spark-submit"), "--properties-file", own, Shell.JAR, job);
      String name = pod.at("/metadata/name").asText();
      kubectl("patch", "pod", name, "--subresource=status", "--type=merge", "-p", FAILED).expect(0);

      assertThat(wrapper.expect(3).err()).contains("Gate failed: --min-fit");
    } finally {
      kubectl("delete", "pods,services,configmaps", "--all").expect(0);
    }
  }

  private static void checkSpec(JsonNode spec, List<String> job) {
    JsonNode driver = spec.at("/containers/0");
    List<String> words = new ArrayList<>();
    driver.get("args").forEach(word -> words.add(word.asText()));

    assertThat(spec.get("serviceAccountName").asText()).isEqualTo("hokalman");
    assertThat(spec.get("restartPolicy").asText()).isEqualTo("Never");
    assertThat(driver.get("image").asText()).startsWith("hokalman:");
    assertThat(driver.at("/resources/limits/memory").asText()).isEqualTo("4505Mi");
    assertThat(words)
        .startsWith("driver")
        .containsSequence("--class", "hokalman.Main", "local:///opt/hokalman/hokalman.jar")
        .endsWith(job.toArray(String[]::new));
  }

  private static List<JsonNode> items(String kind) throws Exception {
    String json = kubectl("get", kind, "-o=json").expect(0).out();
    List<JsonNode> items = new ArrayList<>();
    new ObjectMapper().readTree(json).get("items").forEach(items::add);
    return items;
  }

  private static Shell.Job kubectl(Object... words) throws IOException {
    return admin.start(Platforms.server("kubectl"), List.of(words));
  }
}
