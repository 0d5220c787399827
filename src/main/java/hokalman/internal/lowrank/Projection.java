package hokalman.internal.lowrank;

import hokalman.internal.linalg.Decompositions;

/**
 * A matrix A projected on an orthonormal basis P, as PᵀA = RᵀQᵀ. With Rᵀ = W·Σ·Sᵀ, that gives A ≈
 * (P·W)·Σ·(Q·S)ᵀ.
 *
 * @param <T> holds the tall factors
 * @param basis P
 * @param image AᵀP, as {@link Operator#transposeTimes} returned it
 * @param rightBasis Q
 * @param svd W, Σ and S
 */
public record Projection<T extends Tall<T>>(T basis, T image, T rightBasis, Decompositions.Svd svd)
    implements AutoCloseable {
  public int width() {
    return basis.columns();
  }

  /** The Ritz values: each at most the singular value of A that it approximates. */
  public double[] values() {
    return svd.values();
  }

  /** A basis of the leading {@code width} right singular vectors. */
  T leadingRight(int width) {
    return width < width() ? rightBasis.times(svd.v().columnRange(0, width)) : rightBasis;
  }

  @Override
  public void close() {
    image.close();
    basis.close();
    rightBasis.close();
  }
}
