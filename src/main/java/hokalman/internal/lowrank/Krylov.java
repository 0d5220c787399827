package hokalman.internal.lowrank;

import hokalman.internal.linalg.Cholesky;
import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Precision;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The block Krylov space of K = A·Aᵀ: a basis V of KΩ, K²Ω, K³Ω, …, and its Ritz vectors, which
 * stand in for the P of {@link Algorithm2}.
 *
 * <p>See Musco and Musco, "Randomized block Krylov methods" (2015). It keeps every block where
 * subspace iteration keeps the last, and so needs far fewer products where the singular values are
 * level. Blocks narrower than the rank need fewer still.
 *
 * <p>Each block is projected off the earlier ones once, and gets a TSQR. That leaves V only nearly
 * orthonormal, so VᵀV is measured and allowed for, in the job that measures VᵀKV. A second
 * projection takes two more jobs, so it is made only where single precision needs it.
 *
 * <p>K has the square of A's condition number. Yet the early blocks take up the strong directions,
 * and a product with a later one errs only as one with A does. So the basis is good down to {@link
 * Precision#SINGLE_REACH} of the largest value even with products in single precision.
 *
 * @param <T> holds the tall factors
 */
public final class Krylov<T extends Tall<T>> implements AutoCloseable {
  /** A column with less than this of its squared length outside the earlier ones is not new. */
  private static final double INDEPENDENT = 1e-4;

  /** A skew of the basis changes Ritz values by as small a fraction. */
  private static final double NEGLIGIBLE_SKEW = 1e-10;

  /** If less of a column is new, single precision skews it towards the basis by over 1e-4. */
  private static final double CANCELLED = 1e-3;

  private final Symmetric<T> operator;
  private final Precision precision;
  private final List<T> owned = new ArrayList<>();
  private @Nullable T basis;

  /** K times the newest block. */
  private T image;

  /** The upper triangle of VᵀKV. */
  private Matrix projected = Matrix.zeros(0, 0);

  /** That of VᵀV, and how far that is from the identity at most. */
  private @Nullable Cholesky metric = Cholesky.of(projected).orElseThrow();

  private double skew;
  private Decompositions.@Nullable SymmetricEigen ritz;
  private int steps;

  public Krylov(Symmetric<T> operator, Sketch sketch, int block, Precision precision) {
    this.operator = operator;
    this.precision = precision;
    operator.announce("Sketching the Hankel matrix with %d columns".formatted(block));
    image = operator.squareSample(sketch, block, precision);
  }

  public int size() {
    return projected.rows();
  }

  /** The size after the next step, unless that must restart. */
  public int nextSize() {
    return Math.min(operator.size(), size() + image.columns());
  }

  /** The products with K after the sketch's. */
  public int steps() {
    return steps;
  }

  /**
   * Adds a block. False if it has nothing new, because K's range is used up; the space is then
   * spoilt.
   *
   * @param most the widest basis; one that would pass it first shrinks to its best two thirds
   */
  public boolean step(int most) {
    try (T fresh = nextBlock()) {
      image.close();
      int width = fresh.columns();
      List<T> spent =
          size() + width > most ? restart(Math.min(2 * most / 3, most - width)) : List.of();
      operator.announce("Power iteration %d".formatted(++steps));
      T block = own(fresh.rounded(precision).keep());
      basis = basis == null ? block : own(basis.join(block).hold());
      image = operator.squareTimes(block, precision).hold();
      Matrix products = basis.transposeTimes(block.join(image));
      spent.forEach(Tall::close);
      Matrix overlaps = products.columnRange(0, width);
      skew += overlaps.rowRange(0, size()).norm();
      metric =
          metric()
              .bordered(overlaps)
              .filter(found -> found.smallestPivot() > INDEPENDENT)
              .orElse(null);
      projected = bordered(projected, products.columnRange(width, 2 * width));
    }
    ritz = null;
    return metric != null;
  }

  /** The square roots of the Ritz values, descending. Each is at most A's singular value. */
  public double[] values() {
    return roots(
        ritz != null ? ritz.values() : Decompositions.symmetricEigenvalues(inOrthonormalBasis()));
  }

  /** The leading Ritz vectors, which are orthonormal. Good until the next step. */
  public T vectors(int count) {
    if (ritz == null) {
      ritz = Decompositions.symmetricEigen(inOrthonormalBasis());
    }
    return Objects.requireNonNull(basis)
        .times(metric().solveFactor(leading(ritz.vectors(), count)));
  }

  /** The square roots of ascending eigenvalues, descending. */
  public static double[] roots(double[] ascending) {
    double[] roots = new double[ascending.length];
    Arrays.setAll(roots, i -> Math.sqrt(Math.max(0, ascending[roots.length - 1 - i])));
    return roots;
  }

  /** The eigenvectors of the {@code count} largest eigenvalues, the largest first. */
  public static Matrix leading(Matrix ascending, int count) {
    return Matrix.join(
        IntStream.range(0, count)
            .map(j -> ascending.columns() - j)
            .mapToObj(j -> ascending.columnRange(j - 1, j))
            .toList());
  }

  @Override
  public void close() {
    image.close();
    owned.forEach(Tall::close);
  }

  /**
   * An orthonormal basis of what is new in the image. A projection leaves rounding errors of the
   * image's size along the basis, so where little is new, it is repeated (Daniel, Gragg, Kaufman
   * and Stewart, 1976).
   */
  private T nextBlock() {
    Tall.Factors<T> once = outside().qr();
    if (basis == null || precision != Precision.SINGLE || !hasCancelled(once.r())) {
      return once.q();
    }
    try (T q = once.q()) {
      return q.minus(basis, metric().solve(basis.transposeTimes(q))).qr().q();
    }
  }

  /** Whether a column of the image was far longer than its new part, which is R's diagonal. */
  private boolean hasCancelled(Matrix r) {
    int first = size() - image.columns();
    return IntStream.range(0, r.columns())
        .anyMatch(
            j ->
                Math.abs(r.get(j, j))
                    < CANCELLED * projected.columnRange(first + j, first + j + 1).norm());
  }

  /** The part of the image outside the basis, with no more columns than there is room for. */
  private T outside() {
    if (basis == null) {
      return image;
    }
    int width = image.columns();
    T outside = image.minus(basis, metric().solve(projected.columnRange(size() - width, size())));
    int room = operator.size() - size();
    return room < width ? outside.times(Matrix.identity(width).columnRange(0, room)) : outside;
  }

  /**
   * A thick restart: the next block is orthogonal to the Ritz vectors as it was to the basis.
   *
   * @return what to close once the new basis has been read
   */
  private List<T> restart(int kept) {
    T vectors = vectors(kept).keep();
    double[] values = values();
    List<T> spent = List.copyOf(owned);
    owned.clear();
    basis = own(vectors);
    metric = Cholesky.of(Matrix.identity(kept)).orElseThrow();
    skew = 0;
    projected = Matrix.of(kept, kept, (i, j) -> i == j ? values[i] * values[i] : 0);
    return spent;
  }

  private T own(T storage) {
    owned.add(storage);
    return storage;
  }

  private Matrix inOrthonormalBasis() {
    return skew < NEGLIGIBLE_SKEW ? projected : metric().whiten(projected);
  }

  private Cholesky metric() {
    return Objects.requireNonNull(metric);
  }

  private static Matrix bordered(Matrix upper, Matrix columns) {
    Matrix wider = Matrix.zeros(columns.rows(), columns.rows());
    wider.block(0, 0, upper.rows(), upper.rows()).assign(upper);
    wider.columnRange(upper.rows(), columns.rows()).assign(columns);
    return wider;
  }
}
