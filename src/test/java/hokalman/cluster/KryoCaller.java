package hokalman.cluster;

import hokalman.HoKalman;
import hokalman.Model;
import hokalman.Options;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;

/** A user's program with Kryo. It models each path, and writes what it finds as properties. */
public final class KryoCaller {
  private KryoCaller() {}

  public static void main(String[] args) throws IOException {
    Properties found = new Properties();
    SparkConf conf =
        new SparkConf().set("spark.serializer", "org.apache.spark.serializer.KryoSerializer");
    try (JavaSparkContext spark = new JavaSparkContext(conf)) {
      Options options = Options.defaults().order(4).horizon(60);
      List<Model> models = new ArrayList<>();
      models.add(
          HoKalman.on(spark).identify(List.of(args[1]), options.time("time").rollout("rollout")));
      models.add(HoKalman.on(spark).identify(List.of(args[2]), options.holdout(0.25)));
      double[][][] markov = new double[3000][20][20];
      for (int t = 0; t < markov.length; t++) {
        for (int i = 0; i < 400; i++) {
          markov[t][i / 20][i % 20] = Math.pow(0.99, t) * Math.cos(0.3 * t + i / 20 - i % 20);
        }
      }
      Model realized = HoKalman.on(spark).realize(markov, Options.defaults().order(2));
      found.put("parquet", String.valueOf(models.get(0).fit().orElseThrow()));
      found.put("files", String.valueOf(models.get(1).fit().orElseThrow()));
      found.put("error", String.valueOf(realized.markovError()));
      found.put("cached", String.valueOf(spark.getPersistentRDDs().size()));
      found.put("count", String.valueOf(spark.parallelize(List.of(1, 2, 3)).count()));
    }
    try (var out = Files.newOutputStream(Path.of(args[0]))) {
      found.store(out, null);
    }
  }
}
