package hokalman.internal.realize;

import hokalman.internal.hankel.HankelBlocks;
import hokalman.internal.hankel.HankelShape;
import hokalman.internal.hankel.Kernel;
import hokalman.internal.hankel.KernelPlan;
import hokalman.internal.hankel.LocalHankel;
import hokalman.internal.hankel.MarkovShards;
import hokalman.internal.hankel.Sharding;
import hokalman.internal.hankel.SparkHankel;
import hokalman.internal.hankel.SpreadMarkov;
import hokalman.internal.hankel.WholeMarkov;
import hokalman.internal.model.Markov;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Setting;
import hokalman.internal.realize.RealizeOptions.Method;
import hokalman.internal.spark.Resources;
import hokalman.internal.spark.SparkScope;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Plans the SVD of a Hankel matrix, rescales extreme numbers, and runs it locally or on Spark. */
public final class Realizer {
  private static final Logger LOG = LoggerFactory.getLogger(Realizer.class);

  /** Below this many operations for a product and its QR, one thread is faster than Spark. */
  private static final double WORTH_SPARK = 2e9;

  /** How often to start again after losing both copies of a factor. */
  private static final int RESTARTS = 2;

  private final @Nullable Supplier<JavaSparkContext> spark;

  /** Null until Spark is asked, which a small matrix never does. */
  private @Nullable Resources resources;

  /**
   * What a decomposition will do and need.
   *
   * @param local whether the calling thread does it all
   */
  public record Plan(
      HankelShape shape, int width, KernelPlan kernel, Footprint footprint, boolean local) {}

  private Realizer(@Nullable Supplier<JavaSparkContext> spark, @Nullable Resources resources) {
    this.spark = spark;
    this.resources = resources;
  }

  /** Uses Spark for all but small matrices. */
  public static Realizer on(JavaSparkContext spark) {
    return on(spark, Resources.of(spark));
  }

  /** The same, without waiting for Spark until a matrix needs it. */
  public static Realizer onDemand(Supplier<JavaSparkContext> spark) {
    return new Realizer(spark, null);
  }

  /** The same, planning for other resources than Spark has. */
  public static Realizer on(JavaSparkContext spark, Resources resources) {
    return new Realizer(() -> spark, resources);
  }

  /** Runs the same algorithm in the calling thread alone, as inside a task. */
  public static Realizer local() {
    return new Realizer(null, Resources.local());
  }

  public Resources resources() {
    if (resources == null) {
      resources = Resources.of(Objects.requireNonNull(spark).get());
    }
    return resources;
  }

  /**
   * Plans the work on parameters that the driver will hold, and refuses an order that is too large
   * for the matrix.
   */
  public Plan plan(int horizon, int outputs, int inputs, RealizeOptions options) {
    HankelShape shape = HankelShape.of(horizon, outputs, inputs, options.blockRows());
    boolean whole = spark == null || (resources == null && isSmall(shape, null, options));
    return plan(
        shape,
        whole ? null : Sharding.of(horizon, outputs, inputs, resources()).orElse(null),
        true,
        options);
  }

  /** The same for parameters wherever they are. */
  public Plan plan(MarkovShards markov, RealizeOptions options) {
    return markov instanceof SpreadMarkov spread
        ? plan(
            HankelShape.of(
                markov.horizon(), markov.outputs(), markov.inputs(), options.blockRows()),
            spread.sharding(),
            false,
            options)
        : plan(markov.horizon(), markov.outputs(), markov.inputs(), options);
  }

  /** Refuses at once what {@link #decompose} would not have room for. */
  public void check(MarkovShards markov, RealizeOptions options) {
    Plan plan = plan(markov, options);
    plan.footprint.check(plan.shape, options, room(plan));
  }

  /** Whether {@link #decompose} has room, without cutting the parameters into shards. */
  public boolean fits(int horizon, int outputs, int inputs, RealizeOptions options) {
    Plan plan = plan(horizon, outputs, inputs, options);
    return plan.kernel.sharding() == null && plan.footprint.lack(room(plan)).isEmpty();
  }

  public Decomposition decompose(Markov markov, RealizeOptions options) {
    return decompose(MarkovShards.of(markov), options);
  }

