package hokalman.internal.refine;

import hokalman.internal.hankel.MarkovShards;
import hokalman.internal.hankel.Misfit;
import hokalman.internal.hankel.WholeMarkov;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Markov;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.Warnings;
import hokalman.internal.realize.Decomposition;
import hokalman.internal.realize.Order;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.realize.Realizer;

/**
 * The model of a response without dead times, and its warnings.
 *
 * <p>A response that has died out is zero after its end, and those zeros are data too. With them
 * the Hankel matrix has its full length, and twice the rank to give, and Ho-Kalman's model is the
 * balanced truncation. A response that still rings would be distorted, so the error decides.
 *
 * @param decomposition that of the response as it was given
 */
record Core(
    StateSpace system, MarkovShards markov, Decomposition decomposition, Warnings warnings) {
  static Core of(MarkovShards markov, Realizer realizer, RealizeOptions options) {
    Warnings warnings = new Warnings();
    Decomposition decomposition = realizer.decompose(markov, options);
    decomposition.warn(warnings);
    int order = decomposition.choice().order();
    Refinement chosen = new Refinement(decomposition, order, markov, options);
    if (options.refine()
        && options.allowsKrylov()
        && options.blockRows() == null
        && markov instanceof WholeMarkov
        && mayGainFromZeros(markov.norms(), chosen.startError())
        && !missesOnlyNoise(decomposition, markov)) {
      int horizon = 2 * markov.horizon() - 1;
      RealizeOptions same = options.with(next -> next.order = Order.of(order));
      if (realizer.fits(horizon, markov.outputs(), markov.inputs(), same)) {
        MarkovShards padded = padded(markov, horizon);
        Refinement full = new Refinement(realizer.decompose(padded, same), order, padded, same);
        chosen = full.startError() < chosen.startError() ? full : chosen;
      }
    }
    return new Core(chosen.ofResponse(warnings), markov, decomposition, warnings);
  }

  /** The root mean square of the error. */
  double rmsError() {
    return Misfit.of(markov, system).errors().norm()
        / Math.sqrt((double) markov.horizon() * markov.outputs() * markov.inputs());
  }

  /**
   * The two matrices give different models only if the response's second half, which lies beyond
   * the shorter one's first block row, is comparable with the error. And the zeros can be no better
   * than the response's last tenth is small.
   */
  private static boolean mayGainFromZeros(double[] norms, double error) {
    Matrix all = Matrix.wrap(norms.length, 1, norms);
    int end = norms.length;
    return all.rowRange(end / 2, end).norm() > error / 2
        && all.rowRange(end - (end + 9) / 10, end).norm() < error;
  }

  /**
   * Near the matrix's full rank, the singular values fall as if into noise though there is none.
   */
  private static boolean missesOnlyNoise(Decomposition decomposition, MarkovShards markov) {
    return 2 * decomposition.choice().order() <= decomposition.shape().maxOrder()
        && decomposition.noiseFloor(markov) > 0;
  }

  private static MarkovShards padded(MarkovShards markov, int horizon) {
    return markov.changed(
        horizon,
        shard -> {
          Markov own = shard.markov();
          Markov longer = Markov.zeros(horizon, own.outputs(), own.inputs());
          longer.range(0, own.horizon()).assign(own.blocks());
          return longer;
        });
  }
}
