package hokalman.internal.spark;

import static org.assertj.core.api.Assertions.assertThat;

import org.apache.spark.SparkConf;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SlotsTest {
  /** Three executors of eight cores have registered. */
  @ParameterizedTest
  @CsvSource({
    "spark://host:7077,,24,8",
    "spark://host:7077,cores.max=16,16,8",
    "spark://host:7077,executor.cores=4 dynamicAllocation.enabled=true"
        + " dynamicAllocation.maxExecutors=10,40,4",
    "yarn,,2,1",
    "yarn,executor.instances=10 executor.cores=4 task.cpus=2,20,2",
    "k8s://host,executor.cores=4 dynamicAllocation.enabled=true"
        + " dynamicAllocation.maxExecutors=5,20,4",
    "yarn,executor.cores=4 dynamicAllocation.enabled=true,64,4"
  })
  void countsWhatWasAskedForOrElseWhatIsThere(
      String master, @Nullable String settings, int all, int each) {
    SparkConf conf = new SparkConf(false).setMaster(master);
    for (String setting : settings == null ? new String[0] : settings.split(" ")) {
      conf.set("spark." + setting.split("=")[0], setting.split("=")[1]);
    }
    assertThat(Slots.of(conf, () -> new Slots(24, 8))).isEqualTo(new Slots(all, each));
  }
}
