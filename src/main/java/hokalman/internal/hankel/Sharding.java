package hokalman.internal.hankel;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Markov;
import hokalman.internal.spark.Comb;
import hokalman.internal.spark.Resources;
import hokalman.internal.spark.Split;
import java.io.Serializable;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * How Markov parameters are cut: by inputs if those are more than the outputs, and else by outputs.
 *
 * @param channels cuts those channels into shards, of which a task holds one at a time
 * @param groups cuts the shards into the runs that one task goes through
 */
public record Sharding(int horizon, int outputs, int inputs, Split channels, Split groups)
    implements Serializable {
  /**
   * A JVM that holds the parameters whole needs this many times their size: for themselves, their
   * broadcast, and their padded spectrum.
   */
  public static final double COPIES = 3.5;

  /** A larger shard is no faster, and takes room from the columns of the sketch. */
  private static final long SHARD_BYTES = 64L << 20;

  /** Empty if each executor can hold all the parameters in half its heap, which is fastest. */
  public static Optional<Sharding> of(int horizon, int outputs, int inputs, Resources resources) {
    double entries = (double) horizon * outputs * inputs;
    int many = Math.max(outputs, inputs);
    long heap = Math.min(resources.driverHeap(), resources.executorHeap());
    // The spectrum is padded by up to two fifths.
    boolean fits =
        COPIES * Double.BYTES * entries <= heap / 2.0 && 1.5 * entries <= Matrix.MAX_ENTRIES;
    if (fits || many == 1) {
      return Optional.empty();
    }
    double room =
        Math.min(SHARD_BYTES, resources.executorHeap() / 16.0 / resources.tasksPerExecutor());
    int each = (int) Math.max(1, room / (Double.BYTES * entries / many));
    return Optional.of(of(horizon, outputs, inputs, (many + each - 1) / each, resources.cores()));
  }

  /**
   * The same for parameters that are still in their files. Empty also if a cluster's driver can
   * hold them and deal them out, since its executors may not see the files.
   *
   * @param resources is not asked about small ones, so that Spark can start while they are read
   */
  public static Optional<Sharding> forReading(
      int horizon, int outputs, int inputs, Supplier<Resources> resources) {
    double entries = (double) horizon * outputs * inputs;
    double share = COPIES * Double.BYTES * entries / Runtime.getRuntime().maxMemory();
    boolean inOneArray = entries * 1.5 <= Matrix.MAX_ENTRIES;
    if (inOneArray && (share <= 0.5 || (share <= 0.8 && !resources.get().embedded()))) {
      return Optional.empty();
    }
    return of(horizon, outputs, inputs, resources.get());
  }

  /** In so many shards. */
  public static Sharding of(int horizon, int outputs, int inputs, int shards, int cores) {
    int many = Math.max(outputs, inputs);
    // Each group sends a whole narrow factor, and holds its own rows of a tall one.
    int groups = Math.min(shards, Math.max(cores, 2 * many / Math.min(outputs, inputs)));
    return new Sharding(
        horizon, outputs, inputs, Split.even(many, shards), Split.even(shards, groups));
  }

  public boolean byInputs() {
    return inputs > outputs;
  }

  public int count() {
    return channels.parts();
  }

  /** The most channels in a shard. */
  public int shardChannels() {
    return (channels.size() + count() - 1) / count();
  }

  public long shardBytes() {
    return (long) Double.BYTES * horizon * Math.min(outputs, inputs) * shardChannels();
  }

  /** A shard of zeros, to be filled. */
  public Shard emptyShard(int index) {
    int first = channels.from(index);
    int own = channels.length(index);
    return byInputs()
        ? new Shard(0, first, Markov.zeros(horizon, outputs, own), false)
        : new Shard(first, 0, Markov.zeros(horizon, own, inputs), false);
  }

  Comb ofShard(int index) {
    return new Comb(channels.size(), channels.from(index), channels.to(index));
  }

  Comb ofGroup(int index) {
    return new Comb(
        channels.size(), channels.from(groups.from(index)), channels.from(groups.to(index)));
  }

  Sharding withHorizon(int other) {
    return new Sharding(other, outputs, inputs, channels, groups);
  }
}
