package hokalman.internal.linalg;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QrTest {
  /** Half decades reach both sides of each limit between the methods. */
  @ParameterizedTest
  @CsvSource({"16,2", "100,12", "3000,40"})
  void everyConditionMeetsLapacksRatios(int rows, int columns) {
    Set<Class<?>> methods = new HashSet<>();
    for (double decades = 0; decades <= 17; decades += 0.5) {
      double condition = Math.pow(10, decades);
      Decompositions.Svd svd =
          Decompositions.svd(new Gaussian(rows, (long) (2 * decades)).matrix(rows, columns));
      // One weak direction is the worst case for a test on the Frobenius norm.
      double[] values =
          IntStream.range(0, columns)
              .mapToDouble(i -> i < columns - 1 ? 1 : 1 / condition)
              .toArray();
      Matrix a = svd.u().scaleColumns(values).timesTranspose(svd.v());
      Qr qr = Qr.of(a);
      methods.add(qr.getClass());
      Matrix q = qr.timesQ(Matrix.identity(columns));
      double allowance = 30 * rows * Decompositions.EPSILON / 2;
      assertThat(q.transposeTimes(q).minus(Matrix.identity(columns)).norm())
          .as("Q at 1e%s", decades)
          .isLessThan(allowance);
      assertThat(q.times(qr.r()).minus(a).norm() / a.norm())
          .as("QR at 1e%s", decades)
          .isLessThan(allowance);
      assertThat(qr.timesQ(Matrix.identity(columns), 1).minus(q.rowRange(0, 1)).norm())
          .isLessThan(1e-13);
    }
    assertThat(methods).containsExactlyInAnyOrder(GramQr.class, Householder.class);
  }
}
