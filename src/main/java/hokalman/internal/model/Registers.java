package hokalman.internal.model;

import hokalman.internal.linalg.Matrix;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Lays out dead times as shift registers: a tapped one for each input, and one for each output. */
final class Registers {
  private final StateSpace core;
  private final Delays delays;

  /**
   * The connected component of each state and then of each output, in the graph of the nonzero
   * entries of A and C.
   */
  private final int[] part;

  /** For each component, the delay with which each input reaches it. */
  private final int[][] taps;

  private final int[] outputLengths;
  private final int[] inputLengths;

  Registers(StateSpace core, Delays delays) {
    this.core = core;
    this.delays = delays;
    int n = core.order();
    part = components(Matrix.stack(List.of(core.a(), core.c())));
    taps = new int[part.length][];
    for (int i = 0; i < core.outputs(); i++) {
      int[] known = taps[part[n + i]];
      int[] own = delays.pairs()[i];
      taps[part[n + i]] =
          known == null
              ? own
              : IntStream.range(0, own.length).map(j -> Math.min(known[j], own[j])).toArray();
    }
    Arrays.setAll(taps, label -> taps[label] != null ? taps[label] : new int[core.inputs()]);
    outputLengths = IntStream.range(0, core.outputs()).map(this::ownDelay).toArray();
    inputLengths =
        IntStream.range(0, core.inputs())
            .map(j -> Stream.of(taps).mapToInt(row -> row[j]).max().orElse(0))
            .toArray();
  }

  int count() {
    return IntStream.of(inputLengths).sum() + IntStream.of(outputLengths).sum();
  }

  StateSpace system() {
    int n = core.order();
    int size = n + count();
    // In [A B; C D], an input's column and an output's row can be wired up just as a state's can.
    Matrix all = Matrix.zeros(size + core.outputs(), size + core.inputs());
    all.block(0, 0, n, n).assign(core.a());
    int next = n;
    int[] rows = new int[core.outputs()];
    for (int i = 0; i < rows.length; i++) {
      rows[i] = size + i;
      for (int k = 0; k < outputLengths[i]; k++) {
        all.set(rows[i], next, 1);
        rows[i] = next++;
      }
      all.block(rows[i], 0, 1, n).assign(core.c().rowRange(i, i + 1));
    }
    for (int j = 0; j < core.inputs(); j++) {
      int[] columns = new int[inputLengths[j] + 1];
      columns[0] = size + j;
      for (int k = 1; k < columns.length; k++) {
        all.set(next, columns[k - 1], 1);
        columns[k] = next++;
      }
      for (int state = 0; state < n; state++) {
        all.set(state, columns[taps[part[state]][j]], core.b().get(state, j));
      }
      for (int i = 0; i < rows.length; i++) {
        all.set(rows[i], columns[taps[part[n + i]][j]], core.d().get(i, j));
      }
    }
    return new StateSpace(
        all.block(0, 0, size, size).copy(),
        all.block(0, size, size, core.inputs()).copy(),
        all.block(size, 0, core.outputs(), size).copy(),
        all.block(size, size, core.outputs(), core.inputs()).copy());
  }

  private int ownDelay(int output) {
    int[] shared = taps[part[core.order() + output]];
    int[] own =
        IntStream.range(0, shared.length)
            .map(j -> delays.of(output, j) - shared[j])
            .distinct()
            .toArray();
    if (own.length > 1) {
      throw new IllegalArgumentException("outputs that share states differ in more than a delay");
    }
    return own.length == 0 ? 0 : own[0];
  }

  /** A label for each row. A nonzero entry joins its row with the row of its column's number. */
  static int[] components(Matrix ties) {
    int[] labels = IntStream.range(0, ties.rows()).toArray();
    for (int state = 0; state < ties.columns(); state++) {
      for (int row = 0; row < ties.rows(); row++) {
        int from = labels[row];
        int to = labels[state];
        if (ties.get(row, state) != 0 && from != to) {
          Arrays.setAll(labels, k -> labels[k] == from ? to : labels[k]);
        }
      }
    }
    return labels;
  }
}
