package hokalman.internal.assess;

import hokalman.internal.likelihood.Form;
import hokalman.internal.likelihood.Polish;
import hokalman.internal.likelihood.Replicas;
import hokalman.internal.likelihood.Section;
import hokalman.internal.likelihood.Solution;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Dynamics;
import hokalman.internal.model.Gains;
import hokalman.internal.model.StateSpace;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;

/**
 * The standard errors of one group of outputs, in scaled channels. They add the doubt about the
 * form to that about its parameters: a form that scores nearly as well may have quite another gain.
 *
 * @param gains the group's outputs × inputs
 */
public record Scatter(Matrix gains, List<PoleError> poles, Replicas replicas)
    implements Serializable {
  /**
   * A rival's weight falls by e for this much score. The Bayesian criterion alone would give 2, but
   * it charges log N for a pole, where one that is there but faint costs only Akaike's 2 to see.
   */
  private static final double TEMPERATURE = 4;

  /**
   * Rivals are compared over one part in this many of a rollout: later lags are seen too seldom.
   */
  private static final int REACH = 4;

  /** {@code polished} says whether the solution is the optimum, or is off it by a further error. */
  public static Scatter of(Polish polish, Solution best, List<Solution> rivals, boolean polished) {
    Replicas replicas = Replicas.of(polish, best.form());
    double[] own = numbers(best);
    double[] variances = new double[own.length];
    for (List<Solution> set : List.of(replicas.modelled(), replicas.resampled())) {
      double[] sums = squares(set, own);
      Arrays.setAll(variances, k -> Math.max(variances[k], sums[k]));
    }
    double[] distance =
        polished ? new double[own.length] : squares(List.of(replicas.nearer()), own);
    Arrays.setAll(variances, k -> variances[k] + distance[k]);
    int p = best.form().outputs().size();
    int m = best.form().inputs();
    Matrix doubt = doubt(best, rivals, polish.data().longest());
    return new Scatter(
        Matrix.of(p, m, (i, j) -> Math.sqrt(variances[i + p * j] + doubt.get(i, j))),
        poles(best.form(), own, variances, p * m),
        replicas);
  }

  /**
   * The largest of the rivals' squared differences in each gain, each by its weight. A pole slower
   * than the records can give any gain unseen, so each is taken from the step response within them.
   */
  private static Matrix doubt(Solution best, List<Solution> rivals, int longest) {
    int reach = Math.max(1, longest / REACH);
    Matrix own = Dynamics.of(best.core()).steps(reach, 2).at(1);
    Matrix gains = Dynamics.of(best.core()).gains();
    Matrix doubt = Matrix.zeros(own.rows(), own.columns());
    for (Solution rival : best.form().grows() ? List.<Solution>of() : rivals) {
      // At the same time after the step, since a rival may have a lag in place of a dead time.
      Matrix other =
          Matrix.join(
              IntStream.range(0, own.columns())
                  .mapToObj(
                      j ->
                          Dynamics.of(rival.core())
                              .steps(
                                  Math.max(
                                      1,
                                      reach
                                          + best.form().delays().get(j)
                                          - rival.form().delays().get(j)),
                                  2)
                              .at(1)
                              .columnRange(j, j + 1))
                  .toList());
      double weight =
          rival.form().grows() || isBlind(rival.form(), best.form())
              ? 0
              : Math.exp(-Math.max(0, rival.score() - best.score()) / TEMPERATURE);
      doubt.assign(
          Matrix.of(
              own.rows(),
              own.columns(),
              (i, j) -> {
                double difference =
                    (other.get(i, j) - own.get(i, j))
                        / (Double.isInfinite(gains.get(i, j)) ? reach : 1);
                return Double.isFinite(difference)
                    ? Math.max(doubt.get(i, j), weight * difference * difference)
                    : doubt.get(i, j);
              }));
    }
    return doubt;
  }

  /**
   * A rival with an unknown start passes over the first samples, and may miss the very step that
   * they hold.
   */
  private static boolean isBlind(Form rival, Form best) {
    return rival.rest().isEmpty() && !best.rest().isEmpty() && Collections.max(rival.delays()) > 0;
  }

  private static double[] squares(List<Solution> copies, double[] own) {
    double[] sums = new double[own.length];
    for (Solution copy : copies) {
      double[] other = numbers(copy);
      Arrays.setAll(
          sums, k -> sums[k] + Math.pow((other[k] - own[k]) / Replicas.STEP, 2) / copies.size());
    }
    return sums;
  }

  /**
   * The gains or rates; then for each section its poles' logarithms, and the start of its response.
   */
  private static double[] numbers(Solution solution) {
    StateSpace core = solution.core();
    Gains gains = Gains.of(Dynamics.of(core), core.d(), 1);
    DoubleStream.Builder all = DoubleStream.builder();
    Arrays.stream(Matrix.of(core.outputs(), core.inputs(), gains::size).toArray()).forEach(all);
    int state = 0;
    for (Section section : solution.form().sections()) {
      section.poles().stream()
          .map(Complex::log)
          .forEach(rate -> all.add(rate.getReal()).add(Math.abs(rate.getImaginary())));
      Matrix c = core.c().columnRange(state, state + section.order());
      Matrix b = core.b().rowRange(state, state + section.order());
      Matrix change =
          core.a()
              .block(state, state, section.order(), section.order())
              .minus(Matrix.identity(section.order()));
      double scale = section.order() == 1 ? 0 : 1 / Math.sqrt(Math.abs(section.a0()) + 1e-300);
      Arrays.stream(
              Matrix.join(List.of(c.times(b), c.times(change).times(b).times(scale))).toArray())
          .forEach(all);
      state += section.order();
    }
    return all.build().toArray();
  }

  private static List<PoleError> poles(Form form, double[] numbers, double[] variances, int pairs) {
    List<PoleError> poles = new ArrayList<>();
    int at = pairs;
    for (Section section : form.sections()) {
      int response = at + 2 * section.order();
      int end = response + 2 * pairs;
      double significance =
          Math.sqrt(
              Arrays.stream(numbers, response, end).map(each -> each * each).sum()
                  / (1e-300 + Arrays.stream(variances, response, end).sum()));
      for (Complex pole : section.poles()) {
        poles.add(
            new PoleError(
                new Complex(pole.getReal(), Math.abs(pole.getImaginary())),
                Math.sqrt(variances[at]),
                Math.sqrt(variances[at + 1]),
                significance));
        at += 2;
      }
      at = end;
    }
    return poles;
  }
}
