package hokalman.internal.model;

import hokalman.internal.linalg.Blas;
import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Schur;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.complex.Complex;

/**
 * The response C·(zI − A)⁻¹·B + D on the unit circle. It solves with the Schur form, at O(n²·m) a
 * point, which unlike a sum over modes is accurate for repeated poles too. Thread-safe.
 */
public final class FrequencyResponse {
  private static final int BLOCK = 16;

  private final Schur schur;

  /** False in modal form, where a point costs only O(n·m). */
  private final boolean coupled;

  private final Matrix b;
  private final Matrix c;
  private final Matrix d;

  /** A complex matrix, outputs × inputs. */
  public record Phasors(Matrix real, Matrix imaginary) {
    /** The singular values, descending. */
    public double[] gains() {
      Matrix embedded =
          Matrix.stack(
              List.of(
                  Matrix.join(List.of(real, imaginary.times(-1))),
                  Matrix.join(List.of(imaginary, real))));
      double[] doubled = Decompositions.singularValues(embedded);
      double[] gains = new double[doubled.length / 2];
      Arrays.setAll(gains, i -> doubled[2 * i]);
      return gains;
    }
  }

  public FrequencyResponse(StateSpace system) {
    schur = Schur.of(system.a());
    coupled = Modal.polesInForm(system.a()).isEmpty();
    b = schur.z().transposeTimes(system.b());
    c = system.c().times(schur.z());
    d = system.d();
  }

  /** The response at z = e^(i·angle), for an angle in radians per sample. */
  public Phasors at(double angle) {
    int m = b.columns();
    Matrix y = c.times(schurStates(angle));
    return new Phasors(y.columnRange(0, m).plus(d), y.columnRange(m, 2 * m));
  }

  /** The real parts of (zI − T)⁻¹·ZᵀB, then the imaginary parts, for A = Z·T·Zᵀ. */
  private Matrix schurStates(double angle) {
    int m = b.columns();
    double cos = Math.cos(angle);
    double sin = Math.sin(angle);

    Matrix x = Matrix.join(List.of(b, Matrix.zeros(b.rows(), m)));
    Matrix t = schur.t();
    for (int end = t.rows(); end > 0; ) {
      int start = Math.max(0, end - BLOCK);
      start -= start > 0 && schur.blockSize(start - 1) == 2 ? 1 : 0;
      solveBlock(start, end, cos, sin, x);
      if (coupled) {
        Blas.addProduct(
            t.block(0, start, start, end - start), x.rowRange(start, end), x.rowRange(0, start));
      }
      end = start;
    }
    return x;
  }

  /** The real parts of (zI − A)⁻¹·B, then the imaginary parts. */
  public Matrix states(double angle) {
    Matrix x = schurStates(angle);
    return coupled ? schur.z().times(x) : x;
  }

  /**
   * The response at several angles: a row for each angle's real part, then a row for each imaginary
   * part, and a column for each pair of channels, with the output running fastest.
   */
  public Matrix table(double[] angles) {
    Matrix table = Matrix.zeros(2 * angles.length, d.rows() * d.columns());
    for (int k = 0, below = angles.length; k < angles.length; k++, below++) {
      Phasors line = at(angles[k]);
      table.rowRange(k, k + 1).assign(Matrix.ofRows(line.real().toArray()));
      table.rowRange(below, below + 1).assign(Matrix.ofRows(line.imaginary().toArray()));
    }
    return table;
  }

  /** Solves in place for the rows from {@code start} up to {@code end}, by back substitution. */
  private void solveBlock(int start, int end, double cos, double sin, Matrix x) {
    Matrix t = schur.t();
    int m = x.columns() / 2;
    for (int last = end - 1, first; last >= start; last = first - 1) {
      first = last > start && schur.blockSize(last - 1) == 2 ? last - 1 : last;
      // The inverse of a block [a b; c d] of zI − T is [d −b; −c a] / (ad − bc).
      Complex top = new Complex(cos - t.get(first, first), sin);
      Complex bottom = first == last ? Complex.ONE : new Complex(cos - t.get(last, last), sin);
      double above = first == last ? 0 : t.get(first, last);
      double below = first == last ? 0 : t.get(last, first);
      Complex inverse = top.multiply(bottom).subtract(above * below).reciprocal();
      for (int j = 0; j < m; j++) {
        Complex u = new Complex(x.get(first, j), x.get(first, m + j));
        Complex v = new Complex(x.get(last, j), x.get(last, m + j));
        set(x, last, j, v.multiply(top).add(u.multiply(below)).multiply(inverse));
        set(x, first, j, u.multiply(bottom).add(v.multiply(above)).multiply(inverse));
      }
      for (int j = 0; j < 2 * m && coupled; j++) {
        for (int k = first; k <= last; k++) {
          for (int i = start; i < first; i++) {
            x.add(i, j, t.get(i, k) * x.get(k, j));
          }
        }
      }
    }
  }

  private static void set(Matrix x, int row, int column, Complex value) {
    x.set(row, column, value.getReal());
    x.set(row, x.columns() / 2 + column, value.getImaginary());
  }
}
