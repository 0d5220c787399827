package hokalman.internal.response;

import hokalman.internal.assess.Evidence;
import hokalman.internal.assess.ModeClassifier;
import hokalman.internal.assess.StabilizationDiagram;
import hokalman.internal.model.Dynamics;
import hokalman.internal.model.Figures;
import hokalman.internal.model.FrequencyBand;
import hokalman.internal.model.ModeKind;
import hokalman.internal.model.ModeRow;
import hokalman.internal.model.Plant;
import hokalman.internal.model.Pole;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * The larger model that a model was reduced from.
 *
 * @param order its number of states
 * @param lost its strong resonances, within the band, that the reduced model lacks
 */
public record ReductionEvidence(int order, List<Pole> lost) implements Evidence {
  /** {@code band} is in the modes' own unit. */
  static ReductionEvidence of(int order, Figures before, Figures after, FrequencyBand band) {
    List<Pole> left = after.poles();
    return new ReductionEvidence(
        order,
        ModeClassifier.relativeTo(band, before.modes()).stream()
            .filter(ModeRow::isResonance)
            .map(ModeRow::mode)
            .filter(pole -> pole.isSharp() && pole.strength() >= Pole.STRONG)
            .filter(pole -> band.contains(pole.frequency()))
            .filter(pole -> !StabilizationDiagram.isAmong(pole, left))
            .toList());
  }

  /**
   * The modes and the gains of a reduced model. Each standard error grows by its figure's change.
   */
  static Figures figures(Figures before, Plant plant, Dynamics reduced, int horizon) {
    double dt = plant.channels().dt();
    List<ModeRow> delays =
        ModeClassifier.rows(List.of(), plant.system().order() - reduced.core().order(), dt);
    Pole delay = Pole.delay(plant.system().outputs());
    return new Figures(
        Stream.concat(
                Pole.of(reduced.core(), dt, horizon).stream().map(pole -> inherited(pole, before)),
                delays.stream().map(row -> row.with(delay)))
            .sorted(Comparator.comparing(ModeRow::kind))
            .toList(),
        before.gains().approximatedBy(reduced, dt));
  }

  /** A pole that the larger model has too keeps its kind. Any other stands in for several. */
  private static ModeRow inherited(Pole pole, Figures before) {
    return before.modes().stream()
        .filter(row -> StabilizationDiagram.isSame(pole, row.mode()))
        .min(Comparator.comparingDouble(row -> row.mode().value().subtract(pole.value()).abs()))
        .map(
            row ->
                new ModeRow(
                    pole,
                    row.kind(),
                    row.consistent(),
                    Math.hypot(row.frequencyError(), pole.frequency() - row.mode().frequency()),
                    Math.hypot(row.dampingError(), pole.damping() - row.mode().damping())))
        .orElseGet(() -> new ModeRow(pole, ModeKind.SPURIOUS, false, Double.NaN, Double.NaN));
  }
}
