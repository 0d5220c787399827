package hokalman.internal.realize;

import hokalman.internal.hankel.Kernel;
import hokalman.internal.lowrank.Sketch;
import hokalman.internal.problem.BadInput;
import org.jspecify.annotations.Nullable;

/**
 * How to turn Markov parameters into a model. A null leaves the choice to the algorithm.
 *
 * @param tolerance chooses the order, so that ‖H − L‖ / ‖H‖ is at most this for the rank-n L
 * @param measureResidual whether to spend some more products on measuring ‖(I − PPᵀ)H‖
 */
public record RealizeOptions(
    @Nullable Integer order,
    @Nullable Double tolerance,
    Method svd,
    int oversampling,
    @Nullable Integer powerIterations,
    Sketch.Kind sketch,
    Kernel kernel,
    @Nullable Integer blockRows,
    long seed,
    @Nullable Integer partitions,
    boolean refine,
    boolean stabilize,
    boolean zeroFeedthrough,
    boolean measureResidual) {

  /** The ways to decompose the Hankel matrix. */
  public enum Method {
    RANDOMIZED,
    EXACT,
    LANCZOS
  }

  public RealizeOptions {
    atLeast("--order", order, 1);
    atLeast("--oversampling", oversampling, 0);
    atLeast("--power-iterations", powerIterations, 0);
    atLeast("--block-rows", blockRows, 1);
    atLeast("--partitions", partitions, 1);
    if (tolerance != null && !(tolerance > 0 && tolerance < 1)) {
      throw new BadInput(
          "--tolerance is %s. Give a fraction between 0 and 1, such as 0.01.", tolerance);
    }
    if (tolerance != null && order != null) {
      throw new BadInput("--order and --tolerance both set the order. Give one of them.");
    }
  }

  public static Builder builder() {
    return new Builder();
  }

  public Builder toBuilder() {
    return builder()
        .order(order)
        .tolerance(tolerance)
        .svd(svd)
        .oversampling(oversampling)
        .powerIterations(powerIterations)
        .sketch(sketch)
        .kernel(kernel)
        .blockRows(blockRows)
        .seed(seed)
        .partitions(partitions)
        .refine(refine)
        .stabilize(stabilize)
        .zeroFeedthrough(zeroFeedthrough)
        .measureResidual(measureResidual);
  }

  private static void atLeast(String option, @Nullable Integer value, int least) {
    if (value != null && value < least) {
      throw new BadInput("%s is %d. Give %d or more.", option, value, least);
    }
  }

  /** Starts from the defaults. */
  public static final class Builder {
    private @Nullable Integer order;
    private @Nullable Double tolerance;
    private Method svd = Method.RANDOMIZED;
    private int oversampling = 10;
    private @Nullable Integer powerIterations;
    private Sketch.Kind sketch = Sketch.Kind.GAUSSIAN;
    private Kernel kernel = Kernel.AUTO;
    private @Nullable Integer blockRows;
    private long seed;
    private @Nullable Integer partitions;
    private boolean refine = true;
    private boolean stabilize;
    private boolean zeroFeedthrough;
    private boolean measureResidual;

    public Builder order(@Nullable Integer value) {
      order = value;
      return this;
    }

    public Builder tolerance(@Nullable Double value) {
      tolerance = value;
      return this;
    }

    public Builder svd(Method value) {
      svd = value;
      return this;
    }

    public Builder oversampling(int value) {
      oversampling = value;
      return this;
    }

    public Builder powerIterations(@Nullable Integer value) {
      powerIterations = value;
      return this;
    }

    public Builder sketch(Sketch.Kind value) {
      sketch = value;
      return this;
    }

    public Builder kernel(Kernel value) {
      kernel = value;
      return this;
    }

    public Builder blockRows(@Nullable Integer value) {
      blockRows = value;
      return this;
    }

    public Builder seed(long value) {
      seed = value;
      return this;
    }

    public Builder partitions(@Nullable Integer value) {
      partitions = value;
      return this;
    }

    public Builder refine(boolean value) {
      refine = value;
      return this;
    }

    public Builder stabilize(boolean value) {
      stabilize = value;
      return this;
    }

    public Builder zeroFeedthrough(boolean value) {
      zeroFeedthrough = value;
      return this;
    }

    public Builder measureResidual(boolean value) {
      measureResidual = value;
      return this;
    }

    public RealizeOptions build() {
      return new RealizeOptions(
          order,
          tolerance,
          svd,
          oversampling,
          powerIterations,
          sketch,
          kernel,
          blockRows,
          seed,
          partitions,
          refine,
          stabilize,
          zeroFeedthrough,
          measureResidual);
    }
  }
}
