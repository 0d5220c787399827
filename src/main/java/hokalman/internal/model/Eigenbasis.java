package hokalman.internal.model;

import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;

/**
 * A system in the coordinates of A's eigenvectors. A complex pair has two neighbouring states.
 *
 * @param c outputs × states: the modes' shapes
 * @param b states × inputs; approximate where a repeated pole has too few eigenvectors
 */
public record Eigenbasis(Decompositions.Eigen eigen, Matrix c, Matrix b) {
  public static Eigenbasis of(StateSpace system) {
    Decompositions.Eigen eigen = Decompositions.eigen(system.a());
    return new Eigenbasis(
        eigen,
        system.c().times(eigen.vectors()),
        Decompositions.solve(eigen.vectors(), system.b())
            .filter(Matrix::isFinite)
            .orElseGet(() -> Decompositions.leastSquares(eigen.vectors(), system.b(), 1e-12)));
  }
}
