package hokalman.internal.model;

import hokalman.internal.linalg.Matrix;
import java.io.Serializable;

/**
 * What a lasting change of each input does to each output. All are outputs × inputs.
 *
 * @param values the steady-state gains; infinite where a pair integrates
 * @param rates what such a pair's output rises by in a unit of time, and 0 for the others
 * @param errors the standard errors of the gains, or of the rates; NaN if unknown
 * @param deadTimes in units of time; NaN where a pair has no effect, or none was sought
 */
public record Gains(Matrix values, Matrix rates, Matrix errors, Matrix deadTimes)
    implements Serializable {
  public static Gains of(Dynamics dynamics, Matrix errors, double dt) {
    Matrix rates = dynamics.rates();
    return new Gains(
        dynamics.gains(),
        rates.times(1 / dt),
        Matrix.of(
            rates.rows(),
            rates.columns(),
            (i, j) -> errors.get(i, j) / (rates.get(i, j) == 0 ? 1 : dt)),
        dynamics.deadTimes().times(dt));
  }

  public boolean integrates(int output, int input) {
    return Math.abs(rates.get(output, input)) > 0;
  }

  /** The gain, or the rate of a pair that integrates. */
  public double size(int output, int input) {
    return (integrates(output, input) ? rates : values).get(output, input);
  }

  /** Whether the model gives a pair no effect at all. */
  public boolean isIdle(int output, int input) {
    return values.get(output, input) == 0 && Double.isNaN(deadTimes.get(output, input));
  }

  /** These gains with unknown dead times, for a model whose dead times were not sought. */
  public Gains withoutDeadTimes() {
    return new Gains(values, rates, errors, deadTimes.times(Double.NaN));
  }

  /** Those of a reduced model. The dead times stay, and each error grows by the gain's change. */
  public Gains approximatedBy(Dynamics reduced, double dt) {
    Gains own = of(reduced, errors, dt);
    return new Gains(
        own.values,
        own.rates,
        Matrix.of(
            values.rows(),
            values.columns(),
            (i, j) -> Math.hypot(errors.get(i, j), own.size(i, j) - size(i, j))),
        deadTimes);
  }
}
