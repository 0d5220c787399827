package hokalman.internal.refine;

import hokalman.internal.hankel.MarkovShards;
import hokalman.internal.hankel.Misfit;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Markov;
import hokalman.internal.model.Modal;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import hokalman.internal.realize.Algorithm1;
import hokalman.internal.realize.Decomposition;
import hokalman.internal.realize.NoiseFloor;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.realize.Realizer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Ho-Kalman's model, stabilized and refined as the options ask. A refined model is in real modal
 * form.
 *
 * <p>A least-squares fit always lowers the error on the data, if only by fitting noise, and for
 * states under the noise floor that makes the model worse. So as many states as lie under it, the
 * weakest, stay as they are.
 */
public final class Refinement {
  /**
   * A response decays if the norm of its last quarter is below this fraction of its largest
   * quarter's. A smaller fall may be noise.
   */
  private static final double DECAYED = 0.9;

  /** A growing pole is real if mirroring it would double the squared error. */
  private static final double REAL_GROWTH = Math.sqrt(2);

  /** Normal equations lose half the digits, so they cannot improve on this relative error. */
  private static final double EXACT = 1e-7;

  private final Decomposition decomposition;
  private final RealizeOptions options;
  private final double unit;
  private final MarkovShards scaled;
  private final StateSpace start;
  private @Nullable List<Modal.Mode> modes;
  private @Nullable Misfit misfit;

  /** A model, and its relative error. */
  private record Scored(StateSpace system, double error) {}

  Refinement(Decomposition decomposition, int order, MarkovShards markov, RealizeOptions options) {
    this.decomposition = decomposition;
    this.options = options;
    this.unit = Realizer.unit(decomposition.svd().values()[0]);
    this.scaled = markov.times(1 / unit);
    Matrix d =
        options.zeroFeedthrough()
            ? Matrix.zeros(markov.outputs(), markov.inputs())
            : scaled.feedthrough();
    this.start = Algorithm1.model(decomposition.svd().times(1 / unit), order, d);
  }

  /**
   * The model of this order, which is at most the decomposition's width, made in the calling
   * thread.
   */
  public static StateSpace model(
      Decomposition decomposition,
      int order,
      Markov markov,
      RealizeOptions options,
      Warnings warnings) {
    return new Refinement(decomposition, order, MarkovShards.of(markov), options).asAsked(warnings);
  }

  /** The model of the chosen order, with the decomposition's warnings. */
  public static StateSpace model(
      Decomposition decomposition, Markov markov, RealizeOptions options, Warnings warnings) {
    decomposition.warn(warnings);
    return model(decomposition, decomposition.choice().order(), markov, options, warnings);
  }

  /**
   * The model of a given response, with no records to check it on. With refinement, a response that
   * decays gets a stable model.
   */
  StateSpace ofResponse(Warnings warnings) {
    return options.refine() && !options.stabilize()
        ? stableIfDecaying(warnings)
        : asAsked(warnings);
  }

  /** The norm of what Ho-Kalman's own model misses. */
  double startError() {
    return unit * misfit().errors().norm();
  }

  private StateSpace asAsked(Warnings warnings) {
    double radius = options.stabilize() ? radius() : 0;
    if (radius < 1) {
      return inOwnUnits(options.refine() ? refined().system : start);
    }
    warnOfMirroring(radius, warnings);
    return inOwnUnits(stabilized().system);
  }

  private StateSpace stableIfDecaying(Warnings warnings) {
    double radius = radius();
    if (radius >= 1 && decays(scaled.norms())) {
      Scored stable = stabilized();
      if (!(stable.error > REAL_GROWTH * misfit().total())) {
        warnings.add(
            Concern.NOTE,
            "The response decays, so poles with a radius of up to %.6g were taken for noise, and"
                + " moved into the unit circle.",
            radius);
        return inOwnUnits(stable.system);
      }
    }
    return inOwnUnits(refined().system);
  }

  private List<Modal.Mode> modes() {
    if (modes == null) {
      modes = Modal.of(start).modes();
    }
    return modes;
  }