  public Decomposition decompose(MarkovShards markov, RealizeOptions options) {
    Plan plan = plan(markov, options);
    plan.footprint.check(plan.shape, options, room(plan));
    double[] norms = markov.norms();
    double unit = unit(largest(norms));
    MarkovShards scaled = markov.times(1 / unit);
    Energy energy = new Energy(Arrays.stream(norms).map(norm -> norm / unit).toArray());
    Decomposer run =
        new Decomposer(
            options,
            plan,
            new OrderRule(options.order(), scaled, plan.shape, energy),
            maxWidth(plan, markov instanceof WholeMarkov, options));
    if (options.svd() == Method.EXACT) {
      return run.exact(new HankelBlocks(scaled.whole(), plan.shape)).times(unit);
    }
    if (spark == null || plan.local) {
      return run.randomized(new LocalHankel(scaled.whole(), plan.shape, plan.kernel)).times(unit);
    }
    for (int restarts = 0; ; restarts++) {
      try (SparkScope scope = new SparkScope(spark.get(), plan.footprint.onDisk())) {
        scope.announce("Distributing the Hankel matrix");
        SparkHankel hankel = SparkHankel.of(scope, scaled, plan.shape, plan.kernel);
        return (options.svd() == Method.RANDOMIZED ? run.randomized(hankel) : run.lanczos(hankel))
            .times(unit);
      } catch (Exception failure) {
        if (restarts == RESTARTS || !SparkScope.lostCheckpoint(failure)) {
          throw failure;
        }
        LOG.info("Every executor that held a factor was lost. Starting the SVD again");
      }
    }
  }

  /**
   * The unit in which to compute: 1, or a power of four near a magnitude whose square could
   * overflow or underflow in single precision.
   */
  public static double unit(double magnitude) {
    int exponent = Math.max(-1020, Math.getExponent(magnitude));
    return Math.abs(exponent) > 32 ? Math.scalb(1.0, exponent / 2 * 2) : 1;
  }

  private Plan plan(
      HankelShape shape, @Nullable Sharding sharding, boolean onDriver, RealizeOptions options) {
    int order = options.order().count().orElse(0);
    if (order > shape.maxOrder()) {
      throw new BadInput(
          "%s is more than the %d x %d Hankel matrix of %d Markov parameters can hold. Give an"
              + " order of at most %d, or a longer response.",
          Setting.ORDER.to(order),
          shape.rows(),
          shape.columns(),
          shape.horizon(),
          shape.maxOrder());
    }
    int width = Basis.firstWidth(shape, options);
    int expected = expectedWidth(shape, sharding, options);
    boolean local = spark == null || isSmall(shape, sharding, options);
    KernelPlan kernel =
        local
            ? KernelPlan.of(shape, null, expected, Kernel.FFT, 1, Resources.local())
            : KernelPlan.of(
                shape, sharding, expected, options.kernel(), options.partitions(), resources());
    Footprint needs =
        options.svd() == Method.EXACT
            ? Footprint.exact(shape)
            : Footprint.of(
                shape, width, options, kernel, onDriver, local ? Resources.local() : resources());
    return new Plan(shape, width, kernel, needs, local);
  }

  /** A user who gives a kernel or partitions has asked for Spark. */
  private static boolean isSmall(
      HankelShape shape, @Nullable Sharding sharding, RealizeOptions options) {
    int expected = expectedWidth(shape, sharding, options);
    double work =
        KernelPlan.fftOperations(shape, expected)
            + 4.0 * ((double) shape.rows() + shape.columns()) * expected * expected;
    return work < WORTH_SPARK
        && sharding == null
        && options.svd() == Method.RANDOMIZED
        && options.kernel() == Kernel.AUTO
        && options.partitions() == null;
  }

  private Resources room(Plan plan) {
    return plan.local ? Resources.local() : resources();
  }

  /** The columns that the basis is likely to grow to. */
  static int expectedWidth(HankelShape shape, @Nullable Sharding sharding, RealizeOptions options) {
    int width = Basis.firstWidth(shape, options);
    return options.order().count().isPresent()
        ? width
        : Math.min(shape.maxOrder(), Math.max(sharding == null ? 128 : 64, width));
  }

  /** The widest basis that the plan's memory holds. */
  private int maxWidth(Plan plan, boolean onDriver, RealizeOptions options) {
    Resources room = room(plan);
    int width = plan.width;
    while (width < plan.shape.maxOrder() && options.order().count().isEmpty()) {
      int wider = (int) Math.min(plan.shape.maxOrder(), 2L * width);
      Footprint needs = Footprint.of(plan.shape, wider, options, plan.kernel, onDriver, room);
      if (needs.lack(room).isPresent() || needs.onDisk() != plan.footprint.onDisk()) {
        break;
      }
      width = wider;
    }
    return width;
  }

  /** The norm of the largest parameter in H⁻, which leaves out the first and the last. */
  private static double largest(double[] norms) {
    if (!Arrays.stream(norms).allMatch(Double::isFinite)) {
      throw new BadInput("The Markov parameters hold a NaN or an infinity. Mend or remove it.");
    }
    double largest = Arrays.stream(norms, 1, norms.length - 1).max().orElse(0);
    if (largest == 0) {
      throw new BadInput(
          "There are no dynamics: the Markov parameters after D are all zeros. If the response"
              + " starts later, give a longer %s.",
          Setting.HORIZON);
    }
    return largest;
  }
}
