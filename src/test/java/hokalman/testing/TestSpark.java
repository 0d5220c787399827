package hokalman.testing;

import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;

/** The one embedded Spark that the tests of a JVM share. */
public final class TestSpark {
  private TestSpark() {}

  public static JavaSparkContext context() {
    return JavaSparkContext.fromSparkContext(
        SparkContext.getOrCreate(
            new SparkConf()
                .setMaster("local[2]")
                .setAppName("tests")
                .set("spark.ui.enabled", "false")
                .set("spark.shuffle.compress", "false")
                .set("spark.driver.host", "127.0.0.1")
                .set("spark.driver.bindAddress", "127.0.0.1")));
  }
}
