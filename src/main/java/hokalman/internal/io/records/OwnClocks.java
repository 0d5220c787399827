package hokalman.internal.io.records;

import hokalman.internal.io.signals.Column;
import hokalman.internal.io.text.TextRows;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Warnings;
import java.io.Serializable;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Historians may give each tag a time column of its own. A row is one sample only while those
 * agree.
 *
 * @param others the time columns, beside the chosen one, that a channel stands behind
 */
record OwnClocks(int chosen, List<Integer> others) implements Serializable {
  static OwnClocks of(List<Column> columns, ColumnChoice choice) {
    int chosen = choice.time();
    if (chosen < 0) {
      return new OwnClocks(chosen, List.of());
    }
    // Time columns side by side are one clock in several spellings, or a date and a time.
    IntPredicate clock =
        j ->
            j == chosen
                || (columns.get(j).isTime()
                    && columns.get(j).timestamps() == columns.get(chosen).timestamps()
                    && !choice.channels().contains(j)
                    && Math.abs(j - chosen) > 1);
    return new OwnClocks(
        chosen,
        choice.channels().stream()
            .flatMap(channel -> IntStream.range(0, channel).filter(clock).max().stream().boxed())
            .filter(j -> j != chosen)
            .distinct()
            .toList());
  }

  /**
   * Warns, and says so, if a row's clocks are half a step apart.
   *
   * @param seconds a column's time in this row
   */
  boolean disagree(
      String path, TextRows row, IntToDoubleFunction seconds, double step, Warnings warnings) {
    for (int other : others) {
      double apart =
          row.text(other).equals(row.text(chosen))
              ? 0
              : seconds.applyAsDouble(other) - seconds.applyAsDouble(chosen);
      if (Math.abs(apart) >= step / 2) {
        warnings.add(
            Concern.SAMPLES,
            "%s: its time columns disagree: column %d has %s where column %d has %s. Each row is"
                + " taken as one sample, which shifts those channels. Export all on one clock.",
            path,
            other + 1,
            row.shown(other),
            chosen + 1,
            row.shown(chosen));
        return true;
      }
    }
    return false;
  }
}