  private Misfit misfit() {
    if (misfit == null) {
      misfit = Misfit.of(scaled, start);
    }
    return misfit;
  }

  private double radius() {
    return modes().stream().mapToDouble(mode -> mode.pole().abs()).max().orElse(0);
  }

  private static boolean decays(double[] norms) {
    int quarter = Math.max(1, (norms.length - 1) / 4);
    Matrix all = Matrix.wrap(norms.length, 1, norms);
    double[] levels =
        IntStream.iterate(norms.length, end -> end > quarter, end -> end - quarter)
            .mapToDouble(end -> all.rowRange(end - quarter, end).norm())
            .toArray();
    return levels[0]
        < DECAYED
            * Math.max(
                all.rowRange(1, 1 + quarter).norm(), Arrays.stream(levels).max().orElseThrow());
  }

  /** Repeated poles, such as a delay's, have no accurate modal form. Their model then stays. */
  private Scored refined() {
    Scored plain = new Scored(start, misfit().total());
    return plain.error < EXACT
        ? plain
        : descended(modes(), noise(misfit()))
            .filter(fitted -> fitted.error < plain.error)
            .orElse(plain);
  }

  private Scored stabilized() {
    List<Modal.Mode> mirrored = modes().stream().map(Stabilizer::mirrored).toList();
    // A growing pole's error is no measure of the noise, so that is taken after mirroring.
    Misfit rough = Misfit.of(scaled, system(mirrored));
    Optional<Scored> fitted = descended(mirrored, Math.min(noise(rough), noise(misfit())));
    if (fitted.filter(model -> model.error <= misfit().total()).isPresent()) {
      return fitted.get();
    }
    // The Schur form mirrors repeated poles too.
    StateSpace schur = Stabilizer.of(start);
    Scored unfitted = new Scored(schur, Misfit.of(scaled, schur).total());
    return fitted.filter(model -> model.error < unfitted.error).orElse(unfitted);
  }

  /**
   * A bound on the deviation of the noise. A model's own error decays with the response, and noise
   * does not, so the late error bounds it too.
   */
  private double noise(Misfit missed) {
    double deviation =
        Math.min(
                missed.errors().norm() / Math.sqrt(scaled.horizon()),
                missed.late() / Math.sqrt(scaled.horizon() - Misfit.lateStart(scaled.horizon())))
            / Math.sqrt((double) scaled.inputs() * scaled.outputs());
    return Double.isFinite(deviation) ? deviation : Double.MAX_VALUE;
  }

  private Optional<Scored> descended(List<Modal.Mode> from, double noise) {
    int above =
        NoiseFloor.countAbove(
            decomposition.svd().values(), unit * noise * decomposition.shape().whiteNoiseNorm(0));
    List<Modal.Mode> strongestFirst =
        from.stream()
            .sorted(Comparator.comparingDouble(mode -> -mode.norm(scaled.horizon())))
            .toList();
    int free = 0;
    for (int states = 0; free < from.size() && states < Math.max(1, above); free++) {
      states += strongestFirst.get(free).order();
    }
    List<Modal.Mode> fixed = strongestFirst.subList(free, from.size());
    MarkovShards rest = fixed.isEmpty() ? scaled : scaled.minus(system(fixed));
    return PoleDescent.fit(ModeSum.of(strongestFirst.subList(0, free)), rest, noise)
        .map(fitted -> system(Stream.concat(fitted.modes().stream(), fixed.stream()).toList()))
        .filter(StateSpace::isFinite)
        .map(system -> new Scored(system, Misfit.of(scaled, system).total()));
  }

  private StateSpace system(List<Modal.Mode> parts) {
    return StateSpace.parallel(parts.stream().map(Modal.Mode::system).toList(), start.d());
  }

  private StateSpace inOwnUnits(StateSpace system) {
    double root = Math.sqrt(unit);
    return new StateSpace(
        system.a(), system.b().times(root), system.c().times(root), system.d().times(unit));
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
