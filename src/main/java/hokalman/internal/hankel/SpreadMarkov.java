package hokalman.internal.hankel;

import hokalman.internal.model.Markov;
import hokalman.internal.spark.Partitions;
import hokalman.internal.spark.Parts;
import hokalman.internal.spark.Rdds;
import hokalman.internal.spark.Shared;
import hokalman.internal.spark.SparkScope;
import hokalman.internal.spark.Split;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * Markov parameters on the executors, which no JVM need hold whole.
 *
 * @param shards one in each partition, in the order of their channels
 */
public record SpreadMarkov(JavaSparkContext spark, Sharding sharding, JavaRDD<Shard> shards)
    implements MarkovShards {

  @Override
  public int horizon() {
    return sharding.horizon();
  }

  @Override
  public int outputs() {
    return sharding.outputs();
  }

  @Override
  public int inputs() {
    return sharding.inputs();
  }

  @Override
  public <S, R> List<R> map(String step, S shared, Parts.SharedTask<S, Shard, R> task) {
    try (SparkScope scope = new SparkScope(spark)) {
      scope.announce(step);
      Shared<S> value = scope.broadcast(shared);
      return Rdds.collect(Rdds.map(inGroups(), shard -> task.apply(value.value(), shard)));
    }
  }

  @Override
  public MarkovShards changed(int horizon, Parts.Task<Shard, Markov> change) {
    return new SpreadMarkov(
        spark, sharding.withHorizon(horizon), shards.map(shard -> shard.with(change.apply(shard))));
  }

  /** Reads only the shards that hold those channels. */
  @Override
  public Markov select(int[] outputs, int[] inputs) {
    boolean byInputs = sharding.byInputs();
    int[] cut = byInputs ? inputs : outputs;
    Split channels = sharding.channels();
    JavaRDD<Shard> found =
        Partitions.some(
            shards,
            i -> IntStream.of(cut).anyMatch(c -> channels.from(i) <= c && c < channels.to(i)));
    Markov all = Markov.zeros(horizon(), outputs.length, inputs.length);
    try (SparkScope scope = new SparkScope(spark)) {
      scope.announce("Gathering some channels");
      for (Shard one :
          Rdds.collect(
              found.flatMap(shard -> singles(shard, outputs, inputs, byInputs).iterator()))) {
        for (int t = 0; t < horizon(); t++) {
          one.place(all.at(t)).assign(one.markov().at(t));
        }
      }
    }
    return all;
  }

  /**
   * A partition for each group, which gives its shards in turn. Stored through it, they share an
   * executor.
   */
  JavaRDD<Shard> inGroups() {
    return Partitions.merged(shards, sharding.groups());
  }

  /** The wanted channels that a shard has, each as a shard of the selection. */
  private static List<Shard> singles(Shard shard, int[] outputs, int[] inputs, boolean byInputs) {
    MarkovShards own = MarkovShards.of(shard.markov());
    int[] cut = byInputs ? inputs : outputs;
    List<Shard> singles = new ArrayList<>();
    for (int k = 0; k < cut.length; k++) {
      int[] one = {cut[k] - shard.input() - shard.output()};
      if (one[0] >= 0 && one[0] < (byInputs ? own.inputs() : own.outputs())) {
        singles.add(
            byInputs
                ? new Shard(0, k, own.select(outputs, one), false)
                : new Shard(k, 0, own.select(one, inputs), false));
      }
    }
    return singles;
  }
}
