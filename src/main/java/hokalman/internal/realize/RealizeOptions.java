package hokalman.internal.realize;

import hokalman.internal.hankel.Kernel;
import hokalman.internal.linalg.Precision;
import hokalman.internal.lowrank.Sketch;
import hokalman.internal.model.Delays;
import hokalman.internal.model.FrequencyBand;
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
    Delays.Treatment delays,
    Precision precision,
    FrequencyBand band)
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
          Delays.Treatment.AUTO,
          Precision.AUTO,
          FrequencyBand.ALL);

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

  /**
   * Whether the basis may come from a Krylov space. The paper's algorithm is what a count of
   * iterations asks for, and what its bounds describe.
   */
  public boolean allowsKrylov() {
    return svd != Method.EXACT && powerIterations == null && !measureResidual;
  }

  /** A count of iterations asks for the paper's algorithm, from its estimate on. */
  public Precision estimatorPrecision() {
    return precision == Precision.AUTO && powerIterations != null ? Precision.DOUBLE : precision;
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
        next.delays,
        next.precision,
        next.band);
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
    public Precision precision;
    public FrequencyBand band;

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
      precision = from.precision;
      band = from.band;
    }
  }
}
