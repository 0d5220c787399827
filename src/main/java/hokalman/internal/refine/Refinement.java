package hokalman.internal.refine;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Markov;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import hokalman.internal.realize.Algorithm1;
import hokalman.internal.realize.Decomposition;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.realize.Realizer;
import java.util.Arrays;

/** Ho-Kalman's model, stabilized and refitted to the Markov parameters as the options ask. */
public final class Refinement {
  private Refinement() {}

  /** The model of this order, which is at most the decomposition's width. */
  public static StateSpace model(
      Decomposition decomposition,
      int order,
      Markov markov,
      RealizeOptions options,
      Warnings warnings) {
    double unit = Realizer.unit(decomposition.svd().values()[0]);
    Matrix d =
        options.zeroFeedthrough() ? Matrix.zeros(markov.outputs(), markov.inputs()) : markov.at(0);
    StateSpace system = Algorithm1.model(decomposition.svd().times(1 / unit), order, d);
    boolean moved = options.stabilize() && system.spectralRadius() >= 1;
    if (moved) {
      warnOfMirroring(system.spectralRadius(), warnings);
      system = Stabilizer.of(system);
    }
    if (options.refine() || moved) {
      double perUnitNoise = unit * decomposition.shape().whiteNoiseNorm(0);
      double[] tolerableNoise =
          Arrays.stream(decomposition.svd().values(), 0, order)
              .map(value -> moved ? Double.POSITIVE_INFINITY : value / perUnitNoise)
              .toArray();
      system = MarkovRefit.of(system, markov.times(1 / unit), tolerableNoise);
    }
    double root = Math.sqrt(unit);
    return new StateSpace(system.a(), system.b().times(root), system.c().times(root), system.d());
  }

  /** The model of the order that was decided, with what is doubtful about it. */
  public static StateSpace model(
      Decomposition decomposition, Markov markov, RealizeOptions options, Warnings warnings) {
    decomposition.warn(warnings);
    return model(decomposition, decomposition.choice().order(), markov, options, warnings);
  }

  public static void warnOfMirroring(double radius, Warnings warnings) {
    warnings.add(
        Concern.STABILITY,
        "Poles with a radius of up to %.6g were moved into the unit circle, and the model refitted."
            + " If the system may really be unstable, give an %s without %s.",
        radius,
        Setting.ORDER,
        Setting.STABILIZE);
  }
}
