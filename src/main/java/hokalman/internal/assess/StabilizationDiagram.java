package hokalman.internal.assess;

import hokalman.internal.hankel.HankelShape;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Modal;
import hokalman.internal.model.Pole;
import hokalman.internal.model.StateSpace;
import hokalman.internal.realize.Algorithm1;
import hokalman.internal.realize.Decomposition;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The poles of one SVD's realizations at many orders. A physical mode stays where it is as the
 * order changes, and one that fits noise wanders.
 */
public final class StabilizationDiagram {
  private static final int MAX_ORDERS = 40;

  /** The sum of the cubes of the diagram's orders, which its eigenvalue problems cost. */
  private static final double DIAGRAM_BUDGET = 1e8;

  /** From this order, an eigenvalue problem takes a noticeable part of a second. */
  private static final int WORTH_THREADS = 200;

  /** The usual limits of a stabilization diagram. */
  private static final double SAME_FREQUENCY = 0.01;

  private static final double SAME_DAMPING = 0.3;
  private static final double SAME_SHAPE = 0.9;

  private final Decomposition decomposition;
  private final UnaryOperator<StateSpace> inUserUnits;
  private final double dt;
  private final int top;
  private final int order;
  private final Map<Integer, List<Pole>> byOrder = new ConcurrentHashMap<>();

  /**
   * One line of a stabilization diagram: its modes, and those of them that the line below has too.
   */
  public record Line(int order, List<Pole> modes, List<Pole> stayed) {}

  /** {@code inUserUnits} takes a model of the decomposition to the plant's units. */
  public StabilizationDiagram(
      Decomposition decomposition, UnaryOperator<StateSpace> inUserUnits, double dt) {
    this.decomposition = decomposition;
    this.inUserUnits = inUserUnits;
    this.dt = dt;
    this.top = decomposition.svd().rank();
    this.order = Math.min(top, decomposition.choice().order());
  }

  /** The stabilization diagram, by rising order. It takes an eigenvalue problem for each line. */
  public List<Line> lines() {
    int lines = (int) Math.max(8, Math.min(MAX_ORDERS, 4 * DIAGRAM_BUDGET / Math.pow(top, 3)));
    int step = top <= lines ? 1 : 2 * (int) Math.ceil(top / 2.0 / lines);
    IntStream grid = IntStream.rangeClosed(1, top).filter(n -> (n - order) % step == 0);
    // Past the budget, the highest lines are replaced by those that {@link #persists} has already
    // computed.
    int[] orders =
        Math.pow(top, 3) <= DIAGRAM_BUDGET
            ? grid.toArray()
            : IntStream.concat(
                    grid.filter(n -> n + step / 2 < order - 3 * stride()),
                    IntStream.concat(IntStream.of(lower()), IntStream.of(higher())))
                .sorted()
                .toArray();
    IntStream.of(orders).parallel().forEach(this::at);
    NavigableMap<Integer, List<Pole>> poles = new TreeMap<>();
    IntStream.of(orders).forEach(n -> poles.put(n, at(n)));
    return lines(poles);
  }

  /** The diagram of these poles at each order. */
  public static List<Line> lines(NavigableMap<Integer, List<Pole>> byOrder) {
    List<Line> lines = new ArrayList<>();
    byOrder.forEach(
        (order, poles) -> {
          List<Pole> below = lines.isEmpty() ? List.of() : lines.get(lines.size() - 1).modes;
          lines.add(
              new Line(order, poles, poles.stream().filter(pole -> isAmong(pole, below)).toList()));
        });
    return lines;
  }

  /**
   * Whether half of a few higher orders have a mode, and a third of a few lower ones. Lower orders
   * are not asked if the singular values end in a gap, since they must then lose a true mode.
   */
  public boolean persists(Pole mode) {
    double[] values = decomposition.svd().values();
    boolean gap = order < values.length && values[order - 1] > 2 * values[order];
    int[] higher = higher();
    int[] lower = gap ? new int[0] : lower();
    if (order > WORTH_THREADS && byOrder.isEmpty()) {
      IntStream.concat(IntStream.of(higher), IntStream.of(lower)).parallel().forEach(this::at);
    }
    return 2 * found(mode, higher) >= higher.length && 3 * found(mode, lower) >= lower.length;
  }

  /** Up to three higher orders, at least 1% apart, since closer ones give the same poles. */
  private int[] higher() {
    return IntStream.of(3, 2, 1)
        .limit(Math.max(1, 100L * (top - order) / Math.max(1, order)))
        .map(i -> order + i * (top - order) / 3)
        .filter(n -> n > order)
        .distinct()
        .toArray();
  }

  private int[] lower() {
    return IntStream.of(1, 2, 3).map(i -> order - i * stride()).filter(n -> n > 0).toArray();
  }

  private int stride() {
    return 2 * Math.max(1, order / 30);
  }

  /** Whether other poles hold a like one, or one within three of this pole's standard errors. */
  public static boolean isAmong(Pole mode, List<Pole> others, Uncertainty uncertainty) {
    PoleError error = uncertainty.of(mode);
    return isAmong(mode, others)
        || others.stream()
            .map(other -> other.value().log().subtract(mode.value().log()))
            .anyMatch(
                change ->
                    Math.hypot(change.getReal(), change.getImaginary())
                        <= 3 * Math.hypot(error.real(), error.imaginary()));
  }

  /** Whether other poles hold one of much the same frequency, damping and shape. */
  public static boolean isAmong(Pole mode, List<Pole> others) {
    return others.stream().anyMatch(other -> isSame(mode, other));
  }

  /** Whether two poles are of much the same frequency, damping and shape. */
  public static boolean isSame(Pole mode, Pole other) {
    return (Math.abs(other.frequency() - mode.frequency()) <= SAME_FREQUENCY * mode.frequency()
            || other.value().subtract(mode.value()).abs() < 1e-9)
        && Math.abs(other.damping() - mode.damping())
            <= SAME_DAMPING * Math.abs(mode.damping()) + 5e-4
        && mode.mac(other) >= SAME_SHAPE;
  }

  private long found(Pole mode, int[] orders) {
    return IntStream.of(orders).filter(n -> isAmong(mode, at(n))).count();
  }

  private List<Pole> at(int states) {
    List<Pole> known = byOrder.get(states);
    if (known == null) {
      HankelShape shape = decomposition.shape();
      StateSpace model =
          inUserUnits.apply(
              Algorithm1.model(
                  decomposition.svd(), states, Matrix.zeros(shape.outputs(), shape.inputs())));
      // With one output all shapes are alike, so the eigenvectors are not needed.
      Matrix one = Matrix.ofRows(new double[] {1, 0});
      known =
          shape.outputs() > 1
              ? Pole.of(model, dt, shape.horizon())
              : Modal.poles(model.a()).stream()
                  .map(pole -> Pole.at(pole.getReal(), pole.getImaginary(), dt, Double.NaN, one))
                  .toList();
      byOrder.put(states, known);
    }
    return known;
  }
}
