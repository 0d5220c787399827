package hokalman.internal.assess;

import hokalman.internal.likelihood.LocalRecords;
import hokalman.internal.subspace.GrangerTest;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ObjectUtils;
import org.apache.commons.math3.stat.descriptive.rank.Median;

/**
 * What the records show of a loop.
 *
 * @param input the one that follows the outputs, or −1 if it is not known which
 * @param instant whether a link between an input and the outputs of the same sample may be a
 *     controller's, and so is no evidence of a direct term
 */
public record Feedback(Loop loop, int input, boolean instant) {
  /** For records that were not tested. */
  public static final Feedback NONE = new Feedback(Loop.OPEN, 0, false);

  /**
   * The share of an input that past outputs must explain for feedback. They also carry inputs from
   * before the regression's lags, which can explain this much in open loop.
   */
  private static final double OLD_INPUTS = 0.03;

  /** A PID controller with a filter remembers this many samples. */
  private static final int CONTROLLER_LAGS = 3;

  /**
   * The share of an input's variance that a controller's law leaves, by the rounding of the log. No
   * measured plant is so exact.
   */
  private static final double EXACT = 1e-3;

  /** With more outputs than this, each input's controller is sought on one output only. */
  private static final int FEW_OUTPUTS = 3;

  /** A law is sought in this many samples, shared among the inputs. */
  private static final int MOST_SAMPLES = 40_000;

  /**
   * Granger's F test needs many innovations. Past outputs can fit a blow or a few steps by chance,
   * and no controller moves so seldom.
   */
  private static final int FEWEST_MOVES = 20;

  /** How an input depends on the outputs. */
  public enum Loop {
    /** The inputs are a hammer's blows. */
    IMPOSSIBLE,
    OPEN,
    /** Past outputs help to predict it. */
    CLOSED,
    /** It is a function of the outputs, but for moves of a setpoint. */
    CONTROLLED,
    /** It is a function of the outputs at every sample, so nothing else ever moved it. */
    CONTROLLER_ALONE
  }

  public static Feedback of(GrangerTest tests, LocalRecords data) {
    Loop found = Loop.OPEN;
    int input = 0;
    boolean instant = false;
    for (int j = 0; j < data.u().length; j++) {
      double past = tests.fromPastOutputs().get(j);
      double present = tests.fromPresentOutputs().get(j);
      // An input that its own past predicts is a programmed signal, such as a sweep. A white input
      // has no controller behind it either.
      double[] u = data.u()[j];
      long moves = IntStream.range(1, u.length).filter(t -> u[t] != u[t - 1]).count();
      boolean programmed = tests.unpredicted().get(j) <= 1e-3 || moves < FEWEST_MOVES;
      boolean white = tests.unpredicted().get(j) > 1 - OLD_INPUTS;
      boolean follows = !programmed && past > OLD_INPUTS;
      Loop loop = follows ? Loop.CLOSED : Loop.OPEN;
      if (follows || !white) {
        double[][] outputs =
            data.y().length <= FEW_OUTPUTS
                ? data.y()
                : new double[][] {data.y()[tests.nearest().get(j)]};
        loop = controller(data, outputs, j).orElse(loop);
        // Many outputs together nearly determine the force on a structure. If they are noisy, only
        // a controller makes that exact.
        boolean determined = (1 - past) * (1 - present) < EXACT * EXACT && tests.noisyOutputs();
        loop =
            determined && !programmed && data.y().length > FEW_OUTPUTS
                ? Loop.CONTROLLER_ALONE
                : loop;
      }
      // A controller that acts within the sample depends about as much on the past outputs as on
      // the present ones.
      instant |= loop != Loop.OPEN || (!programmed && past > present / 4 && present < OLD_INPUTS);
      input = loop.compareTo(found) > 0 ? j : input;
      found = ObjectUtils.max(found, loop);
    }
    return new Feedback(found, input, instant);
  }

  public boolean isClosed() {
    return loop.compareTo(Loop.CLOSED) >= 0;
  }

  public boolean hasController() {
    return loop.compareTo(Loop.CONTROLLED) >= 0;
  }

  /** The same finding, now that a model's residuals have shown feedback. */
  public Feedback closed() {
    return loop != Loop.OPEN ? this : new Feedback(Loop.CLOSED, -1, instant);
  }

  /**
   * Looks for a control law of a few lags from the outputs to an input, by least squares that leave
   * out the worst samples in rounds.
   */
  private static Optional<Loop> controller(LocalRecords data, double[][] outputs, int input) {
    double[][] u = {data.u()[input]};
    int[] times =
        LaggedRegression.inside(data, CONTROLLER_LAGS, 0)
            .limit(MOST_SAMPLES / data.u().length)
            .toArray();
    int all = times.length;
    for (int round = 0; round < 8 && times.length > 0.7 * all; round++) {
      LaggedRegression law = new LaggedRegression(times);
      List<LaggedRegression.Remainder> left =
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
      // A move of the setpoint breaks the law for as many samples as the law has lags.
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
