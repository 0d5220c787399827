package hokalman.internal.realize;

import hokalman.internal.hankel.HankelBlocks;
import hokalman.internal.hankel.HankelShape;
import hokalman.internal.hankel.Kernel;
import hokalman.internal.hankel.KernelPlan;
import hokalman.internal.hankel.LocalHankel;
import hokalman.internal.hankel.SparkHankel;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.lowrank.RangeFinder;
import hokalman.internal.model.Markov;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Warnings;
import hokalman.internal.realize.RealizeOptions.Method;
import hokalman.internal.refine.MarkovRefit;
import hokalman.internal.refine.Stabilizer;
import hokalman.internal.spark.Resources;
import hokalman.internal.spark.SparkScope;
import java.util.Arrays;
import java.util.Locale;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The stochastic Ho-Kalman algorithm of Wang and Anderson, "Large-Scale System Identification Using
 * a Randomized SVD", in two steps: {@link #decompose} the Hankel matrix, then take a {@link
 * #model}.
 */
public final class Realizer {
  private static final Logger LOG = LoggerFactory.getLogger(Realizer.class);

  /** The kernel's choice is worth a line of progress from this size on. */
  private static final long NOTABLE_BYTES = 100L << 20;

  private final @Nullable JavaSparkContext spark;
  private final Resources resources;

  /** So that many trials on one matrix give the kernel's reason once. */
  private String reasonGiven = "";

  /** What a decomposition will do and need. */
  public record Plan(HankelShape shape, int width, KernelPlan kernel, Footprint footprint) {}

  private Realizer(@Nullable JavaSparkContext spark, Resources resources) {
    this.spark = spark;
    this.resources = resources;
  }

  public static Realizer on(JavaSparkContext spark) {
    return new Realizer(spark, Resources.of(spark));
  }

  /** Runs the same algorithm with no Spark jobs: for trying many candidates on small data. */
  public static Realizer local() {
    return new Realizer(null, Resources.local());
  }

  public Resources resources() {
    return resources;
  }

  /** Sizes the work, and refuses an order that the matrix cannot hold. */
  public Plan plan(int horizon, int outputs, int inputs, RealizeOptions options) {
    HankelShape shape = HankelShape.of(horizon, outputs, inputs, options.blockRows());
    Integer order = options.order();
    if (order != null && order > shape.maxOrder()) {
      throw new BadInput(
          "--order %d is more than the %d x %d Hankel matrix of %d Markov parameters can hold. Give"
              + " an order of at most %d, or a longer response.",
          order, shape.rows(), shape.columns(), horizon, shape.maxOrder());
    }
    int width = RandomizedSvd.firstWidth(shape, options);
    int expected = order != null ? width : Math.min(shape.maxOrder(), Math.max(128, width));
    KernelPlan kernel =
        KernelPlan.of(shape, expected, options.kernel(), options.partitions(), resources);
    return new Plan(shape, width, kernel, Footprint.of(shape, width, options, kernel, resources));
  }

  public Decomposition decompose(Markov markov, RealizeOptions options) {
    Plan plan = plan(markov.horizon(), markov.outputs(), markov.inputs(), options);
    plan.footprint.check(plan.shape, options, resources);
    // H⁻ leaves out the last parameter.
    double largest = markov.range(1, markov.horizon() - 1).maxAbs();
    if (!Double.isFinite(largest)
        || !markov.at(0).isFinite()
        || !markov.at(markov.horizon() - 1).isFinite()) {
      throw new BadInput("The Markov parameters hold a NaN or an infinity. Mend or remove it.");
    }
    if (largest == 0) {
      throw new BadInput(
          "There are no dynamics: the Markov parameters after D are all zeros. If the response"
              + " starts later, give a longer --horizon.");
    }
    double unit = unit(largest);
    Decomposition found = decomposeScaled(scaled(markov, 1 / unit), options, plan);
    boolean automatic = options.order() == null && options.tolerance() == null;
    return (automatic ? LateNoise.cut(found) : found).times(unit);
  }

  /** The model of the decomposition's order, stabilized and refined as the options ask. */
  public static StateSpace model(
      Decomposition decomposition, Markov markov, RealizeOptions options, Warnings warnings) {
    OrderChoice choice = decomposition.choice();
    warn(decomposition, warnings);
    double unit = unit(decomposition.svd().values()[0]);
    Markov g = scaled(markov, 1 / unit);
    Matrix d = options.zeroFeedthrough() ? Matrix.zeros(g.outputs(), g.inputs()) : markov.at(0);
    StateSpace system = decomposition.svd().times(1 / unit).model(choice.order(), d);
    boolean moved = options.stabilize() && system.spectralRadius() >= 1;
    if (moved) {
      warnings.add(
          Concern.ORDER,
          "Poles with a radius of up to %.6g were moved into the unit circle, and the model"
              + " refitted. If the system may really be unstable, give an --order without"
              + " --stabilize.",
          system.spectralRadius());
      system = Stabilizer.of(system);
    }
    if (options.refine() || moved) {
      double perUnitNoise = unit * decomposition.shape().whiteNoiseNorm(0);
      double[] tolerableNoise =
          Arrays.stream(decomposition.svd().values(), 0, choice.order())
              .map(value -> moved ? Double.POSITIVE_INFINITY : value / perUnitNoise)
              .toArray();
      system = MarkovRefit.of(system, g, tolerableNoise);
    }
    double root = Math.sqrt(unit);
    return new StateSpace(system.a(), system.b().times(root), system.c().times(root), system.d());
  }

