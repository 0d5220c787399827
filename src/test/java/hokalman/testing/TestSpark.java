package hokalman.testing;

import hokalman.internal.spark.SparkScope;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;

/** The one embedded Spark that the tests of a JVM share. */
public final class TestSpark {
  static {
    // Tests move data as a cluster does. Those of passing it by reference clear this.
    System.setProperty(SparkScope.ALWAYS_SHUFFLE, "true");
  }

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
