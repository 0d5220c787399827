package hokalman.internal.refine;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Modal;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.complex.Complex;

/**
 * A response as a sum of modes, G₁₊ₜ = Σₖ Re(cₖ·bₖᵀ·λₖᵗ). A complex column is stored as two real
 * ones, its real and its imaginary part. The latter is zero for a real pole.
 *
 * @param orders 1 for each real pole, and 2 for each conjugate pair
 * @param c outputs × (2 · modes)
 * @param b inputs × (2 · modes)
 */
record ModeSum(List<Complex> poles, List<Integer> orders, Matrix c, Matrix b)
    implements Serializable {
  /** One or more modes. */
  static ModeSum of(List<Modal.Mode> modes) {
    return new ModeSum(
        modes.stream().map(Modal.Mode::pole).toList(),
        modes.stream().map(Modal.Mode::order).toList(),
        Matrix.join(modes.stream().map(Modal.Mode::shape).toList()),
        conjugate(Matrix.join(modes.stream().map(Modal.Mode::participation).toList())));
  }

  /** The modes of the transposed response. */
  ModeSum dual() {
    return new ModeSum(poles, orders, b, c);
  }

  ModeSum withPoles(List<Complex> moved) {
    return new ModeSum(moved, orders, c, b);
  }

  ModeSum withShapes(Matrix shapes) {
    return new ModeSum(poles, orders, shapes, b);
  }

  /** Each mode, with a positive frequency, and with B and C of equal size. */
  List<Modal.Mode> modes() {
    List<Modal.Mode> modes = new ArrayList<>();
    for (int k = 0, first = 0; k < poles.size(); first += orders.get(k++)) {
      Matrix shape = c.columnRange(2 * k, 2 * k + orders.get(k));
      Matrix drive = b.columnRange(2 * k, 2 * k + orders.get(k));
      double ratio = Math.sqrt(drive.norm() / shape.norm());
      double scale = ratio > 0 && Double.isFinite(ratio) ? ratio : 1;
      boolean negative = poles.get(k).getImaginary() < 0;
      modes.add(
          new Modal.Mode(
              negative ? poles.get(k).conjugate() : poles.get(k),
              first,
              (negative ? drive : conjugate(drive)).transpose().times(1 / scale),
              (negative ? conjugate(shape) : shape).times(scale)));
    }
    return modes;
  }

  static Matrix conjugate(Matrix pairs) {
    return Matrix.of(pairs.rows(), pairs.columns(), (i, j) -> (1 - j % 2 * 2) * pairs.get(i, j));
  }
}
