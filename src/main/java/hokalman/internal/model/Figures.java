package hokalman.internal.model;

import hokalman.internal.linalg.Matrix;
import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A model's classified modes and its gains, which users read and a later run compares with.
 *
 * @param constants null unless it is known what the outputs measure
 */
public record Figures(List<ModeRow> modes, Gains gains, @Nullable ModalConstants constants)
    implements Serializable {
  private static final int MANY_PEAKS = 5;

  public Figures(List<ModeRow> modes, Gains gains) {
    this(modes, gains, null);
  }

  /**
   * The figures of a model that came without its data: no standard errors, and every pole counts as
   * physical.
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

  /**
   * Whether modes describe the response better than steps do: the strongest mode is lightly damped,
   * or there are many sharp resonances.
   */
  public boolean areMostlyRinging() {
    List<Pole> physical =
        modes.stream().filter(row -> row.kind() == ModeKind.PHYSICAL).map(ModeRow::mode).toList();
    return physical.stream()
            .max(Comparator.comparingDouble(Pole::strength))
            .filter(Pole::rings)
            .isPresent()
        || physical.stream().filter(Pole::isSharp).count() >= MANY_PEAKS;
  }
}
