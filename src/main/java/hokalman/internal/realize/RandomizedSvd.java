package hokalman.internal.realize;

import hokalman.internal.hankel.HankelBlocks;
import hokalman.internal.hankel.HankelShape;
import hokalman.internal.lowrank.Operator;
import hokalman.internal.lowrank.Projection;
import hokalman.internal.lowrank.RangeFinder;
import hokalman.internal.lowrank.Tall;
import hokalman.internal.model.Markov;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * Drives the range finder: to a given order, to a tolerance, or until the order shows itself.
 *
 * @param <T> holds the tall factors
 */
final class RandomizedSvd<T extends Tall<T>> {
  /** The last Ritz values of a basis are the least accurate, and are not judged. */
  private static final int UNTRUSTED = 6;

  /**
   * Beyond this size, a tolerance under the noise floor is refused and not met by fitting noise.
   */
  private static final int SMALL_MATRIX = 512;

  private final Markov markov;
  private final HankelBlocks blocks;
  private final RealizeOptions options;
  private final RangeFinder<T> finder;
  private final int maxWidth;

  private record Found<T extends Tall<T>>(Projection<T> projection, OrderChoice choice) {}

  /** {@code maxWidth} is the widest basis that memory allows. */
  RandomizedSvd(
      Markov markov,
      HankelBlocks blocks,
      Operator<T> operator,
      RealizeOptions options,
      int maxWidth) {
    this.markov = markov;
    this.blocks = blocks;
    this.options = options;
    this.finder =
        new RangeFinder<>(operator, options.sketch().draw(operator.columns(), options.seed()));
    this.maxWidth = Math.min(maxWidth, finder.maxWidth());
  }

  /** The width of the first sketch. */
  static int firstWidth(HankelShape shape, RealizeOptions options) {
    Integer order = options.order();
    if (order != null) {
      return (int) Math.min(shape.maxOrder(), (long) order + options.oversampling());
    }
    // In a small matrix, many equally strong states look like noise until their end is seen.
    double cheap = Math.sqrt(2e9 / ((double) shape.rows() + shape.columns()));
    int width = options.tolerance() != null ? 16 : (int) Math.max(32, Math.min(256, cheap));
    return Math.min(shape.maxOrder(), width);
  }

  Decomposition run(String kernel) {
    Projection<T> first = finder.start(firstWidth(blocks.shape(), options));
    Integer order = options.order();
    Double tolerance = options.tolerance();
    Found<T> found;
    if (order != null) {
      found = sharpen(new Found<>(first, OrderChoice.given(order)));
    } else if (tolerance != null) {
      found = growToTolerance(first, tolerance);
    } else {
      found = sharpen(growToFloor(first));
    }
    OptionalDouble residual =
        options.measureResidual()
            ? OptionalDouble.of(finder.residual(found.projection))
            : OptionalDouble.empty();
    HankelSvd svd = HankelSvd.of(found.projection, blocks.shape());
    found.projection.release();
    return new Decomposition(
        blocks.shape(),
        svd,
        found.choice,
        kernel,
        finder.iterations(),
        finder.converged(),
        residual);
  }

  /** The power iterations that the options ask for. */
  private Found<T> sharpen(Found<T> found) {
    Projection<T> projection = found.projection;
    int order = found.choice.order();
    int width = (int) Math.min(projection.width(), (long) order + options.oversampling());
    Integer count = options.powerIterations();
    if (count == null) {
      return new Found<>(finder.converge(projection, order, width), found.choice);
    }
    while (finder.iterations() < count) {
      projection = finder.iterate(projection, width);
    }
    return new Found<>(projection, found.choice);
  }

  private Found<T> growToFloor(Projection<T> first) {
    OrderRule rule = new OrderRule(markov, blocks);
    Projection<T> projection = first;
    // Without these, a weak state's Ritz value is lost among those of the noise.
    Integer count = options.powerIterations();
    for (int i = 0;
        i < (count == null ? 2 : Math.min(2, count)) && !finder.isExact(projection);
        i++) {
      projection = finder.iterate(projection, projection.width());
    }
    while (true) {
      double[] values = trusted(projection);
      Optional<OrderChoice> choice = rule.judge(values);
      if (choice.isPresent() || projection.width() >= maxWidth) {
        return new Found<>(projection, choice.orElseGet(() -> rule.withoutFloor(values)));
      }
      projection = grow(projection).projection();
    }
  }

  private Found<T> growToTolerance(Projection<T> first, double tolerance) {
    OrderRule rule = new OrderRule(markov, blocks);
    Projection<T> projection = first;
    while (!finder.isExact(projection)) {
      if (projection.width() >= maxWidth) {
        return unmet(
            projection,
            tolerance,
            projection.width(),
            "memory allows no wider basis. Give a larger tolerance or more memory");
      }
      RangeFinder.Growth<T> growth = grow(projection);
      projection = growth.projection();
      double wanted = tolerance * projection.values()[0];
      if (growth.residual() <= wanted) {
        break;
      }
      double[] values = trusted(projection);
      Optional<OrderChoice> floor = rule.atFloor(values);
      if (floor.isPresent()
          && values[values.length - 1] > wanted
          && finder.maxWidth() > SMALL_MATRIX
          && values.length > SMALL_MATRIX / 4
          && floor.get().order() < values.length / 2) {
        return unmet(
            projection,
            tolerance,
            floor.get().order(),
            "it lies below the noise, and more states would only fit that. Give a larger"
                + " tolerance");
      }
    }
    Projection<T> sharp =
        sharpen(new Found<>(projection, forTolerance(projection.values(), tolerance))).projection;
    return new Found<>(sharp, forTolerance(sharp.values(), tolerance));
  }

  /** The smallest order whose first dropped singular value is within the tolerance. */
  static OrderChoice forTolerance(double[] values, double tolerance) {
    int order = OrderRule.countAbove(values, Math.max(tolerance, RangeFinder.ROUNDING) * values[0]);
    if (tolerance < RangeFinder.ROUNDING) {
      return new OrderChoice(
          order,
          String.format(
              Locale.ROOT,
              "--tolerance %s cannot be met, since rounding error is about %s. Give a larger one",
              tolerance,
              RangeFinder.ROUNDING),
          0,
          true);
    }
    return new OrderChoice(order, "the smallest that meets --tolerance " + tolerance, 0, false);
  }

  private Found<T> unmet(Projection<T> projection, double tolerance, int order, String cause) {
    double[] values = projection.values();
    String reason =
        String.format(
            Locale.ROOT,
            "--tolerance %s cannot be met, and this order reaches about %.2g: %s",
            tolerance,
            values[Math.min(order, values.length - 1)] / values[0],
            cause);
    return sharpen(new Found<>(projection, new OrderChoice(order, reason, 0, true)));
  }

  private RangeFinder.Growth<T> grow(Projection<T> projection) {
    return finder.grow(projection, Math.min(projection.width(), maxWidth - projection.width()));
  }

  private double[] trusted(Projection<T> projection) {
    int width = projection.width();
    return Arrays.copyOf(
        projection.values(), finder.isExact(projection) ? width : Math.max(1, width - UNTRUSTED));
  }
}
