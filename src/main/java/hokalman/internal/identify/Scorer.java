package hokalman.internal.identify;

import hokalman.internal.likelihood.Arma;
import hokalman.internal.likelihood.Fitted;
import hokalman.internal.likelihood.Polish;
import hokalman.internal.likelihood.Sampling;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Dynamics;
import hokalman.internal.structure.NoiseSearch;
import java.io.Serializable;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Scores a candidate by how it predicts each fold, with a noise model of its own.
 *
 * @param stepsAhead K
 * @param closedLoop whether all but the likeliest model are biased. Unless the plant is linear,
 *     that is too
 * @param linear whether the likeliest model leaves what a linear plant would
 */
record Scorer(Bench bench, List<Fold> folds, int stepsAhead, boolean closedLoop, boolean linear)
    implements Serializable {
  /** One output's measured less simulated values, and their noise model if they have one yet. */
  @SuppressWarnings("ArrayRecordComponent")
  record Miss(
      int output, Sampling sampling, double[] residual, @Nullable Arma noise, double factor) {}

  static List<Miss> misses(Polish polish, Fitted fit, boolean hasNoise) {
    double factor =
        Math.exp(polish.price(fit.form()) / polish.data().samples() / fit.outputs().size());
    return IntStream.range(0, fit.outputs().size())
        .mapToObj(
            i ->
                new Miss(
                    fit.form().outputs().get(i),
                    fit.outputs().get(i).sampling(),
                    fit.outputs().get(i).residual(),
                    hasNoise ? fit.form().noise().get(i) : null,
                    factor))
        .toList();
  }

  Trial score(
      Candidate candidate,
      IntFunction<List<Miss>> inFold,
      boolean unstable,
      List<Dynamics> models) {
    int p = bench.records().outputs();
    int m = bench.records().inputs();
    int each = Fold.BLOCKS / folds.size();
    Matrix errors = Matrix.zeros(p, each * folds.size());
    // The squared errors in simulation, and the outputs' count, sum and squares.
    Matrix sums = Matrix.zeros(p, 4);
    for (int k = 0; k < folds.size(); k++) {
      for (Miss miss : inFold.apply(k)) {
        add(
            miss,
            folds.get(k),
            errors.block(miss.output, k * each, 1, each),
            sums.rowRange(miss.output, miss.output + 1));
      }
    }
    int parameters =
        candidate instanceof Candidate.Realized realized
            ? realized.order() * (m + p)
            : ((Candidate.Polished) candidate)
                .forms().stream()
                    .mapToInt(form -> form.order() * (m + form.outputs().size()))
                    .sum();
    boolean likeliest = candidate instanceof Candidate.Polished polished && polished.likeliest();
    return new Trial(
        candidate,
        parameters,
        errors,
        sums.columnRange(0, 1),
        Matrix.of(
            p, 1, (i, one) -> sums.get(i, 3) - sums.get(i, 2) * sums.get(i, 2) / sums.get(i, 1)),
        unstable || (closedLoop && linear && !likeliest),
        likeliest && linear,
        models);
  }

  /**
   * The predictor is started anew at every K-th sample, so that each of its horizons counts alike.
   */
  private void add(Miss miss, Fold fold, Matrix blocks, Matrix sums) {
    Sampling rows = miss.sampling;
    Arma noise =
        !fold.isDriven()
            ? Arma.WHITE
            : miss.noise != null ? miss.noise : NoiseSearch.quick(rows, miss.residual);
    double[] surprises = miss.residual.clone();
    int steps = Math.max(1, stepsAhead / rows.stride());
    for (int r = 0; r < rows.rollouts(); r++) {
      int end = rows.from(r + 1);
      noise.whiten(surprises, rows.from(r), end);
      for (int row = rows.from(r); row < end; row++) {
        if (fold.scores(rows.sample(r, row), miss.output, bench.signals())) {
          boolean known = row >= rows.from(r) + noise.d().length;
          int last = Math.min(end, known ? row + steps : row + 1);
          double[] ahead =
              known ? noise.colour(surprises, row, last) : new double[] {miss.residual[row]};
          for (int first = row; row < last; row++) {
            int sample = rows.sample(r, row);
            if (fold.scores(sample, miss.output, bench.signals())) {
              double y = bench.signals().y()[miss.output][sample];
              blocks.add(
                  0,
                  (int)
                      ((long) (sample - fold.from())
                          * blocks.columns()
                          / (fold.to() - fold.from())),
                  miss.factor * ahead[row - first] * ahead[row - first]);
              sums.add(0, 0, miss.residual[row] * miss.residual[row]);
              sums.add(0, 1, 1);
              sums.add(0, 2, y);
              sums.add(0, 3, y * y);
            }
          }
          row--;
        }
      }
    }
  }
}
