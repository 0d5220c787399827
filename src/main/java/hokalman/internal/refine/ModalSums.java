package hokalman.internal.refine;

import hokalman.internal.hankel.MarkovShards;
import hokalman.internal.hankel.Shard;
import hokalman.internal.linalg.Blas;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Markov;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;

/**
 * All that a fit of modes needs of the Markov parameters. Each shard gives its own term.
 *
 * @param powers (2 · modes) × outputs: the complex sums Σₜ G₁₊ₜ·bₖ·λₖᵗ
 * @param slopes the same with t·λₖᵗ⁻¹
 */
record ModalSums(Matrix powers, Matrix slopes) {
  /** A table of powers has this many steps and modes, so that it fits the processor's cache. */
  private static final int SPAN = 512;

  private static final int GROUP = 32;

  /** The pairs of channels in one product with that table. */
  private static final int PAIRS = 1024;

  /** Smaller powers count as zero, since subnormal numbers slow a processor down. */
  private static final double TINY = 1e-100;

  /** The sums for the channels from {@code first} on: both kinds for each mode, side by side. */
  private record Term(int first, Matrix sums) implements Serializable {}

  /** If {@code transposed}, the modes are those of the transposed parameters. */
  static ModalSums of(MarkovShards g, ModeSum modes, boolean transposed) {
    Matrix all = Matrix.zeros(modes.c().rows(), 2 * modes.c().columns());
    for (Term term :
        g.map("Refining the modes", modes, (shared, shard) -> term(shared, shard, transposed))) {
      all.rowRange(term.first, term.first + term.sums.rows()).accumulate(1, term.sums);
    }
    int size = modes.c().columns();
    return new ModalSums(
        Matrix.of(size, all.rows(), (k, i) -> all.get(i, k / 2 * 4 + k % 2)),
        Matrix.of(size, all.rows(), (k, i) -> all.get(i, k / 2 * 4 + 2 + k % 2)));
  }

  private static Term term(ModeSum modes, Shard shard, boolean transposed) {
    Markov g = shard.markov();
    int count = modes.poles().size();
    int summed = transposed ? shard.output() : shard.input();
    Matrix b = modes.b().rowRange(summed, modes.b().rows());
    Matrix sums = Matrix.zeros(transposed ? g.inputs() : g.outputs(), 4 * count);
    IntStream groups = IntStream.range(0, (count + GROUP - 1) / GROUP).map(i -> i * GROUP);
    (shard.parallel() ? groups.parallel() : groups)
        .forEach(
            from -> {
              int to = Math.min(count, from + GROUP);
              add(
                  g,
                  transposed,
                  modes.poles().subList(from, to),
                  b.columnRange(2 * from, 2 * to),
                  sums.columnRange(4 * from, 4 * to));
            });
    return new Term(transposed ? shard.input() : shard.output(), sums);
  }

  /** Sums over each span of time by one product, and then over the spans and the channels. */
  private static void add(
      Markov g, boolean transposed, List<Complex> poles, Matrix b, Matrix sums) {
    int p = g.outputs();
    int length = g.horizon() - 1;
    Matrix rows = g.blocks().reshape(p * g.inputs(), g.horizon()).columnRange(1, 1 + length);
    Matrix table = table(poles, Math.min(SPAN, length));
    Matrix work = Matrix.zeros(Math.min(PAIRS, rows.rows()), table.columns());
    for (int t = 0; t < length; t += SPAN) {
      int steps = Math.min(SPAN, length - t);
      for (int from = 0; from < rows.rows(); from += PAIRS) {
        Matrix part = work.rowRange(0, Math.min(PAIRS, rows.rows() - from));
        Blas.gemm(
            1,
            rows.block(from, t, part.rows(), steps),
            false,
            table.rowRange(0, steps),
            false,
            0,
            part);
        for (int k = 0; k < poles.size(); k++) {
          Complex start = ModalGrams.power(poles.get(k), t);
          Complex slope = t == 0 ? Complex.ZERO : ModalGrams.power(poles.get(k), t - 1).multiply(t);
          for (int row = 0; row < part.rows(); row++) {
            int i = transposed ? (from + row) / p : (from + row) % p;
            int j = transposed ? (from + row) % p : (from + row) / p;
            Complex weight = new Complex(b.get(j, 2 * k), b.get(j, 2 * k + 1));
            Complex level = at(part, row, 4 * k).multiply(weight);
            Complex rate = at(part, row, 4 * k + 2).multiply(weight);
            addTo(sums, i, 4 * k, level.multiply(start));
            addTo(sums, i, 4 * k + 2, rate.multiply(start).add(level.multiply(slope)));
          }
        }
      }
    }
  }

  /** A row for each step, with λᵗ and t·λᵗ⁻¹ for each pole. */
  private static Matrix table(List<Complex> poles, int steps) {
    Matrix table = Matrix.zeros(steps, 4 * poles.size());
    for (int k = 0; k < poles.size(); k++) {
      Complex before = Complex.ZERO;
      Complex power = Complex.ONE;
      for (int t = 0; t < steps; t++) {
        addTo(table, t, 4 * k, power);
        addTo(table, t, 4 * k + 2, before.multiply(t));
        before = power;
        boolean tiny = Math.abs(power.getReal()) + Math.abs(power.getImaginary()) < TINY;
        power = tiny ? Complex.ZERO : power.multiply(poles.get(k));
      }
    }
    return table;
  }

  private static Complex at(Matrix pairs, int row, int column) {
    return new Complex(pairs.get(row, column), pairs.get(row, column + 1));
  }

  private static void addTo(Matrix pairs, int row, int column, Complex value) {
    pairs.add(row, column, value.getReal());
    pairs.add(row, column + 1, value.getImaginary());
  }
}
