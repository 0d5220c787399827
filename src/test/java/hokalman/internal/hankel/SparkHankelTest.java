package hokalman.internal.hankel;

import static hokalman.testing.Systems.relativeError;
import static org.assertj.core.api.Assertions.assertThat;

import hokalman.internal.linalg.Gaussian;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.lowrank.SparkTall;
import hokalman.internal.model.Markov;
import hokalman.internal.spark.Resources;
import hokalman.internal.spark.SparkScope;
import hokalman.testing.Systems;
import hokalman.testing.TestSpark;
import java.util.Random;
import org.apache.spark.mllib.linalg.Vector;
import org.apache.spark.mllib.linalg.distributed.RowMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SparkHankelTest {
  @ParameterizedTest
  @CsvSource({"DENSE,1", "DENSE,2", "DENSE,7", "DENSE,0", "FFT,1", "FFT,2", "FFT,7", "FFT,0"})
  void rowsAndProductsAreThoseOfH(Kernel kernel, int partitionsOrZeroForTooMany) {
    for (int seed = 0; seed < 3; seed++) {
      Random random = new Random(seed * 31L + partitionsOrZeroForTooMany);
      int small = partitionsOrZeroForTooMany == 0 ? 3 : 7;
      int p = 1 + random.nextInt(small);
      int m = 1 + random.nextInt(7);
      int horizon = 3 + random.nextInt(small * small);
      Markov g = new Markov(new Gaussian(seed, 0).matrix(p, m * horizon), m);
      HankelShape shape = HankelShape.of(horizon, p, m, 1 + random.nextInt(horizon - 2));
      int partitions =
          partitionsOrZeroForTooMany == 0 ? shape.rows() + 2 : partitionsOrZeroForTooMany;
      Matrix h = Systems.hankel(g, shape.blockRows());
      try (SparkScope scope = new SparkScope(TestSpark.context())) {
        KernelPlan plan = KernelPlan.of(shape, 3, kernel, partitions, Resources.local());
        SparkHankel hankel = SparkHankel.of(scope, new HankelBlocks(g, shape), plan);
        RowMatrix matrix = hankel.rowMatrix(shape.allColumns());
        assertThat(matrix.rows().getNumPartitions()).isEqualTo(partitions);
        assertThat(
                matrix.rows().toJavaRDD().map(Vector::toArray).collect().toArray(double[][]::new))
            .isDeepEqualTo(h.toRows());

        Matrix x = new Gaussian(seed, 1).matrix(shape.columns(), 3);
        Matrix expected = h.columnRange(0, shape.columns()).times(x);
        SparkTall y = hankel.times(hankel.place(x));
        assertThat(relativeError(y.head(shape.rows()), expected)).isLessThan(1e-13);
        assertThat(
                relativeError(
                    hankel.transposeTimes(y).head(shape.allColumns()), h.transposeTimes(expected)))
            .isLessThan(1e-13);
      }
    }
  }

  @Test
  void localProductsAreThoseOfHForManyShapes() {
    Random random = new Random(1);
    for (int trial = 0; trial < 150; trial++) {
      int p = 1 + random.nextInt(trial % 3 == 0 ? 40 : 4);
      int m = 1 + random.nextInt(trial % 2 == 0 ? 40 : 4);
      int horizon = 3 + random.nextInt(120);
      Markov g = new Markov(new Gaussian(trial, 0).matrix(p, m * horizon), m);
      HankelShape shape = HankelShape.of(horizon, p, m, 1 + random.nextInt(horizon - 2));
      HankelBlocks blocks = new HankelBlocks(g, shape);
      Matrix h = Systems.hankel(g, shape.blockRows());
      Matrix x = new Gaussian(trial, 1).matrix(shape.columns(), 1 + trial % 4);
      Matrix y = h.columnRange(0, shape.columns()).times(x);
      assertThat(relativeError(blocks.times(x), y)).as("%s", shape).isLessThan(1e-13);
      assertThat(relativeError(blocks.transposeTimes(y), h.transposeTimes(y))).isLessThan(1e-13);
      assertThat(blocks.norm() / h.columnRange(0, shape.columns()).norm())
          .isBetween(1 - 1e-13, 1 + 1e-13);
    }
  }

  @Test
  void autoTakesDenseForShortResponsesOnly() {
    Resources resources = Resources.local();
    assertThat(
            KernelPlan.of(HankelShape.of(8, 30, 30, null), 20, Kernel.AUTO, null, resources)
                .kernel())
        .isEqualTo(Kernel.DENSE);
    assertThat(
            KernelPlan.of(HankelShape.of(600, 100, 150, null), 210, Kernel.AUTO, null, resources)
                .kernel())
        .isEqualTo(Kernel.FFT);
  }
}
