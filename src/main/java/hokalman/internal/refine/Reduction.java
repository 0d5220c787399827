package hokalman.internal.refine;

import hokalman.internal.hankel.MarkovShards;
import hokalman.internal.hankel.Misfit;
import hokalman.internal.hankel.WholeMarkov;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.FrequencyBand;
import hokalman.internal.model.Gramian;
import hokalman.internal.model.Modal;
import hokalman.internal.model.StableSplit;
import hokalman.internal.model.StateSpace;
import hokalman.internal.realize.Algorithm1;
import hokalman.internal.realize.FactoredHankel;
import hokalman.internal.realize.HankelSvd;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;

/**
 * Balanced truncation by the square-root method, over all frequencies or within a band (Gawronski
 * and Juang, 1990). Integrators and unstable poles stay as they are.
 */
public final class Reduction {
  /** The error is taken until the slowest pole has decayed by this factor. */
  private static final double DECAY = 1e-3;

  /** The most numbers in that response, and the most steps. */
  private static final int MOST_NUMBERS = 1 << 23;

  private static final int MOST_STEPS = 1 << 19;
  private static final int FEWEST_STEPS = 64;

  private final StableSplit parts;
  private final HankelSvd svd;
  private final int horizon;
  private final Function<StateSpace, Misfit> measure;

  /** From the balanced truncation to the model of its order. */
  private final UnaryOperator<StateSpace> improve;

  private Reduction(
      StableSplit parts,
      HankelSvd svd,
      int horizon,
      Function<StateSpace, Misfit> measure,
      UnaryOperator<StateSpace> improve) {
    this.parts = parts;
    this.svd = svd;
    this.horizon = horizon;
    this.measure = measure;
    this.improve = improve;
  }

  /** {@code band} is in cycles per sample. The system must have a stable part that responds. */
  public static Reduction of(StableSplit parts, FrequencyBand band) {
    StateSpace stable = parts.stable();
    List<Modal.Mode> modes = Modal.of(stable).modes();
    List<Complex> poles = modes.stream().map(Modal.Mode::pole).toList();
    int horizon = horizon(stable, poles);
    if (band.equals(FrequencyBand.ALL)) {
      MarkovShards response = WholeMarkov.onDriver(stable.markov(horizon));
      return new Reduction(
          parts,
          balance(stable, stable, side -> Gramian.factor(side.a(), side.b())),
          horizon,
          model -> Misfit.of(response, model),
          UnaryOperator.identity());
    }
    BandGrid grid = new BandGrid(parts.with(stable), poles, band);
    Function<StateSpace, Misfit> measure = model -> grid.misfit(parts.with(model));
    List<StateSpace> dominant = grid.ranked(modes);
    return new Reduction(
        parts,
        balance(stable, grid.levelled(stable), grid::factor),
        horizon,
        measure,
        balanced ->
            Stream.concat(Stream.of(balanced), leading(dominant, balanced).stream())
                .map(model -> grid.refitted(parts, model))
                .min(Comparator.comparingDouble(model -> measure.apply(model).total()))
                .orElseThrow());
  }

  /**
   * The first of these modes that make up another model's order, with its D. Where many resonances
   * stand about equally high, balanced truncation mixes them, and this keeps them exact.
   */
  private static Optional<StateSpace> leading(List<StateSpace> modes, StateSpace other) {
    List<StateSpace> kept = new ArrayList<>();
    int left = other.order();
    for (StateSpace mode : modes) {
      if (mode.order() <= left) {
        kept.add(mode);
        left -= mode.order();
      }
    }
    return left > 0
        ? Optional.empty()
        : Optional.of(StateSpace.parallel(kept, other.d())).filter(StateSpace::isFinite);
  }

  /** The Hankel singular values of the stable part, and its balanced form. */
  public HankelSvd svd() {
    return svd;
  }

  /** The length of the impulse response that {@link #misfit} compares, if there is no band. */
  public int horizon() {
    return horizon;
  }

  /** The model with this many states in all. */
  public StateSpace model(int order) {
    return parts.with(truncated(order));
  }

  /** The error of that model: in the band and relative to the level, or else of its stable part. */
  public Misfit misfit(int order) {
    return measure.apply(truncated(order));
  }

  /**
   * An order whose error meets a tolerance, where one state fewer would not. The error falls with
   * the order nearly always, so bisection finds it.
   */
  public int meeting(double tolerance) {
    int fails = parts.lasting().order();
    int meets = fails + svd.rank();
    while (meets - fails > 1) {
      int middle = (fails + meets) / 2;
      boolean enough = misfit(middle).total() <= tolerance;
      fails = enough ? fails : middle;
      meets = enough ? middle : meets;
    }
    return meets;
  }

  /** Within a band, truncation can push a pole that lies far below it over the unit circle. */
  private StateSpace truncated(int order) {
    return improve.apply(
        Stabilizer.of(Algorithm1.model(svd, order - parts.lasting().order(), parts.stable().d())));
  }

  /** The Gramians are those of {@code weighted}, which has the system's states. */
  private static HankelSvd balance(
      StateSpace system, StateSpace weighted, Function<StateSpace, Matrix> factor) {
    List<Matrix> roots =
        Stream.of(weighted, weighted.dual())
            .parallel()
            .map(factor)
            .map(
                part ->
                    Matrix.join(
                        List.of(
                            part.transpose(),
                            Matrix.zeros(system.order(), system.order() - part.rows()))))
            .toList();
    return FactoredHankel.svd(system, roots.get(0), roots.get(1));
  }

  private static int horizon(StateSpace system, List<Complex> poles) {
    double radius = poles.stream().mapToDouble(Complex::abs).max().orElseThrow();
    double needed = system.order() + Math.log(DECAY) / Math.log(radius);
    double most = Math.min(MOST_STEPS, (double) MOST_NUMBERS / system.inputs() / system.outputs());
    return (int) Math.max(FEWEST_STEPS, Math.min(needed, most));
  }
}
