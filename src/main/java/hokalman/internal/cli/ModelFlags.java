package hokalman.internal.cli;

import hokalman.internal.hankel.Kernel;
import hokalman.internal.linalg.Precision;
import hokalman.internal.lowrank.Sketch;
import hokalman.internal.model.Delays;
import hokalman.internal.model.FrequencyBand;
import hokalman.internal.problem.BadInput;
import hokalman.internal.realize.Order;
import hokalman.internal.realize.RealizeOptions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of the model and of the SVD. */
final class ModelFlags {
  /** Whether D is estimated. */
  enum Feedthrough {
    FIT,
    ZERO
  }

  @Option(
      names = "--order",
      order = Usage.EVERYDAY,
      paramLabel = "auto|N",
      description = "The number of states.")
  String order = "auto";

  @Option(
      names = "--tolerance",
      paramLabel = "REL",
      description = "Take the smallest order that approximates the Hankel matrix this well.")
  @Nullable Double tolerance;

  @Option(names = "--feedthrough", paramLabel = "fit|zero", description = "zero imposes D = 0.")
  Feedthrough feedthrough = Feedthrough.FIT;

  @Option(
      names = "--delays",
      paramLabel = "auto|none|split",
      description =
          "auto holds dead times as states of A, and split as input_delays and output_delays.")
  Delays.Treatment delays = Delays.Treatment.AUTO;

  @Option(
      names = "--stabilize",
      description = "Move unstable poles into the unit circle, and refit.")
  boolean stabilize;

  @Option(names = "--no-refine", description = "Leave B and C as Ho-Kalman gives them.")
  boolean noRefine;

  @Option(
      names = "--svd",
      paramLabel = "randomized|exact|lanczos",
      description = "exact holds the whole Hankel matrix on the driver.")
  RealizeOptions.Method svd = RealizeOptions.Method.RANDOMIZED;

  @Option(
      names = "--oversampling",
      paramLabel = "L",
      description = "Columns of the sketch beyond the order (10).")
  int oversampling = 10;

  @Option(
      names = "--power-iterations",
      paramLabel = "auto|Q",
      description = "auto iterates until the singular values settle.")
  String powerIterations = "auto";

  @Option(
      names = "--precision",
      paramLabel = "auto|single|double",
      description =
          "Of automatic iterations. auto takes single where the noise is far above its rounding.")
  Precision precision = Precision.AUTO;

  @Option(names = "--sketch", paramLabel = "gaussian|srft", description = "The random test matrix.")
  Sketch.Distribution sketch = Sketch.Distribution.GAUSSIAN;

  @Option(
      names = "--kernel",
      paramLabel = "auto|dense|fft",
      description = "dense stores the Hankel matrix's rows, fft only its blocks.")
  Kernel kernel = Kernel.AUTO;

  @Option(
      names = "--block-rows",
      paramLabel = "T1",
      description = "Block rows of the Hankel matrix (half the horizon).")
  @Nullable Integer blockRows;

  @Option(names = "--seed", paramLabel = "N", description = "Fixes the sketch (0).")
  long seed;

  @Option(
      names = "--partitions",
      paramLabel = "K",
      description = "Row partitions of the Hankel matrix.")
  @Nullable Integer partitions;

  RealizeOptions options(boolean measureResidual) {
    Integer states = Usage.autoOrNumber("--order", order);
    if (states != null && tolerance != null) {
      throw new BadInput("--order and --tolerance both set the order. Give one of them.");
    }
    return new RealizeOptions(
        states != null
            ? Order.of(states)
            : tolerance != null ? new Order.Tolerance(tolerance) : new Order.AboveNoise(),
        svd,
        oversampling,
        Usage.autoOrNumber("--power-iterations", powerIterations),
        sketch,
        kernel,
        blockRows,
        seed,
        partitions,
        !noRefine,
        stabilize,
        feedthrough == Feedthrough.ZERO,
        measureResidual,
        delays,
        precision,
        FrequencyBand.ALL);
  }
}
