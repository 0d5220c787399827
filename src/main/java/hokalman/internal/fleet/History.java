package hokalman.internal.fleet;

import java.io.Serializable;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Figures over time, few enough to store and to plot. Each is the mean of some members in a row.
 *
 * @param dated whether the times are seconds from 1970, and not the members' numbers
 * @param pooled the most members in one mean
 * @param columns for a track, as the constants say; for an asset, its covariates
 */
@SuppressWarnings("ArrayRecordComponent")
public record History(boolean dated, int pooled, double[] times, float[][] columns)
    implements Serializable {
  public static final int FREQUENCY = 0;
  public static final int ERROR = 1;
  public static final int EXPECTED = 2;
  public static final int DAMPING = 3;

  private static final int MOST_POINTS = 200;

  /** Of items in the order of time. */
  static <T> History of(
      List<T> items, Function<T, Conditions> when, List<ToDoubleFunction<T>> figures) {
    boolean dated = items.stream().noneMatch(item -> Double.isNaN(when.apply(item).time()));
    int pooled = Math.max(1, (items.size() + MOST_POINTS - 1) / MOST_POINTS);
    List<List<T>> groups =
        IntStream.iterate(0, k -> k < items.size(), k -> k + pooled)
            .mapToObj(k -> items.subList(k, Math.min(items.size(), k + pooled)))
            .toList();
    float[][] columns = new float[figures.size()][groups.size()];
    for (int j = 0; j < columns.length; j++) {
      for (int k = 0; k < groups.size(); k++) {
        columns[j][k] = (float) mean(groups.get(k), figures.get(j));
      }
    }
    return new History(
        dated,
        pooled,
        groups.stream()
            .mapToDouble(group -> mean(group, item -> when.apply(item).position(dated)))
            .toArray(),
        columns);
  }

  static History ofCovariates(List<Conditions> members) {
    return of(
        members,
        each -> each,
        IntStream.range(0, members.isEmpty() ? 0 : members.get(0).covariates().length)
            .<ToDoubleFunction<Conditions>>mapToObj(j -> each -> each.measured()[j])
            .toList());
  }

  private static <T> double mean(List<T> items, ToDoubleFunction<T> figure) {
    return items.stream().mapToDouble(figure).sum() / items.size();
  }

  public double[] column(int j) {
    return IntStream.range(0, times.length).mapToDouble(k -> columns[j][k]).toArray();
  }
}
