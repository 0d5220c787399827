package hokalman.internal.refine;

import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.linalg.Blas;
import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Plant;
import hokalman.internal.model.Simulator;
import hokalman.internal.model.StateSpace;
import hokalman.internal.records.Records;
import hokalman.internal.records.Segment;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Refits B, D, the output offsets and each rollout's initial state to the records, by least squares
 * on the simulation error with A and C fixed.
 *
 * <p>In modal coordinates, each unknown's regressor is a column of C times one scalar signal (two,
 * for a complex pair). So the normal matrix is made of CᵀC and the signals' own Gram matrix, at a
 * cost that does not grow with the outputs. Initial states are eliminated rollout by rollout.
 */
public final class RecordRefit {
  private static final int MAX_UNKNOWNS = 2500;
  private static final double MAX_OPERATIONS = 1e11;
  private static final int CHUNK = 512;

  /** One summand of a regressor: a signal, in the direction of a column of [C I]. */
  private record Term(int direction, int signal, double sign) {}

  private final Plant plant;
  private final int n;
  private final int m;
  private final Decompositions.Eigen modes;
  private final Matrix directions;
  private final Matrix overlaps;
  private final List<List<Term>> unknowns = new ArrayList<>();
  private final int shared;
  private final EstimateOptions options;

  private RecordRefit(Plant plant, EstimateOptions options) {
    this.plant = plant;
    this.options = options;
    StateSpace system = plant.system();
    n = system.order();
    m = system.inputs();
    modes = Decompositions.eigen(system.a());
    directions =
        Matrix.join(List.of(system.c().times(modes.vectors()), Matrix.identity(system.outputs())));
    overlaps = directions.transposeTimes(directions);
    for (int input = 0; input < m; input++) {
      addStates(input);
    }
    for (int signal = firstDirect(); signal < lastDirect(); signal++) {
      for (int output = 0; output < system.outputs(); output++) {
        unknowns.add(List.of(new Term(n + output, n * (m + 1) + signal, 1)));
      }
    }
    shared = unknowns.size();
    if (!options.zeroInitialState()) {
      addStates(m);
    }
  }

  /** Whether the records are on the driver, and the problem small enough to solve there. */
  public static boolean isFeasible(Records records, int order) {
    double unknowns = (order + records.outputs()) * (records.inputs() + 1.0);
    return records.segments().isLocal()
        && unknowns <= MAX_UNKNOWNS
        && cost(records, order) <= MAX_OPERATIONS;
  }

  /** About how many operations a refit takes. */
  public static double cost(Records records, int order) {
    double signals = (order + 1.0) * (records.inputs() + 1);
    double unknowns = (order + records.outputs()) * (records.inputs() + 1.0);
    return 2 * signals * signals * records.samples()
        + (100.0 + 2 * order) * unknowns * unknowns * records.rollouts().size();
  }

  /**
   * The refitted model, unless rounding or overflow spoils it: a repeated pole has no good modal
   * coordinates, and an unstable one no finite simulation. The input offsets must be zero.
   */
  public static Optional<Plant> of(Plant plant, Records records, EstimateOptions options) {
    return new RecordRefit(plant, options).solve(records.segments().collect());
  }

  /** Signal {@code source}·n + i is modal state i, driven by that input or, for m, left to ring. */
  private void addStates(int source) {
    int base = source * n;
    for (int i = 0; i < n; i++) {
      double imaginary = modes.imaginary()[i];
      if (imaginary == 0) {
        unknowns.add(List.of(new Term(i, base + i, 1)));
      } else if (imaginary > 0) {
        unknowns.add(List.of(new Term(i, base + i, 1), new Term(i + 1, base + i + 1, 1)));
      } else {
        unknowns.add(List.of(new Term(i - 1, base + i, -1), new Term(i, base + i - 1, 1)));
      }
    }
  }

  /** After the states, the signals are the inputs, for D, and a constant, for the offsets. */
  private int firstDirect() {
    return options.zeroFeedthrough() ? m : 0;
  }

  private int lastDirect() {
    return options.offsets() ? m + 1 : m;
  }

