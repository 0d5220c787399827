package hokalman.internal.model;

import hokalman.internal.linalg.Matrix;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;

/**
 * The physical resonances with their shapes over the finer side: the inputs where a hammer roves
 * past a few sensors, and else the outputs.
 *
 * @param shapes points × 2 for each mode
 * @param scaled whether they are mass-normalized. If not, the largest entry of each is 1.
 */
public record ShapeTable(
    List<String> points, List<Pole> modes, List<Matrix> shapes, boolean scaled) {
  /**
   * Shapes are scaled if there are modal constants and a driving point: an input with the name of
   * an output.
   */
  public static ShapeTable of(StateSpace core, Channels channels, Figures figures) {
    List<ModeRow> all = figures.modes();
    List<Integer> rows =
        IntStream.range(0, all.size()).filter(k -> all.get(k).isResonance()).boxed().toList();
    List<Pole> modes = rows.stream().map(k -> all.get(k).mode()).toList();
    boolean roving = InputShapes.areFiner(core);
    List<String> points = roving ? channels.inputs() : channels.outputs();
    List<Matrix> shapes =
        roving ? InputShapes.of(core, modes) : modes.stream().map(Pole::shape).toList();
    List<String> driven = channels.outputs().stream().filter(channels.inputs()::contains).toList();
    ModalConstants constants = figures.constants();
    if (constants == null || driven.isEmpty()) {
      return new ShapeTable(points, modes, shapes, false);
    }
    List<Matrix> scaled = new ArrayList<>();
    for (int k = 0; k < modes.size(); k++) {
      Matrix shape = shapes.get(k);
      // The driving point that moves most is the furthest from a node.
      String point =
          Collections.max(
              driven,
              Comparator.comparingDouble(
                  name -> ModalConstants.entry(shape, points.indexOf(name)).abs()));
      Complex motion = ModalConstants.entry(shape, points.indexOf(point));
      Complex constant =
          constants.at(
              all,
              rows.get(k),
              channels.outputs().indexOf(point),
              channels.inputs().indexOf(point));
      scaled.add(ModalConstants.times(shape, constant.divide(motion.multiply(motion)).sqrt()));
    }
    return scaled.stream().allMatch(Matrix::isFinite)
        ? new ShapeTable(points, modes, scaled, true)
        : new ShapeTable(points, modes, shapes, false);
  }

  /** The modal assurance criterion of two of the modes. */
  public double mac(int one, int other) {
    return Pole.mac(shapes.get(one), shapes.get(other));
  }
}
