package hokalman.internal.ambient;

import hokalman.internal.assess.Drift;
import hokalman.internal.assess.Gate;
import hokalman.internal.assess.Verdict;
import hokalman.internal.model.Figures;
import hokalman.internal.model.FrequencyBand;
import hokalman.internal.model.Plant;
import hokalman.internal.problem.Warning;
import hokalman.internal.problem.Wording;
import hokalman.internal.realize.Decomposition;
import java.util.List;
import java.util.NavigableMap;

/**
 * All that a job without inputs found.
 *
 * @param figures the physical modes and the tones, in the order of their pairs of states
 * @param drifts one for each baseline
 */
public record AmbientResult(
    Plant plant,
    Figures figures,
    NoiseModel noise,
    Analysis analysis,
    Verdict verdict,
    List<Gate> gates,
    List<Drift> drifts,
    List<Warning> warnings) {
  /** What the standard errors come from. */
  public static final String ERRORS_FROM = "a jackknife over blocks of the records";

  /**
   * How the modes were sought.
   *
   * @param step the sample time of the correlations
   * @param duration of the records, in the unit of the step
   * @param diagram the frequencies of the resonances in the band at each order that was tried
   */
  public record Analysis(
      FrequencyBand band,
      double step,
      double duration,
      int blocks,
      Decomposition decomposition,
      NavigableMap<Integer, List<Double>> diagram) {}

  public List<String> warningsIn(Wording wording) {
    return warnings.stream().map(warning -> warning.phrase().in(wording)).toList();
  }
}
