package hokalman.internal.spectra;

import hokalman.internal.estimate.Significance;
import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;

/**
 * The residues and the constant that fit the lines best by weighted least squares, for given poles.
 * The poles are moved by variable projection, with Kaufman's Jacobian (BIT 15, 1975), at a cost
 * that hardly grows with the channels.
 */
final class FractionFit {
  final WeightedLines lines;
  final List<PartialFraction> fractions;

  /**
   * A row for each real unknown of each fraction, then one for the constant, and then any for
   * precursors. Each pair of channels has a column.
   */
  final Matrix residues;

  /** The weighted errors. */
  final Matrix errors;

  final double cost;
  final Matrix columns;
  private final Matrix gram;

  /** The normal equations of a step in the poles' parameters. */
  record Slope(Matrix normal, Matrix gradient) {}

  FractionFit(WeightedLines lines, List<PartialFraction> fractions) {
    this.lines = lines;
    this.fractions = fractions.stream().map(each -> each.resolvedBy(lines.angles())).toList();
    columns = Matrix.join(List.of(lines.columns(this.fractions, false), lines.taps(0)));
    gram = columns.transposeTimes(columns);
    Matrix beyond =
        lines.measurement().beyond().length == 0
            ? Matrix.zeros(1, gram.rows())
            : lines.columnsBeyond(this.fractions);
    gram.accumulate(1, beyond.transposeTimes(beyond));
    Matrix target = lines.values().scaleRows(lines.weights());
    residues = solve(columns.transposeTimes(target));
    errors = target.minus(columns.times(residues));
    cost = errors.dot(errors) + Math.pow(beyond.times(residues).norm(), 2);
  }

  int order() {
    return PartialFraction.order(fractions);
  }

  /** The row of a fraction's first unknown. */
  int start(int fraction) {
    return PartialFraction.order(fractions.subList(0, fraction));
  }

  Matrix solve(Matrix right) {
    return Decompositions.solveSemidefinite(gram, right);
  }

  /** The Gram matrix of other columns, after the fit's own columns are projected out of them. */
  Matrix gramBeyond(Matrix others) {
    Matrix shared = columns.transposeTimes(others);
    return others.transposeTimes(others).minus(shared.transposeTimes(solve(shared)));
  }

  Slope slope() {
    int n = order();
    Matrix squares = lines.columns(fractions, true);
    Matrix products = gramBeyond(squares);
    Matrix projections = squares.transposeTimes(errors);
    // The derivative by a parameter is its fraction's two columns of 1 / (z − p)², times these
    // rows.
    Matrix factors = Matrix.zeros(2 * n, residues.columns());
    int[] column = new int[2 * n];
    Matrix gradient = Matrix.zeros(n, 1);
    int at = 0;
    for (PartialFraction fraction : fractions) {
      int last = at + fraction.order() - 1;
      for (int i = at; i <= last; i++) {
        Complex slope = fraction.slopes().get(i - at);
        column[2 * i] = at;
        column[2 * i + 1] = last;
        for (int j = 0; j < residues.columns(); j++) {
          Complex change =
              slope.multiply(
                  new Complex(residues.get(at, j), last > at ? residues.get(last, j) : 0));
          factors.set(2 * i, j, change.getReal());
          factors.set(2 * i + 1, j, change.getImaginary());
          gradient.add(
              i,
              0,
              change.getReal() * projections.get(at, j)
                  + change.getImaginary() * projections.get(last, j));
        }
      }
      at = last + 1;
    }
    Matrix both = factors.timesTranspose(factors);
    Matrix normal = Matrix.zeros(n, n);
    for (int a = 0; a < 2 * n; a++) {
      for (int b = 0; b < 2 * n; b++) {
        normal.add(a / 2, b / 2, products.get(column[a], column[b]) * both.get(a, b));
      }
    }
    return new Slope(normal, gradient);
  }

  /** The fit after a Levenberg-Marquardt step with this damping. */
  FractionFit stepped(Slope slope, double damping) {
    Matrix normal = slope.normal;
    Matrix step =
        Decompositions.solveSemidefinite(
            Matrix.of(
                order(),
                order(),
                (i, j) ->
                    i == j
                        ? Math.abs(normal.get(i, i)) * (1 + damping) + damping * 1e-3 * cost
                        : normal.get(i, j)),
            slope.gradient);
    return new FractionFit(
        lines,
        IntStream.range(0, fractions.size())
            .mapToObj(i -> fractions.get(i).moved(step, start(i)))
            .toList());
  }

  /**
   * Each fraction's Wald statistic: the rise of the cost without it, while the other poles are
   * held.
   */
  double[] wald() {
    Matrix inverse = solve(Matrix.identity(gram.rows()));
    return IntStream.range(0, fractions.size())
        .mapToDouble(i -> Significance.wald(residues, inverse, start(i), start(i + 1)))
        .toArray();
  }

  /**
   * The correlation of the errors at neighbouring lines, each weighted by {@code focus}, or 0 if it
   * is negative.
   */
  double correlation(IntToDoubleFunction focus) {
    double products = 0;
    double squares = 0;
    int count = lines.count();
    for (int k = 1; k < count; k++) {
      double weight = focus.applyAsDouble(k);
      for (int j = 0; j < errors.columns(); j++) {
        for (int row = k; row < 2 * count; row += count) {
          double here = errors.get(row, j);
          double before = errors.get(row - 1, j);
          products += weight * here * before;
          squares += weight * (here * here + before * before) / 2;
        }
      }
    }
    return squares > 0 ? Math.max(0, products / squares) : 0;
  }

  /** The number of pairs of peaks that overlap. */
  long overlaps() {
    return IntStream.range(0, fractions.size())
        .mapToLong(
            i ->
                fractions.subList(0, i).stream()
                    .filter(each -> each.overlaps(fractions.get(i), lines.angles()))
                    .count())
        .sum();
  }

  /**
   * Whether a pole fits hum or a single outlier, and not a mode. A mode that is narrower than the
   * line spacing still has some width, and the lines on its flanks give the same residues.
   */
  boolean isTone(int i) {
    PartialFraction fraction = fractions.get(i);
    double width = fraction.decay() / fraction.spacing(lines.angles());
    if (!fraction.resonates() || width > 1 || fraction.isAtEnd(lines.angles())) {
      return false;
    }
    Matrix own = residues.rowRange(start(i), start(i + 1));
    Matrix flanks =
        new FractionFit(lines.without(List.of(fraction)), fractions)
            .residues.rowRange(start(i), start(i + 1));
    // An undamped pole that carries much of the response is a mode nevertheless.
    boolean faint = Math.sqrt(wald()[i]) < Visibility.VISIBLE * columns.times(residues).norm();
    return (width < 3 * PartialFraction.NARROWEST && faint)
        || flanks.minus(own).norm() > own.norm() / 2;
  }
}
