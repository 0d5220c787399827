package hokalman.internal.assess;

import java.util.List;

/**
 * How well a free simulation follows measured outputs.
 *
 * @param perOutput 100·(1 − ‖y − ŷ‖ / ‖y − mean y‖), and at least {@link #HOPELESS}
 */
public record Fit(List<Double> perOutput) {
  /** Stands for any worse fit, such as that of a simulation that overflows. */
  public static final double HOPELESS = -1e6;

  public double mean() {
    return perOutput.stream().mapToDouble(Double::doubleValue).average().orElseThrow();
  }

  public double worst() {
    return perOutput.get(worstOutput());
  }

  public int worstOutput() {
    return perOutput.indexOf(perOutput.stream().min(Double::compare).orElseThrow());
  }
}
