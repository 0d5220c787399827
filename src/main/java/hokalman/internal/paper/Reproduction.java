package hokalman.internal.paper;

import hokalman.internal.hankel.HankelShape;
import hokalman.internal.paper.Instance.Attempt;
import hokalman.internal.realize.Footprint;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.realize.Realizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.apache.spark.api.java.JavaSparkContext;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the paper's table and its two sweeps. */
public record Reproduction(
    List<TableLine> table, int sweptExample, List<Point> oversampling, List<Point> power) {
  private static final Logger LOG = LoggerFactory.getLogger(Reproduction.class);

  /**
   * How much to run.
   *
   * @param examples the table has the first this many
   * @param exactSeconds a deterministic run that would take longer is left out
   */
  public record Scope(int examples, int sweptExample, int trials, double exactSeconds, long seed) {}

  /** Some attempts with the same settings. */
  public record Attempts(List<Attempt> all) {
    public double seconds() {
      return all.stream().mapToDouble(Attempt::seconds).average().orElse(Double.NaN);
    }

    public double hinfError() {
      return all.stream().mapToDouble(Attempt::hinfError).average().orElse(Double.NaN);
    }

    public long unstable() {
      return all.stream().filter(attempt -> !attempt.stable()).count();
    }
  }

  /** {@code exactStatus} is "ran", or why {@code exact} has no attempt. */
  public record TableLine(
      int example,
      Example size,
      HankelShape shape,
      String exactStatus,
      Attempts exact,
      Attempts paper,
      Attempts defaults,
      List<BoundsCheck.Measured> bounds) {}

  /** The attempts at one value of a swept setting. */
  public record Point(int value, Attempts attempts) {}

  public static Reproduction of(Scope scope, JavaSparkContext spark) {
    Realizer realizer = Realizer.on(spark);
    List<TableLine> table = new ArrayList<>();
    List<Point> oversampling = new ArrayList<>();
    List<Point> power = new ArrayList<>();
    double secondsPerOperation = 0;
    for (int number = 1; number <= scope.examples; number++) {
      LOG.info("Example {} of {}", number, scope.examples);
      Instance instance = Instance.of(number, scope.seed, spark);
      if (number == 1) {
        // The first jobs of a JVM would time its compiler.
        instance.attempts(realizer, instance.paperSettings(10, 0), 5);
      }
      HankelShape shape = instance.shape();
      double operations = (double) shape.rows() * shape.columns() * shape.maxOrder();
      RealizeOptions settings =
          instance.paperSettings(10, 0).with(next -> next.svd = RealizeOptions.Method.EXACT);
      String status =
          exactStatus(realizer, shape, settings, operations * secondsPerOperation, scope);
      Attempts exact =
          new Attempts(instance.attempts(realizer, settings, status.equals("ran") ? 1 : 0));
      secondsPerOperation =
          exact.all.isEmpty() ? secondsPerOperation : exact.seconds() / operations;
      Function<RealizeOptions, Attempts> trials =
          options -> new Attempts(instance.attempts(realizer, options, scope.trials));
      Attempts paper = trials.apply(instance.paperSettings(10, 0));
      Attempts defaults = trials.apply(RealizeOptions.DEFAULTS);
      BoundsCheck check = new BoundsCheck(instance.truth(), instance.estimate(), 10, 0);
      List<BoundsCheck.Measured> bounds = check.measure(Math.min(3, scope.trials));
      table.add(
          new TableLine(number, instance.size(), shape, status, exact, paper, defaults, bounds));
      if (number == scope.sweptExample) {
        for (int l = 1; l <= 10; l++) {
          oversampling.add(new Point(l, trials.apply(instance.paperSettings(l, 1))));
        }
        for (int q = 0; q <= 4; q++) {
          power.add(new Point(q, trials.apply(instance.paperSettings(10, q))));
        }
      }
    }
    return new Reproduction(table, scope.sweptExample, oversampling, power);
  }

  private static String exactStatus(
      Realizer realizer,
      HankelShape shape,
      RealizeOptions options,
      double expectedSeconds,
      Scope scope) {
    Footprint needs =
        realizer.plan(shape.horizon(), shape.outputs(), shape.inputs(), options).footprint();
    if (needs.lack(realizer.resources()).isPresent()) {
      return String.format(Locale.ROOT, "would not fit: needs %.0f GB", needs.driver() / 1e9);
    }
    return expectedSeconds > scope.exactSeconds
        ? String.format(Locale.ROOT, "would not finish: needs about %.0f s", expectedSeconds)
        : "ran";
  }
}
