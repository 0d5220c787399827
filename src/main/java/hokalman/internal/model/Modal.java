package hokalman.internal.model;

import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;

/**
 * A system in real modal form: in the coordinates of A's eigenvectors, where A is block diagonal.
 *
 * <p>LAPACK stores a conjugate pair as two neighbouring eigenvalues, and its eigenvector as two
 * neighbouring columns, the real and the imaginary part. This class turns that into one {@link
 * Mode} for each real pole and one for each pair.
 *
 * @param vectors V, which takes modal states to the system's own
 * @param b V⁻¹·B; a least-squares solution where a repeated pole has too few eigenvectors
 */
public record Modal(List<Mode> modes, Matrix vectors, Matrix b) {
  /**
   * A real pole with one state, or a conjugate pair with two.
   *
   * @param pole the member of a pair that has a positive imaginary part
   * @param first the index of its first modal state
   * @param b a view of its rows of V⁻¹·B
   * @param c its columns of C·V
   */
  public record Mode(Complex pole, int first, Matrix b, Matrix c) {
    public int order() {
      return b.rows();
    }

    /** The index after its last modal state. */
    public int end() {
      return first + order();
    }

    /** The mode shape, outputs × 2: the real and the imaginary part. */
    public Matrix shape() {
      return twoColumns(c);
    }

    /** The participation factors, inputs × 2, such that the residue is shape · participationᴴ. */
    public Matrix participation() {
      return twoColumns(b.transpose());
    }

    /** The amplitude of its impulse response, as a root mean square over a cycle. */
    public double amplitude() {
      return c.norm() * b.norm() / Math.sqrt(order());
    }

    /** About the norm of its impulse response over so many steps. */
    public double norm(int steps) {
      double exponent = 2 * Math.log(pole.abs());
      double sum =
          exponent == 0
              ? steps
              : Math.expm1(Math.min(600, exponent * steps)) / Math.expm1(exponent);
      return amplitude() * Math.sqrt(sum);
    }

    /** This mode alone, with D = 0. */
    public StateSpace system() {
      return new StateSpace(
          multiplier(pole.conjugate(), order()), b, c, Matrix.zeros(c.rows(), b.columns()));
    }

    private static Matrix twoColumns(Matrix parts) {
      return Matrix.of(parts.rows(), 2, (i, k) -> k < parts.columns() ? parts.get(i, k) : 0);
    }
  }

  public static Modal of(StateSpace system) {
    Optional<List<Complex>> ready = polesInForm(system.a());
    if (ready.isPresent()) {
      return of(ready.get(), Matrix.identity(system.order()), system.b(), system.c());
    }
    Decompositions.Eigen eigen = Decompositions.eigen(system.a());
    Matrix b =
        Decompositions.solve(eigen.vectors(), system.b())
            .filter(Matrix::isFinite)
            .orElseGet(() -> Decompositions.leastSquares(eigen.vectors(), system.b(), 1e-12));
    return of(poles(eigen), eigen.vectors(), b, system.c().times(eigen.vectors()));
  }

  private static Modal of(List<Complex> poles, Matrix vectors, Matrix b, Matrix c) {
    List<Mode> modes = new ArrayList<>();
    int first = 0;
    for (Complex pole : poles) {
      int end = first + (pole.getImaginary() > 0 ? 2 : 1);
      modes.add(new Mode(pole, first, b.rowRange(first, end), c.columnRange(first, end)));
      first = end;
    }
    return new Modal(List.copyOf(modes), vectors, b);
  }

  /** The poles of a matrix that is in real modal form already, and empty for any other. */
  static Optional<List<Complex>> polesInForm(Matrix a) {
    List<Complex> poles = new ArrayList<>();
    for (int k = 0, order; k < a.rows(); k += order) {
      order = k + 1 < a.rows() && a.get(k, k + 1) > 0 ? 2 : 1;
      Complex pole = new Complex(a.get(k, k), order == 2 ? a.get(k, k + 1) : 0);
      Matrix rest = a.columnRange(k, k + order).copy();
      rest.rowRange(k, k + order).accumulate(-1, multiplier(pole.conjugate(), order));
      if (rest.maxAbs() != 0) {
        return Optional.empty();
      }
      poles.add(pole);
    }
    return Optional.of(poles);
  }

  /** The real eigenvalues of a matrix, and one of each conjugate pair. */
  public static List<Complex> poles(Matrix a) {
    return poles(Decompositions.eigenvalues(a));
  }

  private static List<Complex> poles(Decompositions.Eigen eigen) {
    return IntStream.range(0, eigen.real().length)
        .filter(k -> eigen.imaginary()[k] >= 0)
        .mapToObj(k -> new Complex(eigen.real()[k], eigen.imaginary()[k]))
        .toList();
  }

  /** Multiplication by x + iy as a real matrix: [x −y; y x] for order 2, and [x] for order 1. */
  public static Matrix multiplier(Complex value, int order) {
    return Matrix.of(
        order, order, (i, j) -> i == j ? value.getReal() : (i - j) * value.getImaginary());
  }
}
