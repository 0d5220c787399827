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
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * The larger model that a model was reduced from.
 *
 * @param order its number of states
 * @param error the reduction's own error, which within a band is relative to the level
 * @param lost its strong resonances, within the band, that the reduced model lacks
 */
public record ReductionEvidence(int order, double error, List<Pole> lost) implements Evidence {
  /** {@code band} is in the modes' own unit. */
  static ReductionEvidence of(
      int order, double error, Figures before, Figures after, FrequencyBand band) {
    List<Pole> left = after.poles();
    return new ReductionEvidence(
        order,
        error,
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

  /**
   * A pole keeps the kind of a like one in the larger model, or of one whose half-power width it
   * lies in. Any other stands in for several.
   */
  private static ModeRow inherited(Pole pole, Figures before) {
    ToDoubleFunction<ModeRow> distance = row -> row.mode().value().subtract(pole.value()).abs();
    return before.modes().stream()
        .filter(
            row ->
                StabilizationDiagram.isSame(pole, row.mode())
                    || (row.mode().isSharp()
                        && distance.applyAsDouble(row) < 1 - row.mode().value().abs()))
        .min(Comparator.comparingDouble(distance))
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
