package hokalman.internal.lowrank;

import hokalman.internal.linalg.Lapack;
import org.jspecify.annotations.Nullable;

/**
 * A matrix H projected on an orthonormal basis P, as PᵀH = RᵀQᵀ. The tall factors stay where they
 * are. Only R is on the driver, and its SVD, Rᵀ = W·Σ·Sᵀ, gives H ≈ (P·W)·Σ·(Q·S)ᵀ.
 *
 * @param <T> holds the tall factors
 */
public final class Projection<T extends Tall<T>> {
  private final T basis;
  private final T image;
  private final Tall.Factors<T> right;
  private Lapack.@Nullable Svd svd;

  public Projection(Operator<T> operator, T basis) {
    this.basis = basis;
    this.image = operator.transposeTimes(basis);
    this.right = image.top(operator.columns()).qr();
  }

  public int width() {
    return basis.columns();
  }

  /** P. */
  public T basis() {
    return basis;
  }

  /** HᵀP, as {@link Operator#transposeTimes} returned it. */
  public T image() {
    return image;
  }

  /** Q. */
  public T rightBasis() {
    return right.q();
  }

  /** W, Σ and S. */
  public Lapack.Svd svd() {
    if (svd == null) {
      svd = Lapack.svd(right.r().transpose());
    }
    return svd;
  }

  /** The Ritz values: each at most the singular value of H that it approximates. */
  public double[] values() {
    return svd().values();
  }

  /** A basis of the leading {@code width} right singular vectors. */
  T leadingRight(int width) {
    return width < width() ? right.q().times(svd().v().columnRange(0, width)) : right.q();
  }

  public void release() {
    basis.release();
    right.q().release();
  }
}
