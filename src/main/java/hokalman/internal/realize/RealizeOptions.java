package hokalman.internal.realize;

import hokalman.internal.hankel.Kernel;
import hokalman.internal.lowrank.Sketch;
import hokalman.internal.model.Delays;
import hokalman.internal.problem.Setting;
import java.io.Serializable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * How to turn Markov parameters into a model. A null leaves the choice to the algorithm.
 *
 * @param measureResidual whether to spend some more products on measuring ‖(I − PPᵀ)H‖
 */
public record RealizeOptions(
    Order order,
    Method svd,
    int oversampling,
    @Nullable Integer powerIterations,
    Sketch.Distribution sketch,
    Kernel kernel,
    @Nullable Integer blockRows,
    long seed,
    @Nullable Integer partitions,
    boolean refine,
    boolean stabilize,
    boolean zeroFeedthrough,
    boolean measureResidual,
    Delays.Treatment delays)
    implements Serializable {
  public static final RealizeOptions DEFAULTS =
      new RealizeOptions(
          new Order.AboveNoise(),
          Method.RANDOMIZED,
          10,
          null,
          Sketch.Distribution.GAUSSIAN,
          Kernel.AUTO,
          null,
          0,
          null,
          true,
          false,
          false,
          false,
          Delays.Treatment.AUTO);

  /** The ways to decompose the Hankel matrix. */
  public enum Method {
    RANDOMIZED,
    EXACT,
    LANCZOS
  }

  public RealizeOptions {
    Setting.OVERSAMPLING.requireAtLeast(0, oversampling);
    Setting.POWER_ITERATIONS.requireAtLeast(0, powerIterations);
    Setting.BLOCK_ROWS.requireAtLeast(1, blockRows);
    Setting.PARTITIONS.requireAtLeast(1, partitions);
  }

  /** Without refinement, dead times are sought only where they are to be split off. */
  public boolean findsDelays() {
    return delays == Delays.Treatment.SPLIT || (delays == Delays.Treatment.AUTO && refine);
  }

  /** A copy with some changes. */
  public RealizeOptions with(Consumer<Changes> change) {
    Changes next = new Changes(this);
    change.accept(next);
    return new RealizeOptions(
        next.order,
        next.svd,
        next.oversampling,
        next.powerIterations,
        next.sketch,
        next.kernel,
        next.blockRows,
        next.seed,
        next.partitions,
        next.refine,
        next.stabilize,
        next.zeroFeedthrough,
        next.measureResidual,
        next.delays);
  }

  /** The options while they are being changed. */
  public static final class Changes {
    public Order order;
    public Method svd;
    public int oversampling;
    public @Nullable Integer powerIterations;
    public Sketch.Distribution sketch;
    public Kernel kernel;
    public @Nullable Integer blockRows;
    public long seed;
    public @Nullable Integer partitions;
    public boolean refine;
    public boolean stabilize;
    public boolean zeroFeedthrough;
    public boolean measureResidual;
    public Delays.Treatment delays;

    private Changes(RealizeOptions from) {
      order = from.order;
      svd = from.svd;
      oversampling = from.oversampling;
      powerIterations = from.powerIterations;
      sketch = from.sketch;
      kernel = from.kernel;
      blockRows = from.blockRows;
      seed = from.seed;
      partitions = from.partitions;
      refine = from.refine;
      stabilize = from.stabilize;
      zeroFeedthrough = from.zeroFeedthrough;
      measureResidual = from.measureResidual;
      delays = from.delays;
    }
  }
}