  /** The decomposition with the noise floor that its values show, if its order rule gave none. */
  public static Decomposition withNoiseFloor(Decomposition decomposition, Markov markov) {
    OrderChoice choice = decomposition.choice();
    double[] values = decomposition.svd().values();
    if (choice.noiseFloor() > 0 || unit(values[0]) != 1) {
      return decomposition;
    }
    double floor =
        new OrderRule(markov, new HankelBlocks(markov, decomposition.shape()))
            .atFloor(values)
            .map(OrderChoice::noiseFloor)
            .orElse(0.0);
    return decomposition.with(
        new OrderChoice(
            choice.order(),
            choice.reason(),
            Double.isFinite(floor) ? floor : 0,
            choice.doubtful()));
  }

  /** Reports what was doubtful about a decomposition. */
  public static void warn(Decomposition decomposition, Warnings warnings) {
    OrderChoice choice = decomposition.choice();
    if (choice.doubtful()) {
      warnings.add(Concern.ORDER, "Order %d is uncertain: %s.", choice.order(), choice.reason());
    }
    int rank = decomposition.svd().rank();
    if (rank < choice.order()) {
      warnings.add(
          Concern.ORDER,
          "The Hankel matrix has rank %d, so %d of the %d states are left at zero and do nothing."
              + " Give --order %d.",
          rank,
          choice.order() - rank,
          choice.order(),
          rank);
    }
    if (!decomposition.converged()) {
      warnings.add(
          Concern.ORDER,
          "The singular values had not settled after %d power iterations. Raise --oversampling, or"
              + " give a count to --power-iterations.",
          RangeFinder.MAX_ITERATIONS);
    }
  }

  private Decomposition decomposeScaled(Markov markov, RealizeOptions options, Plan plan) {
    HankelBlocks blocks = new HankelBlocks(markov, plan.shape);
    if (options.svd() == Method.EXACT) {
      return ExactSvd.run(markov, blocks, options);
    }
    int maxWidth = maxWidth(plan, options);
    if (spark == null) {
      return new RandomizedSvd<>(markov, blocks, new LocalHankel(blocks), options, maxWidth)
          .run("fft");
    }
    String kernel = plan.kernel.kernel().name().toLowerCase(Locale.ROOT);
    if (options.kernel() == Kernel.AUTO
        && plan.shape.denseBytes() > NOTABLE_BYTES
        && !plan.kernel.reason().equals(reasonGiven)) {
      reasonGiven = plan.kernel.reason();
      LOG.info("Using the {} kernel: {}", kernel, reasonGiven);
    }
    try (SparkScope scope = new SparkScope(spark)) {
      scope.announce("Distributing the Hankel matrix");
      SparkHankel hankel = SparkHankel.of(scope, blocks, plan.kernel);
      RandomizedSvd<?> randomized = new RandomizedSvd<>(markov, blocks, hankel, options, maxWidth);
      if (options.svd() == Method.RANDOMIZED) {
        return randomized.run(kernel);
      }
      Integer order = options.order();
      OrderChoice choice =
          order != null ? OrderChoice.given(order) : randomized.run(kernel).choice();
      return LanczosSvd.run(hankel, plan.shape, choice, options, kernel);
    }
  }

  private int maxWidth(Plan plan, RealizeOptions options) {
    int width = plan.width;
    while (width < plan.shape.maxOrder()) {
      int wider = Math.min(plan.shape.maxOrder(), 2 * width);
      if (Footprint.of(plan.shape, wider, options, plan.kernel, resources)
          .lack(resources)
          .isPresent()) {
        break;
      }
      width = wider;
    }
    return width;
  }

  /** A power of four near an extreme magnitude, whose square would overflow or vanish; else 1. */
  private static double unit(double magnitude) {
    int exponent = Math.max(-1020, Math.getExponent(magnitude));
    return Math.abs(exponent) > 100 ? Math.scalb(1.0, exponent / 2 * 2) : 1;
  }

  private static Markov scaled(Markov markov, double factor) {
    return factor == 1 ? markov : new Markov(markov.blocks().times(factor), markov.inputs());
  }
}