  private Optional<Plant> solve(List<Segment> rollouts) {
    // The last column is the right side.
    Matrix sum = Matrix.zeros(shared, shared + 1);
    int size = unknowns.size();
    for (Segment rollout : rollouts) {
      Matrix own = equations(rollout);
      if (!own.isFinite()) {
        return Optional.empty();
      }
      Matrix kept =
          Matrix.join(List.of(own.columnRange(0, shared), own.columnRange(size, size + 1)));
      sum.accumulate(1, kept.rowRange(0, shared));
      if (size > shared) {
        Matrix eliminated =
            Decompositions.solveSemidefinite(
                own.block(shared, shared, n, n), kept.rowRange(shared, size));
        Blas.gemm(-1, own.block(0, shared, shared, n), false, eliminated, false, 1, sum);
      }
    }
    if (!sum.isFinite() || Decompositions.singularValues(modes.vectors())[n - 1] < 1e-6) {
      return Optional.empty();
    }
    Plant refitted =
        apply(
            Decompositions.solveSemidefinite(
                sum.columnRange(0, shared), sum.columnRange(shared, shared + 1)));
    return refitted.system().isFinite() ? Optional.of(refitted) : Optional.empty();
  }

  private Plant apply(Matrix change) {
    StateSpace system = plant.system();
    int p = system.outputs();
    Matrix direct = Matrix.zeros(p, m + 1);
    direct
        .columnRange(firstDirect(), lastDirect())
        .assign(change.rowRange(n * m, shared).reshape(p, lastDirect() - firstDirect()));
    Matrix b = system.b().plus(modes.vectors().times(change.rowRange(0, n * m).reshape(n, m)));
    return new Plant(
        new StateSpace(system.a(), b, system.c(), system.d().plus(direct.columnRange(0, m))),
        plant.channels(),
        plant.inputOffset(),
        plant.outputOffset().plus(direct.columnRange(m, m + 1)));
  }

  /** One rollout's normal equations for a correction to the model, the right side last. */
  private Matrix equations(Segment rollout) {
    int count = n * (m + 1) + m + 1;
    Matrix gram = Matrix.zeros(count, count);
    Matrix cross = Matrix.zeros(plant.system().outputs(), count);
    Matrix buffer = Matrix.zeros(count, Math.min(CHUNK, rollout.length()));
    Simulator simulator = new Simulator(plant.system());
    Matrix state = Matrix.zeros(n, 1);
    double[] modal = new double[n * (m + 1)];
    for (int i = 0; i < n; i++) {
      modal[n * m + i] = modes.imaginary()[i] >= 0 ? 1 : 0;
    }
    for (int from = 0; from < rollout.length(); from += CHUNK) {
      Segment chunk = rollout.slice(from, from + CHUNK);
      Matrix signals = buffer.columnRange(0, chunk.length());
      fill(signals, chunk.u(), modal);
      Matrix residual = chunk.y().minus(simulator.run(chunk.u(), state));
      Blas.gemm(
          -1, plant.outputOffset(), false, signals.rowRange(count - 1, count), false, 1, residual);
      Blas.addUpperOuter(signals, gram);
      Blas.gemm(1, residual, false, signals, true, 1, cross);
    }
    Matrix projected = directions.transposeTimes(cross);
    int size = unknowns.size();
    Matrix equations = Matrix.zeros(size, size + 1);
    for (int j = 0; j < size; j++) {
      for (Term second : unknowns.get(j)) {
        equations.add(j, size, second.sign * projected.get(second.direction, second.signal));
        for (int i = 0; i < size; i++) {
          for (Term first : unknowns.get(i)) {
            equations.add(
                i,
                j,
                first.sign
                    * second.sign
                    * overlaps.get(first.direction, second.direction)
                    * gram.get(
                        Math.min(first.signal, second.signal),
                        Math.max(first.signal, second.signal)));
          }
        }
      }
    }
    return equations;
  }

  /** Writes the signals over some samples. Advances the modal states. */
  private void fill(Matrix signals, Matrix u, double[] modal) {
    signals.rowRange(modal.length, modal.length + m).assign(u);
    for (int t = 0; t < u.columns(); t++) {
      System.arraycopy(modal, 0, signals.data(), signals.start(t), modal.length);
      signals.set(modal.length + m, t, 1);
      for (int source = 0; source <= m; source++) {
        advance(modal, source * n, source < m ? u.get(source, t) : 0);
      }
    }
  }

  private void advance(double[] modal, int base, double input) {
    for (int i = 0; i < n; i++) {
      double real = modes.real()[i];
      double imaginary = modes.imaginary()[i];
      double first = modal[base + i];
      if (imaginary == 0) {
        modal[base + i] = flush(real * first + input);
      } else if (imaginary > 0) {
        double second = modal[base + i + 1];
        modal[base + i] = flush(real * first + imaginary * second + input);
        modal[base + i + 1] = flush(real * second - imaginary * first);
      }
    }
  }

  /** A response that rings down would turn subnormal, and slow every product with it. */
  private static double flush(double value) {
    return Math.abs(value) < 1e-140 ? 0 : value;
  }
}
