package hokalman.internal.identify;

import hokalman.internal.assess.ModeTable;
import hokalman.internal.identify.Timings.Phase;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Markov;
import hokalman.internal.model.Plant;
import hokalman.internal.problem.Warnings;
import hokalman.internal.realize.Decomposition;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.realize.Realizer;
import java.util.Optional;

/** From Markov parameters to a checked model. */
public final class Realization {
  private Realization() {}

  public static Outcome of(
      Markov markov,
      Channels channels,
      RealizeOptions options,
      Realizer realizer,
      Warnings warnings,
      Timings timings) {
    Decomposition decomposition =
        timings.time(Phase.REALIZE, () -> realizer.decompose(markov, options));
    Plant plant =
        timings.time(
            Phase.REALIZE,
            () -> Plant.of(Realizer.model(decomposition, markov, options, warnings), channels));
    Checks.finite(plant);
    Outcome outcome =
        timings.time(
            Phase.VALIDATE,
            () ->
                new Outcome(
                    plant,
                    markov,
                    Realizer.withNoiseFloor(decomposition, markov),
                    plant.system().markovError(markov),
                    plant.system().spectralRadius(),
                    new ModeTable(plant, decomposition, system -> system),
                    Optional.empty(),
                    Optional.empty()));
    Checks.outcome(outcome, warnings);
    return outcome;
  }
}
