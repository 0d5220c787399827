package hokalman.internal.records;

import hokalman.internal.linalg.Fourier;
import hokalman.internal.linalg.Matrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.descriptive.rank.Median;

/**
 * Stretches of one length, whose Fourier transforms give a frequency response with no window: a
 * hammer's blows, or the periods of an input.
 *
 * @param levels the inputs' values between the blows, or their means, as a column
 */
public record Frames(Kind kind, List<Frames.Start> starts, int length, Matrix levels) {
  /** A shorter frame has too few lines to fit poles to. */
  private static final int SHORTEST = 64;

  /** A blow's response is cut here, which bounds the number of lines. */
  private static final int LONGEST_BLOW = 1 << 15;

  /** An input strikes while it is above this share of its peak. */
  private static final double STRIKING = 0.1;

  /** The samples in which an anti-aliasing filter rings ahead of a blow. */
  public static final int PRECURSOR = 16;

  /** The share of an input's power that may differ from one period to the next. */
  private static final double APERIODIC = 0.01;

  /** What a frame holds. */
  public enum Kind {
    /** A blow, and the response to it as far as the frame reaches. */
    BLOW,
    /** One period, in steady state. */
    PERIOD
  }

  /** A frame's first sample. */
  public record Start(int rollout, int sample) {}

  /** The frames of whole rollouts; empty unless their inputs are blows or periodic. */
  public static Optional<Frames> of(List<Segment> rollouts) {
    return blows(rollouts).or(() -> periods(rollouts));
  }

  public static boolean areBlows(List<Segment> rollouts) {
    return blows(rollouts).isPresent();
  }

  /** Each frame as [u; y] about its levels, under an exponential window: sample t times ratioᵗ. */
  public List<Matrix> cut(List<Segment> rollouts, double ratio) {
    double[] window = IntStream.range(0, length).mapToDouble(t -> Math.pow(ratio, t)).toArray();
    return starts.stream()
        .map(at -> rollouts.get(at.rollout).slice(at.sample, (long) at.sample + length))
        .map(
            frame -> {
              Matrix means =
                  Matrix.of(frame.y().rows(), 1, (i, one) -> StatUtils.mean(frame.y().row(i)));
              return frame
                  .both()
                  .plusColumn(-1, Matrix.stack(List.of(levels, means)))
                  .scaleColumns(window);
            })
        .toList();
  }

  /**
   * For each frame, a stretch with the spectrum of its inputs' noise: the half of it that follows a
   * blow, or the change between two periods.
   */
  public List<Matrix> inputNoise(List<Segment> rollouts) {
    return starts.stream()
        .map(
            at -> {
              Matrix u = rollouts.get(at.rollout).u();
              if (kind == Kind.PERIOD) {
                return changes(u.columnRange(u.columns() - 2 * length, u.columns()), length)
                    .times(Math.sqrt(0.5));
              }
              double[][] quiet = u.columnRange(at.sample + length / 2, at.sample + length).toRows();
              double[] means = Stream.of(quiet).mapToDouble(StatUtils::mean).toArray();
              return Matrix.of(
                  u.rows(),
                  length,
                  (j, t) -> t < quiet[j].length ? Math.sqrt(2) * (quiet[j][t] - means[j]) : 0);
            })
        .toList();
  }

  /**
   * A blow is over within a quarter of its frame, with any rebounds, and strikes for at most a
   * tenth of it. A frame ends before the next blow. One that is less than half as long as most is
   * left out. A pulse that is set and held is no blow.
   */
  private static Optional<Frames> blows(List<Segment> rollouts) {
    Matrix u = Matrix.join(rollouts.stream().map(Segment::u).toList());
    Matrix levels = Matrix.zeros(u.rows(), 1);
    boolean[] striking = new boolean[u.columns()];
    for (int j = 0; j < u.rows(); j++) {
      double[] input = u.row(j);
      double level = new Median().evaluate(input);
      double peak = Math.max(StatUtils.max(input) - level, level - StatUtils.min(input));
      int[] times =
          IntStream.range(0, input.length)
              .filter(t -> Math.abs(input[t] - level) > STRIKING * peak)
              .toArray();
      boolean held =
          IntStream.of(times).filter(t -> t > 0 && input[t] == input[t - 1]).count()
              > times.length / 2;
      if (times.length == 0 || times.length > input.length / 10 || held) {
        return Optional.empty();
      }
      levels.set(j, 0, level);
      IntStream.of(times).forEach(t -> striking[t] = true);
    }
    List<Blow> all = new ArrayList<>();
    for (int r = 0, first = 0; r < rollouts.size(); first += rollouts.get(r++).length()) {
      all.addAll(
          Blow.list(r, Arrays.copyOfRange(striking, first, first + rollouts.get(r).length())));
    }
    double usual = new Median().evaluate(all.stream().mapToDouble(Blow::room).toArray());
    List<Blow> kept = all.stream().filter(blow -> blow.room >= usual / 2).toList();
    int length = Math.min(LONGEST_BLOW, kept.stream().mapToInt(Blow::room).min().orElseThrow());
    if (length < SHORTEST || kept.stream().anyMatch(blow -> blow.duration > length / 4)) {
      return Optional.empty();
    }
    return Optional.of(
        new Frames(Kind.BLOW, kept.stream().map(Blow::start).toList(), length, levels));
  }

