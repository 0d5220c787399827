package hokalman.internal.assess;

import hokalman.internal.likelihood.Fitted;
import hokalman.internal.likelihood.OutputFit;
import hokalman.internal.likelihood.Signals;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.rank.Median;

/**
 * What the inputs alone show of a loop. In open loop, the outputs tell nothing of an input that its
 * own past does not.
 *
 * @param input the one that follows the outputs, or −1 if it is not known which
 * @param surprises what the past of inputs and outputs does not predict of each input, by sample
 */
@SuppressWarnings("ArrayRecordComponent")
public record Feedback(Loop loop, int input, double[][] surprises) implements Serializable {
  /**
   * Past outputs also hold inputs older than the lags that are tried, which explains up to this
   * much.
   */
  private static final double OLD_INPUTS = 0.03;

  /** A PID controller with a filter remembers this many samples. */
  private static final int CONTROLLER_LAGS = 3;

  /** A controller's law holds but for the rounding of the log. No measured plant is so exact. */
  private static final double EXACT = 1e-3;

  /** A controller of more outputs than this is taken to be one of each. */
  private static final int FEW_OUTPUTS = 3;

  /** How an input depends on the outputs. */
  public enum Loop {
    OPEN,
    /** Past outputs help to predict it. */
    CLOSED,
    /** It is a function of the outputs, but for moves of a setpoint. */
    CONTROLLED,
    /** It is a function of the outputs at every sample, so nothing else ever moved it. */
    CONTROLLER_ALONE
  }

  public static Feedback of(Signals data) {
    int m = data.u().length;
    int lags =
        Math.min(Math.min(40, 300 / m), Math.min(data.longest() / 4, data.samples() / (20 * m)));
    double[][] outputs =
        Arrays.copyOf(data.y(), Math.min(data.y().length, Math.min(40, data.samples() / 80)));
    double[][] surprises = new double[m][data.samples()];
    if (lags < CONTROLLER_LAGS || outputs.length == 0) {
      return new Feedback(Loop.OPEN, 0, surprises);
    }
    int[] times = Lags.inside(data, lags, 0).toArray();
    Lags past = new Lags(times);
    List<Lags.Remainder> left =
        past.explain(
            data.u(), 1, past.add(data.u(), 1, lags), past.add(outputs, 1, Math.min(4, lags / 2)));
    for (int j = 0; j < m; j++) {
      for (int k = 0; k < times.length; k++) {
        surprises[j][times[k]] = left.get(2).columns().get(k, j);
      }
    }
    // Many outputs together give away the force on a structure, in open loop too.
    List<double[][]> laws =
        outputs.length <= FEW_OUTPUTS
            ? List.<double[][]>of(outputs)
            : Stream.of(outputs).map(y -> new double[][] {y}).toList();
    Feedback found = new Feedback(Loop.OPEN, 0, surprises);
    for (int j = 0; j < m; j++) {
      double unpredicted = left.get(1).squares(j) / left.get(0).squares(j);
      // An input that its own past predicts is a program, such as a sweep, and so is a white one.
      boolean follows = unpredicted > 1e-3 && left.get(2).gainOver(left.get(1), j) > OLD_INPUTS;
      boolean white = left.get(1).gainOver(left.get(0), j) < OLD_INPUTS;
      int input = j;
      Loop loop =
          laws.stream()
              .filter(law -> follows || !white)
              .map(law -> controller(data, law, input))
              .flatMap(Optional::stream)
              .max(Comparator.naturalOrder())
              .orElse(follows ? Loop.CLOSED : Loop.OPEN);
      found = loop.compareTo(found.loop) > 0 ? new Feedback(loop, j, surprises) : found;
    }
    return found;
  }

  public boolean isClosed() {
    return loop != Loop.OPEN;
  }

  public boolean hasController() {
    return loop.compareTo(Loop.CONTROLLED) >= 0;
  }

  /** The same, now that a model's errors have shown the loop. */
  public Feedback closed() {
    return isClosed() ? this : new Feedback(Loop.CLOSED, -1, surprises);
  }

  /**
   * What a fit's score would fall by, were the link between its errors and the inputs of the same
   * sample put down to a controller. A direct term explains that link too, and can be compared so.
   */
  public double credit(Signals data, Fitted fit) {
    double sum = 0;
    for (OutputFit output : fit.outputs()) {
      double[][] errors = {output.sampling().spread(output.errors())};
      Lags now =
          new Lags(IntStream.range(0, data.samples()).filter(t -> errors[0][t] != 0).toArray());
      List<Lags.Remainder> left = now.explain(errors, 1, now.add(surprises, 0, 0));
      sum -=
          Math.min(0, output.freedom() * Math.log(left.get(1).squares(0) / left.get(0).squares(0)));
    }
    return sum;
  }

  /**
   * Looks for a short law from the outputs to an input, leaving out the samples that break it most.
   */
  private static Optional<Loop> controller(Signals data, double[][] outputs, int input) {
    double[][] u = {data.u()[input]};
    int[] times = Lags.inside(data, CONTROLLER_LAGS, 0).toArray();
    int all = times.length;
    for (int round = 0; round < 8 && times.length > 0.7 * all; round++) {
      Lags law = new Lags(times);
      List<Lags.Remainder> left =
          law.explain(u, 1, law.add(u, 1, CONTROLLER_LAGS), law.add(outputs, 0, CONTROLLER_LAGS));
      double[] misses = Arrays.stream(left.get(2).columns().column(0)).map(Math::abs).toArray();
      double own =
          new Median()
              .evaluate(Arrays.stream(left.get(1).columns().column(0)).map(Math::abs).toArray());
      boolean held =
          IntStream.of(times).filter(t -> u[0][t] == u[0][t - 1]).count() > times.length / 2;

      if (held || own < 1e-6 || times.length < 10 * left.get(2).rank()) {
        break;
      }
      if (left.get(2).squares(0) < EXACT * own * own * times.length) {
        return Optional.of(round == 0 ? Loop.CONTROLLER_ALONE : Loop.CONTROLLED);
      }
      double wild = 6 * new Median().evaluate(misses);
      int[] before = times;
      // A setpoint's move stays in the law for as long as it remembers.
      times =
          IntStream.range(0, before.length)
              .filter(
                  k ->
                      IntStream.rangeClosed(Math.max(0, k - CONTROLLER_LAGS), k)
                          .allMatch(j -> misses[j] <= wild))
              .map(k -> before[k])
              .toArray();
      if (times.length == before.length) {
        break;
      }
    }
    return Optional.empty();
  }
}
