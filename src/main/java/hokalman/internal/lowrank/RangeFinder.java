package hokalman.internal.lowrank;

import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import java.util.Arrays;

/**
 * Improves the basis P of {@link Algorithm2}, so that H ≈ PPᵀH holds more closely.
 *
 * <p>It is Algorithm 4.4 of Halko, Martinsson and Tropp, "Finding structure with randomness"
 * (2011), with a stopping rule and with growth by blocks. A QR follows every product, or rounding
 * would erase the directions of the small singular values. Each method that takes a projection
 * closes it.
 *
 * @param <T> holds the tall factors
 */
public final class RangeFinder<T extends Tall<T>> {
  /** Singular values below this fraction of the largest are rounding error. */
  public static final double ROUNDING = 1e-13;

  public static final int MAX_ITERATIONS = 20;

  /** Iteration stops when no wanted singular value moves by more than this fraction. */
  private static final double SETTLED = 0.001;

  /** Power iterations on each new block of a growing basis. */
  private static final int BLOCK_ITERATIONS = 2;

  /** A block's largest Ritz value falls short of the norm by less than this, with high odds. */
  public static final double ESTIMATE_MARGIN = 1.25;

  private final Operator<T> operator;
  private final Sketch sketch;
  private int iterations;
  private boolean converged = true;

  /** A wider projection, and an estimate from above of ‖(I − PPᵀ)H‖ for the P before it. */
  public record Growth<T extends Tall<T>>(Projection<T> projection, double residual) {}

  public RangeFinder(Operator<T> operator, Sketch sketch) {
    this.operator = operator;
    this.sketch = sketch;
  }

  /** Algorithm 2 with the paper's q power iterations. */
  public static <T extends Tall<T>> Projection<T> iterated(
      Operator<T> operator, Sketch sketch, int width, int q) {
    RangeFinder<T> finder = new RangeFinder<>(operator, sketch);
    Projection<T> projection = Algorithm2.of(operator, sketch, width);
    while (finder.iterations < q) {
      projection = finder.iterate(projection, width);
    }
    return projection;
  }

  /** The widest basis that there can be. */
  public int maxWidth() {
    return Math.min(operator.height(), operator.width());
  }

  /** The power iterations on the whole basis so far. */
  public int iterations() {
    return iterations;
  }

  /** False if {@link #converge} gave up. */
  public boolean converged() {
    return converged;
  }

  /** One power iteration on the leading {@code width} directions. Two products. */
  public Projection<T> iterate(Projection<T> last, int width) {
    return advance(last, operator.times(last.leadingRight(width)));
  }

  /**
   * A power iteration with HHᵀ − αI, where α is half the square of the last Ritz value. Among level
   * singular values, such as those of noise, it converges twice as fast for the same products.
   */
  private Projection<T> iterateShifted(Projection<T> last, int width) {
    Decompositions.Svd svd = last.svd();
    double shift = Math.pow(svd.values()[width - 1], 2) / 2;
    double[] factors = Arrays.stream(svd.values(), 0, width).map(value -> shift / value).toArray();
    T image = operator.times(last.rightBasis().times(svd.v().columnRange(0, width)));
    return advance(
        last, image.minus(last.basis(), svd.u().columnRange(0, width).scaleColumns(factors)));
  }

  private Projection<T> advance(Projection<T> last, T image) {
    operator.announce("Power iteration %d".formatted(++iterations));
    T basis = image.qr().q();
    last.close();
    return Algorithm2.project(operator, basis);
  }

  /** Iterates on {@code width} directions until the first {@code rank} values settle. */
  public Projection<T> converge(Projection<T> first, int rank, int width) {
    Projection<T> current = first;
    for (int i = 0; i < MAX_ITERATIONS; i++) {
      if (isExact(current)) {
        return current;
      }
      double[] before = current.values();
      boolean level = before[width - 1] > Math.max(before[rank - 1] / 2, ROUNDING * before[0]);
      current = level ? iterateShifted(current, width) : iterate(current, width);
      if (settled(before, current.values(), rank)) {
        return current;
      }
    }
    converged = false;
    return current;
  }

  /** Whether the basis holds the whole range, so that iterating changes nothing. */
  public boolean isExact(Projection<T> projection) {
    double[] values = projection.values();
    return values.length == maxWidth() || values[values.length - 1] <= 0.1 * ROUNDING * values[0];
  }

  /** Adds a block to the basis: the dominant directions of H that the basis lacks. */
  public Growth<T> grow(Projection<T> last, int extra) {
    operator.announce("Growing the basis to %d columns".formatted(last.width() + extra));
    Tall.Factors<T> wider =
        extend(
            last.basis(),
            operator.sample(sketch, last.width(), last.width() + extra),
            BLOCK_ITERATIONS);
    double residual = ESTIMATE_MARGIN * trailingNorm(wider, extra);
    last.close();
    return new Growth<>(Algorithm2.project(operator, wider.q()), residual);
  }

  /** ‖(I − PPᵀ)H‖, from below and to about a percent. It keeps the projection. */
  public double residual(Projection<T> projection) {
    int probes = Math.min(16, maxWidth() - projection.width());
    if (probes == 0) {
      return 0;
    }
    operator.announce("Measuring the residual");
    Sketch fresh = new GaussianSketch(operator.width(), ~0L);
    Tall.Factors<T> wider = extend(projection.basis(), operator.sample(fresh, 0, probes), 12);
    wider.q().close();
    return trailingNorm(wider, probes);
  }

  /** The QR of [P, Y], after power iterations on Y in the complement of P. */
  private Tall.Factors<T> extend(T basis, T sample, int steps) {
    int kept = basis.columns();
    int width = kept + sample.columns();
    Matrix newColumns = Matrix.identity(width).columnRange(kept, width);
    Tall.Factors<T> wider = basis.join(sample).qr();
    for (int i = 0; i < steps; i++) {
      try (T left = wider.q();
          T right =
              operator.transposeTimes(left.times(newColumns)).top(operator.width()).qr().q()) {
        wider = basis.join(operator.times(right)).qr();
      }
    }
    return wider;
  }

  private static double trailingNorm(Tall.Factors<?> qr, int size) {
    int kept = qr.r().columns() - size;
    return Decompositions.norm2(qr.r().block(kept, kept, size, size));
  }

  private static boolean settled(double[] before, double[] after, int rank) {
    for (int i = 0; i < rank && after[i] > 10 * ROUNDING * after[0]; i++) {
      if (Math.abs(after[i] - before[i]) > SETTLED * after[i]) {
        return false;
      }
    }
    return true;
  }
}
