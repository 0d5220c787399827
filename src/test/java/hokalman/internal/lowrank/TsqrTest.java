package hokalman.internal.lowrank;

import static org.assertj.core.api.Assertions.assertThat;

import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Gaussian;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.spark.SparkScope;
import hokalman.internal.spark.Split;
import hokalman.testing.TestSpark;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** LAPACK's acceptance test for QR, with the partition count in the place of the block size. */
class TsqrTest {
  private static final double THRESHOLD = 30;
  private static final double EPSILON = Decompositions.EPSILON / 2;

  private enum Type {
    DIAGONAL,
    UPPER,
    LOWER,
    WELL_CONDITIONED,
    ILL_CONDITIONED,
    NEARLY_SINGULAR,
    NEAR_UNDERFLOW,
    NEAR_OVERFLOW,
    RANK_ONE,
    ZERO
  }

  @ParameterizedTest
  @CsvSource({"1,1,1", "3,2,2", "5,5,7", "10,3,19", "50,10,1", "50,50,2", "50,5,7", "9000,70,2"})
  void passesLapacksRatios(int rows, int columns, int partitions) {
    for (Type type : Type.values()) {
      check(matrix(type, rows, columns), partitions, type.name());
    }
  }

  @Test
  void passesThroughATreeOfThreeLevels() {
    check(matrix(Type.NEARLY_SINGULAR, 300, 7), 67, "deep tree");
  }

  @Test
  void leavesNothingCached() {
    int before = TestSpark.context().getPersistentRDDs().size();
    check(matrix(Type.WELL_CONDITIONED, 40, 3), 9, "any");
    assertThat(TestSpark.context().getPersistentRDDs()).hasSize(before);
  }

  private static void check(Matrix a, int partitions, String type) {
    try (SparkScope scope = new SparkScope(TestSpark.context())) {
      Tall.Factors<SparkTall> qr = SparkTall.of(scope, Split.even(a.rows(), partitions), a).qr();
      Matrix q = qr.q().head(a.rows());
      double size = Math.max(norm1(a), Double.MIN_NORMAL);
      assertThat(norm1(qr.r().minus(q.transposeTimes(a))) / size / a.rows() / EPSILON)
          .as("R of " + type)
          .isLessThan(THRESHOLD);
      assertThat(norm1(a.minus(q.times(qr.r()))) / size / a.rows() / EPSILON)
          .as("QR of " + type)
          .isLessThan(THRESHOLD);
      assertThat(
              norm1(Matrix.identity(a.columns()).minus(q.transposeTimes(q))) / a.rows() / EPSILON)
          .as("Q of " + type)
          .isLessThan(THRESHOLD);
    }
  }

  private static Matrix matrix(Type type, int rows, int columns) {
    Matrix random = new Gaussian(rows, columns).matrix(rows, columns);
    return switch (type) {
      case DIAGONAL -> Matrix.of(rows, columns, (i, j) -> i == j ? random.get(i, j) : 0);
      case UPPER -> Matrix.of(rows, columns, (i, j) -> i <= j ? random.get(i, j) : 0);
      case LOWER -> Matrix.of(rows, columns, (i, j) -> i >= j ? random.get(i, j) : 0);
      case WELL_CONDITIONED -> conditioned(random, 2);
      case ILL_CONDITIONED -> conditioned(random, Math.sqrt(0.1 / EPSILON));
      case NEARLY_SINGULAR -> conditioned(random, 0.1 / EPSILON);
      case NEAR_UNDERFLOW -> conditioned(random, 2).times(0.25 * Double.MIN_NORMAL / EPSILON);
      case NEAR_OVERFLOW -> conditioned(random, 2).times(4 * EPSILON / Double.MIN_NORMAL);
      case RANK_ONE -> random.columnRange(0, 1).times(random.rowRange(0, 1));
      case ZERO -> Matrix.zeros(rows, columns);
    };
  }

  private static Matrix conditioned(Matrix random, double condition) {
    Decompositions.Svd svd = Decompositions.svd(random);
    int n = random.columns();
    double[] values =
        IntStream.range(0, n)
            .mapToDouble(i -> Math.pow(condition, -i / Math.max(1.0, n - 1)))
            .toArray();
    return svd.u().scaleColumns(values).timesTranspose(svd.v());
  }

  private static double norm1(Matrix a) {
    return IntStream.range(0, a.columns())
        .mapToDouble(j -> Arrays.stream(a.column(j)).map(Math::abs).sum())
        .max()
        .orElseThrow();
  }
}
