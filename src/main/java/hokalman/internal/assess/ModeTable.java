package hokalman.internal.assess;

import hokalman.internal.model.Plant;
import hokalman.internal.model.Pole;
import hokalman.internal.model.StateSpace;
import hokalman.internal.realize.Algorithm1;
import hokalman.internal.realize.Decomposition;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * A model's modes, and which of them persist when the one SVD is cut at other orders. A physical
 * mode stays where it is; one that fits noise wanders.
 */
public final class ModeTable {
  private static final int MAX_ORDERS = 40;

  /** The sum of the cubes of the diagram's orders, which its eigenvalue problems cost. */
  private static final double DIAGRAM_BUDGET = 1e8;

  private static final double SAME_FREQUENCY = 0.01;
  private static final double SAME_DAMPING = 0.3;
  private static final double SAME_SHAPE = 0.9;

  private final Decomposition decomposition;
  private final UnaryOperator<StateSpace> inUserUnits;
  private final Plant plant;
  private final Map<Integer, List<Pole>> byOrder = new ConcurrentHashMap<>();
  private final List<Row> rows;

  /** A mode, and whether it persists. */
  public record Row(Pole mode, boolean consistent) {}

  /** One line of a stabilization diagram. A mode is consistent if the line below has it too. */
  public record Line(int order, List<Row> modes) {}

  /** {@code inUserUnits} takes a model of the decomposition to the plant's units. */
  public ModeTable(
      Plant plant, Decomposition decomposition, UnaryOperator<StateSpace> inUserUnits) {
    this.plant = plant;
    this.decomposition = decomposition;
    this.inUserUnits = inUserUnits;
    this.rows = judge(modesOf(plant.system()));
  }

  /** The model's modes, by rising frequency. */
  public List<Row> rows() {
    return rows;
  }

  public List<Pole> modes() {
    return rows.stream().map(Row::mode).toList();
  }

  /** The stabilization diagram, by rising order. It takes an eigenvalue problem for each line. */
  public List<Line> diagram() {
    int top = decomposition.svd().rank();
    int lines = (int) Math.max(8, Math.min(MAX_ORDERS, 4 * DIAGRAM_BUDGET / Math.pow(top, 3)));
    int step = top <= lines ? 1 : 2 * (int) Math.ceil(top / 2.0 / lines);
    int order = Math.min(top, plant.system().order());
    int[] orders = IntStream.rangeClosed(1, top).filter(n -> (n - order) % step == 0).toArray();
    IntStream.of(orders).parallel().forEach(this::at);
    List<Line> diagram = new ArrayList<>();
    for (int i = 0; i < orders.length; i++) {
      List<Pole> below = i == 0 ? List.of() : at(orders[i - 1]);
      diagram.add(
          new Line(
              orders[i],
              at(orders[i]).stream().map(mode -> new Row(mode, isAmong(mode, below))).toList()));
    }
    return diagram;
  }

  /**
   * A mode must be found at most of a few higher orders, and at some lower ones. Lower orders are
   * not asked where the singular values end in a gap, since they must then lose a true mode.
   */
  private List<Row> judge(List<Pole> modes) {
    double[] values = decomposition.svd().values();
    int top = decomposition.svd().rank();
    int order = Math.min(top, plant.system().order());
    boolean gap = order < values.length && values[order - 1] > 2 * values[order];
    int step = 2 * Math.max(1, order / 30);
    int[] higher =
        IntStream.of(3, 2, 1)
            .map(i -> order + i * (top - order) / 3)
            .filter(n -> n > order)
            .distinct()
            .toArray();
    int[] lower =
        IntStream.of(1, 2, 3).map(i -> order - i * step).filter(n -> n > 0 && !gap).toArray();
    IntStream.concat(IntStream.of(higher), IntStream.of(lower)).parallel().forEach(this::at);
    return modes.stream()
        .map(
            mode ->
                new Row(
                    mode,
                    mode.damping() > 0
                        && mode.strength() > 0
                        && 2 * found(mode, higher) >= higher.length
                        && 3 * found(mode, lower) >= lower.length))
        .toList();
  }

  private long found(Pole mode, int[] orders) {
    return IntStream.of(orders).filter(order -> isAmong(mode, at(order))).count();
  }

  private List<Pole> at(int order) {
    List<Pole> known = byOrder.get(order);
    if (known == null) {
      known =
          modesOf(
              inUserUnits.apply(Algorithm1.model(decomposition.svd(), order, plant.system().d())));
      byOrder.put(order, known);
    }
    return known;
  }

  private List<Pole> modesOf(StateSpace system) {
    return Pole.of(system, plant.channels().dt(), decomposition.shape().horizon());
  }

  private static boolean isAmong(Pole mode, List<Pole> others) {
    return mode.damping() > 0
        && others.stream()
            .anyMatch(
                other ->
                    (Math.abs(other.frequency() - mode.frequency())
                                <= SAME_FREQUENCY * mode.frequency()
                            || Math.hypot(
                                    other.poleReal() - mode.poleReal(),
                                    other.poleImaginary() - mode.poleImaginary())
                                < 1e-9)
                        && Math.abs(other.damping() - mode.damping())
                            <= SAME_DAMPING * mode.damping() + 5e-4
                        && mode.assurance(other) >= SAME_SHAPE);
  }
}
