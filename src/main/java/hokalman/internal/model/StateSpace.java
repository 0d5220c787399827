package hokalman.internal.model;

import hokalman.internal.linalg.Blas;
import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Transition;
import java.io.Serializable;
import java.util.List;

/** The discrete-time system x[k+1] = A·x[k] + B·u[k], y[k] = C·x[k] + D·u[k]. */
public record StateSpace(Matrix a, Matrix b, Matrix c, Matrix d) implements Serializable {
  /** The most states, since A is one array. */
  public static final int MAX_ORDER = 46_000;

  public StateSpace {
    int n = a.rows();
    if (a.columns() != n
        || b.rows() != n
        || c.columns() != n
        || d.rows() != c.rows()
        || d.columns() != b.columns()) {
      throw new IllegalArgumentException(
          "A (%s), B (%s), C (%s) and D (%s) do not fit together".formatted(a, b, c, d));
    }
  }

  /**
   * The sum of one or more systems, with a block-diagonal A, and with this D in place of theirs.
   */
  public static StateSpace parallel(List<StateSpace> parts, Matrix d) {
    Matrix b = Matrix.stack(parts.stream().map(StateSpace::b).toList());
    Matrix a = Matrix.zeros(b.rows(), b.rows());
    int at = 0;
    for (StateSpace part : parts) {
      a.block(at, at, part.order(), part.order()).assign(part.a());
      at += part.order();
    }
    return new StateSpace(a, b, Matrix.join(parts.stream().map(StateSpace::c).toList()), d);
  }

  public int order() {
    return a.rows();
  }

  public int inputs() {
    return b.columns();
  }

  public int outputs() {
    return c.rows();
  }

  public boolean isFinite() {
    return a.isFinite() && b.isFinite() && c.isFinite() && d.isFinite();
  }

  /** The largest magnitude of a pole: below 1 if the system is stable. */
  public double spectralRadius() {
    return Decompositions.spectralRadius(a);
  }

  /** The system whose Markov parameters are the transposes of this one's. */
  public StateSpace dual() {
    return new StateSpace(a.transpose(), c.transpose(), b.transpose(), d.transpose());
  }

  /** B, AB, A²B, … side by side. */
  public Matrix controllability(int steps) {
    int m = inputs();
    Matrix result = Matrix.zeros(order(), m * steps);
    Transition transition = new Transition(a);
    Matrix next = b;
    for (int t = 0; t < steps; t++) {
      next = t == 0 ? next : transition.times(next);
      result.columnRange(t * m, (t + 1) * m).assign(next);
    }
    return result;
  }

  /** C, CA, CA², … one below the other. */
  public Matrix observability(int steps) {
    return dual().controllability(steps).transpose();
  }

  /** The first Markov parameters. */
  public Markov markov(int horizon) {
    Markov result = Markov.zeros(horizon, outputs(), inputs());
    result.at(0).assign(d);
    ImpulseSpans spans = new ImpulseSpans(this, horizon);
    for (ImpulseSpans.Span span : spans.list()) {
      Blas.addProduct(span.left(), span.right(), result.range(span.from(), span.to()));
    }
    return result;
  }

  /** ‖G − Ĝ‖ / ‖G‖ in the Frobenius norm, where Ĝ are this system's Markov parameters. */
  public double markovError(Markov g) {
    double[] parts =
        new ImpulseSpans(this, g.horizon())
            .list().stream().mapToDouble(span -> span.residual(g).norm()).toArray();
    double dynamic = Matrix.wrap(parts.length, 1, parts).norm();
    return Math.hypot(dynamic, g.at(0).minus(d).norm()) / g.blocks().norm();
  }

  /** The system from one input to one output. */
  public StateSpace pair(int output, int input) {
    return new StateSpace(
        a,
        b.columnRange(input, input + 1),
        c.rowRange(output, output + 1),
        d.block(output, input, 1, 1));
  }

  /** The system from all the inputs to some of the outputs. */
  public StateSpace toOutputs(List<Integer> outputs) {
    return new StateSpace(
        a,
        b,
        Matrix.of(outputs.size(), order(), (i, k) -> c.get(outputs.get(i), k)),
        Matrix.of(outputs.size(), inputs(), (i, j) -> d.get(outputs.get(i), j)));
  }
}
