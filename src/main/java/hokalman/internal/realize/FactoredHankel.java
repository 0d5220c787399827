package hokalman.internal.realize;

import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Gramian;
import hokalman.internal.model.Simulator;
import hokalman.internal.model.StateSpace;
import java.util.Arrays;
import java.util.List;

/**
 * The SVD of the Hankel matrix O·Q of a known system's own response, from the Gramians of its two
 * factors. Algorithm 1 then gives the balanced truncation over that horizon.
 */
public final class FactoredHankel {
  /** Beyond this growth, an unstable mode would hide the others in its rounding. */
  private static final double MOST_GROWTH = 1e3;

  private FactoredHankel() {}

  /**
   * The balanced truncation of a system to an order that is at most its own. A stable system is
   * frequency-weighted by the inputs that it was tested with (Enns, 1984), so that no states are
   * spent on frequencies that they lack.
   *
   * @param inputs the inputs of some rollouts; empty for white inputs
   * @param blocks the number of block rows and of block columns
   */
  public static StateSpace truncated(
      StateSpace system, int order, List<Matrix> inputs, long blocks) {
    double growth = Math.log(system.spectralRadius());
    long terms =
        Math.max(
            system.order(),
            growth > 0 ? Math.min(blocks, (long) (Math.log(MOST_GROWTH) / growth)) : blocks);
    Matrix controllability =
        root(
            (growth < 0 && !inputs.isEmpty())
                ? stateProducts(system, inputs)
                : Gramian.driven(system.a(), system.b(), terms));
    Matrix observability =
        root(Gramian.driven(system.a().transpose(), system.c().transpose(), terms));
    return Algorithm1.model(svd(system, controllability, observability), order, system.d());
  }

  /** From square roots R of the two Gramians R·Rᵀ. */
  public static HankelSvd svd(StateSpace system, Matrix controllability, Matrix observability) {
    Decompositions.Svd svd = Decompositions.svd(observability.transposeTimes(controllability));
    double[] inverse = Arrays.stream(svd.values()).map(s -> s > 0 ? 1 / s : 0).toArray();
    Matrix left = observability.times(svd.u());
    Matrix right = controllability.times(svd.v());
    return HankelSvd.of(
        svd.values(),
        system.c().times(right).scaleColumns(inverse),
        system.b().transposeTimes(left).scaleColumns(inverse),
        left.transposeTimes(system.a()).times(right));
  }

  private static Matrix stateProducts(StateSpace system, List<Matrix> inputs) {
    Simulator simulator = new Simulator(system);
    return inputs.stream()
        .map(u -> simulator.states(u, Matrix.zeros(system.order(), 1)))
        .map(x -> x.timesTranspose(x))
        .reduce(Matrix::plus)
        .orElseThrow();
  }

  private static Matrix root(Matrix gramian) {
    Decompositions.SymmetricEigen eigen = Decompositions.symmetricEigen(gramian);
    return eigen
        .vectors()
        .scaleColumns(
            Arrays.stream(eigen.values()).map(value -> Math.sqrt(Math.max(0, value))).toArray());
  }
}
