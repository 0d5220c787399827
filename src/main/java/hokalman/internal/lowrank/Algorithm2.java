package hokalman.internal.lowrank;

import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;

/**
 * Algorithm 2 of Wang and Anderson, "Large-Scale System Identification Using a Randomized SVD": A ≈
 * U·S·Vᵀ from a random sketch. The numbers are those of the paper's lines.
 *
 * <p>The tall factors stay wherever the operator keeps them. Line 8, which cuts the k + l columns
 * to k, is left to the caller, so that one decomposition serves every rank up to its width.
 */
public final class Algorithm2 {
  private Algorithm2() {}

  /** Lines 3 to 6, for {@code width} = k + l. Two products with A. */
  public static <T extends Tall<T>> Projection<T> of(Operator<T> a, Sketch omega, int width) {
    a.announce("Sketching the Hankel matrix with %d columns".formatted(width));
    T sample = a.sample(omega, 0, width); // 3: Ω is drawn where A·Ω needs it
    T p = sample.qr().q(); // 4: P = orth(A·Ω)
    return project(a, p);
  }

  /**
   * Lines 5 and 6, for any orthonormal P: that of line 4, or one that iterations improved. The
   * result owns P.
   */
  public static <T extends Tall<T>> Projection<T> project(Operator<T> a, T p) {
    T m = a.transposeTimes(p).hold(); // 5: M = PᵀA, held as its transpose
    Tall.Factors<T> qr = m.top(a.width()).qr(); // 6: M = RᵀQᵀ, and only R is on the driver
    return new Projection<>(p, m, qr.q(), Decompositions.svd(qr.r().transpose()));
  }

  /** Line 7: the first rows of U, which is P times M's left singular vectors. */
  public static Matrix left(Projection<?> m, int rows) {
    return m.basis().head(rows).times(m.svd().u());
  }

  /** The first rows of V. */
  public static Matrix right(Projection<?> m, int rows) {
    return m.rightBasis().head(rows).times(m.svd().v());
  }
}
