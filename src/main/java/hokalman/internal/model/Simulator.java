package hokalman.internal.model;

import hokalman.internal.linalg.Blas;
import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Transition;

/** Runs a system through time. Signals have a column for each sample. Thread-safe. */
public final class Simulator {
  /** Samples whose states are held at once. */
  private static final int CHUNK = 2048;

  private final StateSpace system;
  private final Transition transition;

  public Simulator(StateSpace system) {
    this.system = system;
    this.transition = new Transition(system.a());
  }

  /** The outputs for these inputs. Advances {@code state}, a column, to the sample after them. */
  public Matrix run(Matrix u, Matrix state) {
    Matrix y = system.d().times(u);
    for (int from = 0; from < u.columns(); from += CHUNK) {
      int to = Math.min(u.columns(), from + CHUNK);
      Blas.addProduct(system.c(), states(u.columnRange(from, to), state), y.columnRange(from, to));
    }
    return y;
  }

  /** The state at each sample. Advances {@code state} to the sample after them. */
  public Matrix states(Matrix u, Matrix state) {
    int length = u.columns();
    Matrix x = Matrix.zeros(system.order(), length + 1);
    x.columnRange(0, 1).assign(state);
    Blas.addProduct(system.b(), u, x.columnRange(1, length + 1));
    for (int t = 0; t < length; t++) {
      transition.step(x, t);
    }
    state.assign(x.columnRange(length, length + 1));
    return x.columnRange(0, length);
  }

  /** The initial state whose free response is nearest to {@code y}; zero if that overflows. */
  public Matrix initialState(Matrix y) {
    Matrix backwards = Matrix.of(y.rows(), y.columns(), (i, t) -> y.get(i, y.columns() - 1 - t));
    Matrix gradient = Matrix.zeros(system.order(), 1);
    Simulator adjoint = new Simulator(system.dual());
    for (int from = 0; from < y.columns(); from += CHUNK) {
      adjoint.states(backwards.columnRange(from, Math.min(y.columns(), from + CHUNK)), gradient);
    }
    Matrix normal = Gramian.driven(system.a().transpose(), system.c().transpose(), y.columns());
    return normal.isFinite() && gradient.isFinite()
        ? Decompositions.solveSemidefinite(normal, gradient)
        : Matrix.zeros(system.order(), 1);
  }
}
