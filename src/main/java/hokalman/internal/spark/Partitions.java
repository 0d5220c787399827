package hokalman.internal.spark;

import java.io.Serial;
import java.io.Serializable;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.rdd.PartitionPruningRDD;
import scala.runtime.AbstractFunction1;

/** Picks, merges and repeats an RDD's partitions, and moves no data. */
public final class Partitions {
  private Partitions() {}

  public static <A> JavaRDD<A> some(JavaRDD<A> rdd, IntPredicate wanted) {
    BitSet chosen = new BitSet();
    IntStream.range(0, rdd.getNumPartitions()).filter(wanted).forEach(chosen::set);
    return JavaRDD.fromRDD(
        PartitionPruningRDD.create(rdd.rdd(), new Among(chosen)), rdd.classTag());
  }

  /** A Scala function, which Spark sends with the RDD. */
  private static final class Among extends AbstractFunction1<Object, Object>
      implements Serializable {
    @Serial private static final long serialVersionUID = 1;
    private final BitSet chosen;

    Among(BitSet chosen) {
      this.chosen = chosen;
    }

    @Override
    public Object apply(Object index) {
      return chosen.get((Integer) index);
    }
  }

  /**
   * A partition for each run of consecutive ones. Spark's own coalesce groups them by their place.
   */
  public static <A> JavaRDD<A> merged(JavaRDD<A> rdd, Split runs) {
    return inTurn(
        IntStream.range(0, runs.parts())
            .mapToObj(run -> some(rdd, i -> runs.from(run) <= i && i < runs.to(run)).coalesce(1))
            .toList());
  }

  /** All the partitions, and then all of them again. */
  public static <A> JavaRDD<A> repeated(JavaRDD<A> rdd, int times) {
    return times == 1 ? rdd : inTurn(Collections.nCopies(times, rdd));
  }

  @SuppressWarnings("unchecked")
  private static <A> JavaRDD<A> inTurn(List<JavaRDD<A>> rdds) {
    return JavaSparkContext.fromSparkContext(rdds.get(0).context())
        .union((JavaRDD<A>[]) rdds.toArray(new JavaRDD<?>[0]));
  }
}
