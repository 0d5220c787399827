package hokalman.internal.realize;

import hokalman.internal.hankel.HankelBlocks;
import hokalman.internal.hankel.HankelShape;
import hokalman.internal.hankel.KernelPlan;
import hokalman.internal.hankel.LocalHankel;
import hokalman.internal.hankel.SparkHankel;
import hokalman.internal.lowrank.Operator;
import hokalman.internal.lowrank.RangeFinder;
import hokalman.internal.lowrank.Sketch;
import hokalman.internal.lowrank.Tall;
import hokalman.internal.model.Markov;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Setting;
import hokalman.internal.realize.RealizeOptions.Method;
import hokalman.internal.spark.Resources;
import hokalman.internal.spark.SparkScope;
import java.util.Locale;
import java.util.OptionalDouble;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/** Plans the SVD of a Hankel matrix, rescales extreme numbers, and runs it locally or on Spark. */
public final class Realizer {

  private final @Nullable JavaSparkContext spark;
  private final Resources resources;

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
    int order = options.order().count().orElse(0);
    if (order > shape.maxOrder()) {
      throw new BadInput(
          "%s is more than the %d x %d Hankel matrix of %d Markov parameters can hold. Give an"
              + " order of at most %d, or a longer response.",
          Setting.ORDER.to(order), shape.rows(), shape.columns(), horizon, shape.maxOrder());
    }
    int width = Basis.firstWidth(shape, options);
    int expected = order > 0 ? width : Math.min(shape.maxOrder(), Math.max(128, width));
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
              + " starts later, give a longer %s.",
          Setting.HORIZON);
    }
    double unit = unit(largest);
    Markov scaled = markov.times(1 / unit);
    HankelBlocks blocks = new HankelBlocks(scaled, plan.shape);
    Decomposer run =
        new Decomposer(options, plan, new OrderRule(options.order(), scaled, blocks), unit);
    if (options.svd() == Method.EXACT) {
      return run.exact(blocks);
    }
    int maxWidth = maxWidth(plan, options);
    if (spark == null) {
      return run.randomized(new LocalHankel(blocks), maxWidth, "fft");
    }
    try (SparkScope scope = new SparkScope(spark)) {
      String kernel = plan.kernel.kernel().name().toLowerCase(Locale.ROOT);
      scope.announce("Distributing the Hankel matrix, for the " + kernel + " kernel");
      SparkHankel hankel = SparkHankel.of(scope, blocks, plan.kernel);
      return options.svd() == Method.RANDOMIZED
          ? run.randomized(hankel, maxWidth, kernel)
          : run.lanczos(hankel, maxWidth, kernel);
    }
  }

  /** One decomposition, of parameters that were divided by {@code unit}. */
  private record Decomposer(RealizeOptions options, Plan plan, OrderRule rule, double unit) {
    Decomposition exact(HankelBlocks blocks) {
      HankelSvd svd =
          Algorithm1.deterministic(
              blocks,
              values ->
                  (int)
                      Math.min(
                          values.length,
                          rule.states(values, 0, true).orElseThrow()
                              + Math.max(1L, options.oversampling())));
      OrderChoice choice = rule.choice(svd, unit);
      double residual = choice.order() < svd.values().length ? svd.values()[choice.order()] : 0;
      return new Decomposition(
          plan.shape,
          svd.times(unit),
          choice,
          "dense",
          0,
          true,
          OptionalDouble.of(unit * residual));
    }

    <T extends Tall<T>> Decomposition randomized(Operator<T> hankel, int maxWidth, String kernel) {
      Sketch omega = options.sketch().draw(hankel.columns(), options.seed());
      RangeFinder<T> finder = new RangeFinder<>(hankel, omega);
      Basis<T> basis = new Basis<>(finder, rule, options, maxWidth);
      HankelSvd svd = Algorithm1.stochastic(hankel, plan.shape, omega, plan.width, basis::improve);
      return new Decomposition(
          plan.shape,
          svd.times(unit),
          rule.choice(svd, unit),
          kernel,
          finder.iterations(),
          finder.converged(),
          basis.residual().stream().map(norm -> unit * norm).findFirst());
    }

    /** ARPACK needs the order, so one that is not given comes from the randomized SVD. */
    Decomposition lanczos(SparkHankel hankel, int maxWidth, String kernel) {
      int order =
          options
              .order()
              .count()
              .orElseGet(() -> randomized(hankel, maxWidth, kernel).choice().order());
      HankelSvd svd = LanczosSvd.of(hankel, plan.shape, order, options.seed());
      return new Decomposition(
          plan.shape,
          svd.times(unit),
          rule.choice(svd, unit),
          kernel,
          0,
          true,
          OptionalDouble.empty());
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
  public static double unit(double magnitude) {
    int exponent = Math.max(-1020, Math.getExponent(magnitude));
    return Math.abs(exponent) > 100 ? Math.scalb(1.0, exponent / 2 * 2) : 1;
  }
}
