package hokalman.cluster;

import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.server.MiniYARNCluster;

/** HDFS and YARN on loopback, in a JVM of their own that ends when its parent does. */
public final class MiniCluster {
  private MiniCluster() {}

  /** Works in the current folder, and writes the clients' settings to the one that is named. */
  public static void main(String[] args) throws IOException {
    Configuration conf = new YarnConfiguration();
    Map.of(
            "hdfs.minidfs.basedir", Path.of("hdfs").toAbsolutePath().toString(),
            "yarn.scheduler.capacity.root.queues", "default",
            "yarn.scheduler.capacity.root.default.capacity", "100",
            "yarn.scheduler.capacity.maximum-am-resource-percent", "1.0",
            "yarn.nodemanager.vmem-check-enabled", "false",
            "yarn.nodemanager.pmem-check-enabled", "false",
            "yarn.nodemanager.disk-health-checker.enable", "false",
            "yarn.nodemanager.disk-health-checker.max-disk-utilization-per-disk-percentage", "100",
            "yarn.resourcemanager.nodemanagers.heartbeat-interval-ms", "100")
        .forEach(conf::set);
    for (String server : new String[] {"yarn.resourcemanager.", "yarn.nodemanager."}) {
      conf.set(server + "hostname", "127.0.0.1");
      conf.set(server + "bind-host", "127.0.0.1");
    }
    MiniDFSCluster hdfs = new MiniDFSCluster.Builder(conf).numDataNodes(1).build();
    hdfs.waitActive();
    conf.set("fs.defaultFS", hdfs.getURI().toString());
    MiniYARNCluster yarn = new MiniYARNCluster("yarn", 1, 1, 1);
    yarn.init(conf);
    yarn.start();

    StringWriter xml = new StringWriter();
    yarn.getConfig().writeXml(xml);
    // The clients lack the test class that the mini cluster maps racks with.
    String site = xml.toString().replace("net.StaticMapping", "net.ScriptBasedMapping");
    Path draft = Files.createDirectory(Path.of(args[0] + ".draft"));
    Files.writeString(draft.resolve("core-site.xml"), site);
    Files.writeString(draft.resolve("yarn-site.xml"), site);
    Files.move(draft, Path.of(args[0]));

    ProcessHandle.current().parent().orElseThrow().onExit().join();
    System.exit(0);
  }
}
