package hokalman.internal.model;

import hokalman.internal.linalg.Householder;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Transition;
import java.util.List;

/**
 * The Gramian W = Σ Aᵗ·Q·Aᵗᵀ, by Smith's iteration, which doubles the number of terms in each step.
 */
public final class Gramian {
  private Gramian() {}

  /** The sum of the first {@code terms} terms. */
  public static Matrix finite(Matrix a, Matrix q, long terms) {
    return finite(a, q, terms, Matrix.zeros(q.rows(), q.columns()));
  }

  /** The same for Q = B·Bᵀ. The sums stay factors while those are narrow, which halves the work. */
  public static Matrix driven(Matrix a, Matrix b, long terms) {
    Matrix tail = Matrix.zeros(b.rows(), 0);
    Matrix block = b;
    Matrix power = a;
    long left = terms;
    for (; left > 1 && 2 * block.columns() <= a.rows(); left >>= 1) {
      if ((left & 1) == 1) {
        tail = Matrix.join(List.of(block, power.times(tail)));
      }
      block = Matrix.join(List.of(block, power.times(block)));
      power = power.power(2);
    }
    return finite(power, block.timesTranspose(block), left, tail.timesTranspose(tail));
  }

  /** The sum of the first terms, plus {@code tail} advanced past them. */
  private static Matrix finite(Matrix a, Matrix q, long terms, Matrix tail) {
    Matrix sum = tail;
    Matrix block = q;
    Matrix power = a;
    for (long left = terms; left > 0; left >>= 1) {
      if ((left & 1) == 1) {
        sum = followedBy(block, power, sum);
      }
      if (left > 1) {
        block = followedBy(block, power, block);
        power = power.power(2);
      }
    }
    return sum;
  }

  /**
   * A factor F of the infinite sum, W = FᵀF, for Q = B·Bᵀ and a stable A. Working with the factor
   * keeps the accuracy of a small difference between two systems.
   */
  public static Matrix factor(Matrix a, Matrix b) {
    Matrix factor = b.transpose();
    Matrix power = a;
    for (int doubling = 0; doubling < 64 && power.norm() > 1e-17; doubling++) {
      factor = Householder.of(Matrix.stack(List.of(factor, factor.timesTranspose(power)))).r();
      power = power.power(2);
    }
    return factor;
  }

  /** {@code rest} is symmetric. */
  private static Matrix followedBy(Matrix first, Matrix power, Matrix rest) {
    Transition advance = new Transition(power);
    return first.plus(advance.times(advance.times(rest).transpose()));
  }
}
