package hokalman.internal.realize;

import hokalman.internal.hankel.Hankel;
import hokalman.internal.hankel.HankelShape;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Precision;
import hokalman.internal.lowrank.Krylov;
import hokalman.internal.lowrank.LocalTall;
import hokalman.internal.lowrank.RangeFinder;
import hokalman.internal.lowrank.Tall;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/**
 * Line 10 of {@link Algorithm1} with automatic iterations: the SVD by block Krylov iteration (Musco
 * and Musco, 2015) on the matrix's narrow side. It is Algorithm 2 with the Ritz vectors of that
 * space as P. It uses only the projection's Gram matrix, so nothing of the long side is ever
 * stored.
 *
 * <p>A Gram matrix cannot resolve values far below the largest. So on clean data this gives up, and
 * the paper's subspace iteration takes over.
 *
 * @param <T> holds the tall factors
 */
final class KrylovSvd<T extends Tall<T>> {
  /**
   * The wanted columns are split into this many blocks. Narrower blocks take fewer products, but
   * more Spark jobs.
   */
  private static final int BLOCKS = 3;

  /**
   * The iteration has converged when a block changes no wanted value by more than this fraction.
   * The model's error is then within 1% of the exact SVD's.
   */
  private static final double CONVERGED = 0.015;

  /**
   * A space has up to this many times the wanted columns before it restarts. Nearly equal singular
   * values need about three.
   */
  private static final int DEPTH = 4;

  /** With fewer columns, BLAS runs far below its rate. */
  private static final int NARROWEST = 32;

  /** The widest block while the order is unknown. */
  private static final int WIDEST_BLOCK = 96;

  /** Up to this size, decomposing the whole Gram matrix is faster than iterating. */
  private static final int SMALL_GRAM = 600;

  /** The sum of the Ritz values is this accurate from products in single precision. */
  private static final double SINGLE_ACCURACY = 1e-6;

  /** Values within this factor of each other may be copies of one repeated value. */
  private static final double EQUAL = 1.01;

  private final Hankel<T> hankel;
  private final OrderRule rule;
  private final RealizeOptions options;
  private final int maxWidth;
  private int steps;
  private int rank;
  private boolean converged = true;
  private Precision precision = Precision.DOUBLE;

  /** {@code maxWidth} is the most singular vectors that memory allows. */
  KrylovSvd(Hankel<T> hankel, OrderRule rule, RealizeOptions options, int maxWidth) {
    this.hankel = hankel;
    this.rule = rule;
    this.options = options;
    this.maxWidth = maxWidth;
  }

  /** The most columns that a space takes for so many singular vectors. */
  static int widest(HankelShape shape, int width) {
    return (int) Math.min(shape.upright().columns(), (long) DEPTH * Math.max(width, 2 * NARROWEST));
  }

  /**
   * The SVD, or empty if the data is too clean. {@code products} is the precision of the
   * iteration's products.
   */
  Optional<HankelSvd> find(Precision products) {
    int first = Basis.firstWidth(hankel.shape(), options);
    boolean given = options.order().count().isPresent();
    if (hankel.size() <= (given ? 3L * first : Math.min(SMALL_GRAM, (long) DEPTH * maxWidth))) {
      return ofWholeGram();
    }
    int block =
        given
            ? Math.min(first, Math.max(NARROWEST, (first + BLOCKS - 1) / BLOCKS))
            : Math.min(WIDEST_BLOCK, Basis.cheapWidth(hankel.shape()));
    precision = products;
    try (Krylov<T> space =
        new Krylov<>(
            hankel, options.sketch().draw(hankel.size(), options.seed()), block, products)) {
      OptionalInt order =
          growTo(space, given ? first + 1 : 2 * first, widest(hankel.shape(), maxWidth))
              ? converge(space, block)
              : OptionalInt.empty();
      steps = space.steps();
      if (order.isEmpty()) {
        return Optional.empty();
      }
      return Optional.of(project(space, order.getAsInt()));
    }
  }

  /**
   * Single precision leaves its rounding error in A, and T steps of a lightly damped response
   * multiply that by T. Unless the truncation's error is ten times more, this last product is in
   * double precision, with vectors that are orthonormal to that precision.
   */
  private HankelSvd project(Krylov<T> space, int order) {
    int width = Math.min(space.size(), width(order));
    T ritz = space.vectors(width);
    double[] values = space.values();
    double rounding = Math.ulp(0.5f) * hankel.shape().horizon() * values[0];
    boolean redone =
        precision == Precision.SINGLE && values[Math.min(order, width - 1)] < 10 * rounding;
    try (T vectors = redone ? ritz.qr().q() : ritz.keep()) {
      return GramProjection.of(hankel, vectors, redone ? Precision.DOUBLE : precision).svd(width);
    }
  }

  int steps() {
    return steps;
  }

  /** After giving up, about how many values stood above rounding. */
  int rank() {
    return rank;
  }

  boolean converged() {
    return converged;
  }

  Precision precision() {
    return precision;
  }

