package hokalman.internal.model;

import hokalman.internal.linalg.Matrix;
import java.io.Serializable;
import java.util.List;

/** What an engineer reads off a model, and a later run holds its own against. */
public record Figures(List<ModeRow> modes, Gains gains) implements Serializable {
  /**
   * For a model that came with no record of its data: no errors, and every pole taken at its word.
   */
  public static Figures of(Plant plant, int horizon) {
    Dynamics dynamics = new Dynamics(plant.system(), plant.shifts().pairs());
    double dt = plant.channels().dt();
    return new Figures(
        Pole.of(plant.system(), dt, horizon).stream()
            .map(
                pole ->
                    new ModeRow(
                        pole,
                        Double.isInfinite(pole.frequency()) ? ModeKind.DELAY : ModeKind.PHYSICAL,
                        pole.damping() > 0,
                        Double.NaN,
                        Double.NaN))
            .toList(),
        Gains.of(
            dynamics,
            Matrix.of(plant.system().outputs(), plant.system().inputs(), (i, j) -> Double.NaN),
            dt));
  }

  public List<Pole> poles() {
    return modes.stream().map(ModeRow::mode).toList();
  }
}