  /** {@code room} is the number of samples from its frame's start to the next one's. */
  private record Blow(Start start, int duration, int room) {
    /** Strikes belong to one blow unless a quarter of the longest pause lies between them. */
    static List<Blow> list(int rollout, boolean[] striking) {
      int[] times =
          IntStream.rangeClosed(0, striking.length)
              .filter(t -> t == striking.length || striking[t])
              .toArray();
      int longest =
          IntStream.range(1, times.length).map(k -> times[k] - times[k - 1]).max().orElse(0);
      List<Blow> blows = new ArrayList<>();
      for (int last = times.length - 2, end = striking.length; last >= 0; ) {
        int first = last;
        while (first > 0 && times[first] - times[first - 1] <= longest / 4) {
          first--;
        }
        int start = Math.max(0, times[first] - (last - first) - PRECURSOR);
        blows.add(
            0, new Blow(new Start(rollout, start), times[last] - times[first] + 1, end - start));
        end = start;
        last = first - 1;
      }
      return blows;
    }
  }

  /** Every rollout must hold two periods. They are counted from its end, where it has settled. */
  private static Optional<Frames> periods(List<Segment> rollouts) {
    Segment shortest = Collections.min(rollouts, Comparator.comparingInt(Segment::length));
    int period =
        period(
            Collections.max(
                List.of(shortest.u().toRows()), Comparator.comparingDouble(StatUtils::variance)));
    if (period < SHORTEST) {
      return Optional.empty();
    }
    double[][] noise =
        Matrix.join(rollouts.stream().map(each -> changes(each.u(), period)).toList()).toRows();
    double[][] u = Matrix.join(rollouts.stream().map(Segment::u).toList()).toRows();
    if (IntStream.range(0, u.length)
        .anyMatch(
            j ->
                !(StatUtils.sumSq(noise[j]) / noise[j].length / 2
                    < APERIODIC * StatUtils.variance(u[j])))) {
      return Optional.empty();
    }
    List<Start> starts = new ArrayList<>();
    for (int r = 0; r < rollouts.size(); r++) {
      Matrix y = rollouts.get(r).y();
      int first = y.columns() % period;
      while (first + 2 * period <= y.columns()
          && isSettling(y.columnRange(first, first + 2 * period))) {
        first += period;
      }
      for (; first < y.columns(); first += period) {
        starts.add(new Start(r, first));
      }
    }
    return Optional.of(
        new Frames(
            Kind.PERIOD, starts, period, Matrix.of(u.length, 1, (j, one) -> StatUtils.mean(u[j]))));
  }

  /**
   * The shortest lag at which a signal repeats about as well as at any, or 0 if it never repeats.
   * Lags count from where its autocorrelation first turns negative, since a smooth signal hardly
   * changes over a short one.
   */
  private static int period(double[] signal) {
    int n = signal.length;
    double mean = StatUtils.mean(signal);
    Matrix centred = Matrix.of(1, n, (one, t) -> signal[t] - mean);
    Fourier fourier = Fourier.atLeast(n + n / 2 + 1);
    Periodogram power = new Periodogram(fourier, 1).add(centred);
    Matrix products = Matrix.zeros(1, n / 2 + 1);
    fourier.inverse(
        Matrix.of(1, 2 * fourier.frequencies(), (one, k) -> k % 2 == 0 ? power.power(0, k / 2) : 0),
        products);
    double[] mismatch = new double[n / 2 + 1];
    double squares = 2 * products.get(0, 0);
    boolean turned = false;
    for (int lag = 0; lag < mismatch.length; lag++) {
      turned |= products.get(0, lag) < 0;
      mismatch[lag] = turned ? Math.abs(1 - 2 * products.get(0, lag) / squares) : 1;
      squares -= Math.pow(centred.get(0, lag), 2) + Math.pow(centred.get(0, n - 1 - lag), 2);
    }
    double limit = Math.min(APERIODIC, 2 * StatUtils.min(mismatch) + 1e-12);
    int lag =
        IntStream.range(0, mismatch.length).filter(k -> mismatch[k] < limit).findFirst().orElse(0);
    while (lag > 0 && lag + 1 < mismatch.length && mismatch[lag + 1] < mismatch[lag]) {
      lag++;
    }
    return lag;
  }

  /**
   * Whether the first of two periods has a transient: an output's differ twice as much in their
   * first quarter as in their last.
   */
  private static boolean isSettling(Matrix two) {
    int period = two.columns() / 2;
    return Stream.of(changes(two, period).toRows())
        .anyMatch(
            row ->
                StatUtils.sumSq(row, 0, period / 4)
                    > 4 * StatUtils.sumSq(row, period - period / 4, period / 4));
  }

  private static Matrix changes(Matrix signals, int lag) {
    return signals
        .columnRange(lag, signals.columns())
        .minus(signals.columnRange(0, signals.columns() - lag));
  }
}
