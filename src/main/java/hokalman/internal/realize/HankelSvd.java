package hokalman.internal.realize;

import hokalman.internal.hankel.HankelShape;
import hokalman.internal.linalg.Lapack;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.lowrank.Projection;
import hokalman.internal.lowrank.RangeFinder;
import hokalman.internal.lowrank.Tall;
import hokalman.internal.model.StateSpace;
import java.util.Arrays;
import java.util.List;

/**
 * All that Ho-Kalman needs of H⁻ ≈ U·Σ·Vᵀ. It gives the model of every order up to its width.
 *
 * @param values the diagonal of Σ
 * @param firstLeft the first block row of U
 * @param firstRight the first block row of V
 * @param shifted UᵀH⁺V
 */
@SuppressWarnings("ArrayRecordComponent")
public record HankelSvd(double[] values, Matrix firstLeft, Matrix firstRight, Matrix shifted) {

  /** Reads it off a projection. PᵀH⁺ is a shift of PᵀH, so H is not multiplied again. */
  static <T extends Tall<T>> HankelSvd of(Projection<T> projection, HankelShape shape) {
    Lapack.Svd small = projection.svd();
    Matrix shifted =
        projection.image().shiftedTransposeTimes(shape.inputs(), projection.rightBasis());
    return new HankelSvd(
            small.values(),
            projection.basis().head(shape.outputs()).times(small.u()),
            projection.rightBasis().head(shape.inputs()).times(small.v()),
            small.u().transposeTimes(shifted).times(small.v()))
        .withFixedSigns();
  }

  /** How many singular values stand above rounding error. */
  public int rank() {
    return (int) Arrays.stream(values).filter(s -> s > RangeFinder.ROUNDING * values[0]).count();
  }

  /**
   * The balanced model: O = U·Σ^½ starts with C, Q = Σ^½·Vᵀ with B, and A = O⁺·H⁺·Q⁺. States beyond
   * the {@link #rank} would be made of rounding error, so they are left at zero.
   */
  public StateSpace model(int order, Matrix d) {
    int live = Math.min(order, rank());
    double[] root = Arrays.stream(values).map(Math::sqrt).toArray();
    return new StateSpace(
        Matrix.of(
            order,
            order,
            (i, j) -> i < live && j < live ? shifted.get(i, j) / root[i] / root[j] : 0),
        Matrix.of(order, d.columns(), (i, j) -> i < live ? root[i] * firstRight.get(j, i) : 0),
        Matrix.of(d.rows(), order, (i, j) -> j < live ? firstLeft.get(i, j) * root[j] : 0),
        d.copy());
  }

  /** The decomposition of {@code factor} times the matrix. */
  HankelSvd times(double factor) {
    return new HankelSvd(
        Arrays.stream(values).map(s -> s * factor).toArray(),
        firstLeft,
        firstRight,
        shifted.times(factor));
  }

  /**
   * Each pair of singular vectors is free up to a sign. A sum with unequal weights fixes it, and
   * unlike the largest entry has no ties for rounding to break.
   */
  HankelSvd withFixedSigns() {
    Matrix both = Matrix.stack(List.of(firstLeft, firstRight));
    Matrix weights = Matrix.of(both.rows(), 1, (i, j) -> 1 / (Math.PI + i));
    double[] signs =
        Arrays.stream(both.transposeTimes(weights).toArray())
            .map(sum -> sum < 0 ? -1 : 1)
            .toArray();
    return new HankelSvd(
        values,
        firstLeft.scaleColumns(signs),
        firstRight.scaleColumns(signs),
        shifted.scaleRows(signs).scaleColumns(signs));
  }
}
