package hokalman.internal.model;

import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import java.io.Serializable;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A system whose dead times are kept apart from its states, so that they add no cost to computing
 * its poles and gains.
 */
public record Dynamics(StateSpace core, Delays delays) implements Serializable {
  /** A pole this near to 1 is an integrator's: no record is long enough to tell it from one. */
  static final double INTEGRATOR = 1e-12;

  /** The fraction of an impulse response's energy that remains when it has settled. */
  private static final double UNSETTLED = 0.01;

  public static Dynamics of(StateSpace system) {
    return new Dynamics(system, Delays.none(system.outputs(), system.inputs()));
  }

  public Markov markov(int horizon) {
    return delays.applyTo(core.markov(horizon));
  }

  /** The steady-state gains: infinite where a pair integrates, with the sign of its rate. */
  public Matrix gains() {
    Matrix rates = rates();
    Matrix gains = core.c().times(steadyStates()).plus(core.d());
    return Matrix.of(
        gains.rows(),
        gains.columns(),
        (i, j) ->
            rates.get(i, j) == 0 ? gains.get(i, j) : rates.get(i, j) * Double.POSITIVE_INFINITY);
  }

  /**
   * (I − A)⁻¹·B, with 1 on the diagonal in place of an integrator's 0. NaN if that is still
   * singular.
   */
  Matrix steadyStates() {
    Matrix leaky = Matrix.identity(core.order()).minus(core.a());
    for (int k = 0; k < core.order(); k++) {
      leaky.add(k, k, integrates(k) ? 1 : 0);
    }
    return Decompositions.solve(leaky, core.b())
        .orElseGet(() -> Matrix.of(core.order(), core.inputs(), (k, j) -> Double.NaN));
  }

  /** The final slope of each step response, per sample. It is 0 unless the pair integrates. */
  public Matrix rates() {
    Matrix rates =
        core.c()
            .scaleColumns(
                IntStream.range(0, core.order()).mapToDouble(k -> integrates(k) ? 1 : 0).toArray())
            .times(core.b());
    // A change of basis leaves rounding error where a rate was 0.
    return Matrix.of(
        rates.rows(),
        rates.columns(),
        (i, j) ->
            rates.get(i, j) != 0
                    && Math.abs(rates.get(i, j))
                        < 100
                            * Decompositions.EPSILON
                            * core.c().rowRange(i, i + 1).norm()
                            * core.b().columnRange(j, j + 1).norm()
                ? 0
                : rates.get(i, j));
  }

  /**
   * The dead times in samples; NaN for a pair that has no effect. A direct term after a delay means
   * that the response starts within the sample before, so it takes the fraction D / CB off the
   * delay.
   */
  public Matrix deadTimes() {
    Matrix next = core.c().times(core.b());
    Matrix gains = gains();
    return Matrix.of(
        core.outputs(),
        core.inputs(),
        (i, j) -> {
          double direct = core.d().get(i, j);
          if (direct == 0) {
            return next.get(i, j) == 0 && gains.get(i, j) == 0 ? Double.NaN : delays.of(i, j);
          }
          return Math.max(0, delays.of(i, j) - Math.min(1, Math.abs(direct / next.get(i, j))));
        });
  }

  /** The response to a unit step, without the delays, at every so many samples. */
  public Markov steps(int every, int count) {
    int n = core.order();
    int m = core.inputs();
    Matrix held = Matrix.identity(n + m);
    held.rowRange(0, n).assign(Matrix.join(List.of(core.a(), core.b())));
    Matrix advance = held.power(every);
    Matrix readout = Matrix.join(List.of(core.c(), core.d()));
    Markov steps = Markov.zeros(count, core.outputs(), m);
    Matrix state = Matrix.identity(n + m).columnRange(n, n + m);
    for (int k = 0; k < count; k++, state = advance.times(state)) {
      steps.at(k).assign(readout.times(state));
    }
    return steps;
  }

  /** The number of samples until the impulse response has settled, and at most {@code most}. */
  public int settling(int most) {
    IntToDoubleFunction energy = energy(most);
    double all = energy.applyAsDouble(most);
    int samples = 1;
    while (samples < most && !(energy.applyAsDouble(samples) >= (1 - UNSETTLED) * all)) {
      samples += samples / 2 + 1;
    }
    return Math.min(most, samples + delays.longest());
  }

  /**
   * The impulse response's energy in its first samples after D, as a function of their number, up
   * to {@code most}.
   */
  private IntToDoubleFunction energy(int most) {
    // A Gramian takes dozens of products of A's size, so it is cheaper to sum a short response
    // directly.
    if ((double) most * core.outputs() * core.inputs() <= 20.0 * core.order() * core.order()) {
      Markov response = core.markov(most + 1);
      return samples -> Math.pow(response.range(1, samples + 1).norm(), 2);
    }
    Matrix drive = core.b().timesTranspose(core.b());
    Matrix readout = core.c().transposeTimes(core.c());
    return samples -> Gramian.finite(core.a(), drive, samples).dot(readout);
  }

  /**
   * Whether a state is an integrator that is not coupled to any other, which is how the search
   * builds them.
   */
  private boolean integrates(int state) {
    Matrix a = core.a();
    return Math.abs(a.get(state, state) - 1) < INTEGRATOR
        && IntStream.range(0, a.rows())
            .allMatch(k -> k == state || (a.get(k, state) == 0 && a.get(state, k) == 0));
  }

  /** Whether an input acts on an output within its own sample. */
  public boolean hasFeedthrough() {
    return markov(1).blocks().maxAbs() > 0;
  }
}