  /** Steps until the order shows, and then until its values have settled. */
  private OptionalInt converge(Krylov<T> space, int block) {
    int most = widest(hankel.shape(), maxWidth);
    int limit = most;
    int products = 0;
    double[] before = new double[0];
    for (boolean alive = true; alive; ) {
      double[] values = space.values();
      boolean whole = space.size() == hankel.size();
      rank = NoiseFloor.countAbove(values, reach(values));
      OptionalInt order = judge(space, values, block, space.nextSize() > most);
      if (order.isEmpty()) {
        before = new double[0];
        alive = !whole && !isUsedUp(values, block) && growTo(space, nextLook(space.size()), most);
        continue;
      }
      int n = order.getAsInt();
      if (n >= rank) {
        break;
      }
      // At a limit the order is arbitrary, so its last values need not converge.
      converged = whole || rule.isAtLimit() || hasConverged(before, values, n, block);
      if (converged || products > RangeFinder.MAX_ITERATIONS * width(n)) {
        return !whole && mayLackCopies(values, n, block) ? OptionalInt.empty() : order;
      }
      if (before.length == 0) {
        limit = Math.min(most, Math.max(widest(hankel.shape(), width(n)), space.nextSize()));
      }
      before = values;
      products += block;
      alive = space.step(limit);
    }
    return OptionalInt.empty();
  }

  /**
   * Takes one step, and more until the space has this size or the {@code most}. False if the
   * iteration broke down.
   */
  private boolean growTo(Krylov<T> space, int size, int most) {
    boolean alive = space.step(most);
    while (alive && space.size() < Math.min(size, hankel.size()) && space.nextSize() <= most) {
      alive = space.step(most);
    }
    return alive;
  }

  /**
   * The size at which the Ritz values are next computed. For a large space that costs more than a
   * step.
   */
  private static int nextLook(int size) {
    return IntStream.of(size + size / 4, OrderRule.SHOWS_LIMIT, 2 * Order.MAX_AUTOMATIC)
        .filter(next -> next > size)
        .min()
        .orElse(size);
  }

  private OptionalInt judge(Krylov<T> space, double[] values, int block, boolean full) {
    boolean complete = space.size() == hankel.size() || isUsedUp(values, block);
    // The lower half of the Ritz values are still far below the singular values.
    int trusted = Math.min(rank, complete ? values.length : Math.min(maxWidth, values.length / 2));
    double residual = complete ? reach(values) : RangeFinder.ESTIMATE_MARGIN * values[trusted - 1];
    LeadingValues leading =
        LeadingValues.of(
            Arrays.copyOf(values, trusted),
            residual,
            precision == Precision.SINGLE ? SINGLE_ACCURACY : LeadingValues.DOUBLE,
            !complete && (full || trusted == maxWidth),
            side(),
            space::vectors);
    OptionalInt order = rule.states(leading, false);
    return order.isEmpty() && maxWidth > Order.MAX_AUTOMATIC
        ? rule.atLimit(leading, values)
        : order;
  }

  /** Decomposes the whole Gram matrix, which one product with the identity gives. */
  private Optional<HankelSvd> ofWholeGram() {
    GramProjection square =
        GramProjection.of(
            hankel, hankel.placeNarrow(Matrix.identity(hankel.size())), Precision.DOUBLE);
    double[] values = square.values();
    rank = NoiseFloor.countAbove(values, reach(values));
    double residual = rank == values.length ? 0 : reach(values);
    OptionalInt order =
        rule.states(
            LeadingValues.of(
                Arrays.copyOf(values, rank),
                residual,
                LeadingValues.DOUBLE,
                false,
                side(),
                count -> new LocalTall(square.vectors(count))),
            false);
    return order.isPresent() && (order.getAsInt() < rank || rank == values.length)
        ? Optional.of(square.svd(width(order.getAsInt())))
        : Optional.empty();
  }

  private int width(int order) {
    return (int) Math.min(hankel.shape().maxOrder(), (long) order + options.oversampling());
  }

  private HankelShape side() {
    return hankel.shape().upright().transposed();
  }

  private static double reach(double[] values) {
    return Precision.SINGLE_REACH * values[0];
  }

  /**
   * Whether half a block of Ritz values is rounding error, so that the space holds every value
   * above that.
   */
  private boolean isUsedUp(double[] values, int block) {
    return values.length - rank > block / 2;
  }

  private boolean hasConverged(double[] before, double[] after, int order, int block) {
    // If the order was read off the values, those just after it may still rise and change it, and
    // so must converge too.
    int watched =
        options.order().count().isPresent() ? order : Math.min(rank, order + Basis.UNTRUSTED);
    double share = CONVERGED * Math.min(1, (double) BLOCKS * block / width(order));
    return before.length >= watched
        && IntStream.range(0, watched).allMatch(i -> after[i] - before[i] <= share * after[i]);
  }

  /**
   * Whether copies of a repeated singular value may be missing, as for a pure delay. A block finds
   * no more copies than it has columns. That does no harm for a value near the cut.
   */
  private static boolean mayLackCopies(double[] values, int order, int block) {
    return IntStream.range(0, order - block)
        .anyMatch(
            i -> values[i] < EQUAL * values[i + block - 1] && values[i] > 1.2 * values[order - 1]);
  }
}
