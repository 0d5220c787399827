package hokalman.internal.spark;

import static org.assertj.core.api.Assertions.assertThat;

import hokalman.testing.TestSpark;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.SparkEnv;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.storage.BlockId;
import org.apache.spark.storage.BroadcastBlockId;
import org.apache.spark.storage.RDDBlockId;
import org.apache.spark.storage.StorageLevel;
import org.junit.jupiter.api.Test;

/** Nothing may still be under way when the embedded Spark is stopped. */
class ReleaseTest {
  @Test
  void aCacheIsGoneOnReturn() {
    JavaRDD<Integer> rdd =
        new SparkScope(TestSpark.context()).parts(50).persist(StorageLevel.DISK_ONLY());
    List<RDDBlockId> blocks =
        IntStream.range(0, 50).mapToObj(part -> new RDDBlockId(rdd.id(), part)).toList();
    assertThat(rdd.count()).isEqualTo(50);
    assertThat(blocks).allMatch(ReleaseTest::isStored);
    Release.cache(rdd);
    assertThat(blocks.stream().filter(ReleaseTest::isStored).count()).isZero();
  }

  @Test
  void aBroadcastIsGoneOnReturn() {
    Broadcast<double[]> broadcast = Parcel.broadcast(TestSpark.context(), new double[1000]);
    BlockId block = new BroadcastBlockId(broadcast.id(), "");
    assertThat(isStored(block)).isTrue();
    Release.broadcast(TestSpark.context(), broadcast);
    assertThat(isStored(block)).isFalse();
  }

  private static boolean isStored(BlockId block) {
    return SparkEnv.get().blockManager().getStatus(block).isDefined();
  }
}
