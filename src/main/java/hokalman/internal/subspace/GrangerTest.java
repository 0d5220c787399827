package hokalman.internal.subspace;

import hokalman.internal.estimate.Significance;
import hokalman.internal.linalg.Blas;
import hokalman.internal.linalg.Cholesky;
import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Granger's causality test for feedback. In open loop, past outputs do not help to predict an input
 * once the past inputs are known. Each list has an entry for each input.
 *
 * @param unpredicted the fraction of the input's variance that past inputs do not explain; 1 if
 *     what they explain is not significant
 * @param fromPastOutputs the fraction of that which past outputs explain; 0 if it is not
 *     significant
 * @param fromPresentOutputs the fraction of the rest which the outputs of the same sample explain
 * @param nearest the output whose innovations correlate most with the input's
 * @param noisyOutputs whether the covariance of the outputs' innovations has full rank
 */
public record GrangerTest(
    List<Double> unpredicted,
    List<Double> fromPastOutputs,
    List<Double> fromPresentOutputs,
    List<Integer> nearest,
    boolean noisyOutputs)
    implements Serializable {

  static GrangerTest of(PastRegression regression) {
    int m = regression.inputs();
    int p = regression.outputs();
    int lags = regression.lags();
    Matrix root = regression.past().factor();
    Matrix own =
        Matrix.join(
            IntStream.range(0, lags)
                .mapToObj(k -> root.columnRange(k * (m + p), k * (m + p) + m))
                .toList());
    Matrix explained = regression.explained().columnRange(0, m);
    Matrix cross = own.transposeTimes(explained);
    Matrix missed =
        explained.minus(
            own.times(
                Cholesky.of(Blas.upperGram(own))
                    .map(each -> each.solve(cross))
                    .orElse(cross.times(0))));
    Matrix residual = regression.residual();
    Matrix links = residual.block(m, 0, p, m);
    Matrix slopes = Decompositions.solveSemidefinite(residual.block(m, m, p, p), links);
    GrangerTest found =
        new GrangerTest(
            new ArrayList<>(),
            new ArrayList<>(),
            new ArrayList<>(),
            new ArrayList<>(),
            isRegular(residual.block(m, m, p, p)));
    for (int j = 0; j < m; j++) {
      int input = j;
      double left = residual.get(j, j);
      double gained = Math.pow(missed.columnRange(j, j + 1).norm(), 2);
      double total = left + Math.pow(explained.columnRange(j, j + 1).norm(), 2);
      double ownPast = 1 - (left + gained) / total;
      found.unpredicted.add(
          1
              - Significance.beyondChance(
                  ownPast, lags * m, regression.freedom() + lags * p, InputOnsets.LEVEL));
      found.fromPastOutputs.add(
          Significance.beyondChance(
              gained / (left + gained), lags * p, regression.freedom(), InputOnsets.LEVEL / m));
      found.fromPresentOutputs.add(
          links.columnRange(j, j + 1).dot(slopes.columnRange(j, j + 1)) / left);
      found.nearest.add(
          IntStream.range(0, p)
              .boxed()
              .max(
                  Comparator.comparingDouble(
                      i -> Math.pow(links.get(i, input), 2) / residual.get(m + i, m + i)))
              .orElseThrow());
    }
    return found;
  }

  private static boolean isRegular(Matrix covariance) {
    return Cholesky.of(covariance)
        .filter(
            factor ->
                IntStream.range(0, covariance.rows())
                    .allMatch(i -> factor.pivot(i) > 1e-6 * covariance.get(i, i)))
        .isPresent();
  }
}
