package hokalman.internal.hankel;

import static org.assertj.core.api.Assertions.assertThat;

import hokalman.internal.linalg.Gaussian;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Precision;
import hokalman.internal.lowrank.Sketch;
import hokalman.internal.lowrank.Tall;
import hokalman.internal.model.Markov;
import hokalman.internal.spark.Resources;
import hokalman.internal.spark.SparkScope;
import hokalman.internal.spark.Split;
import hokalman.testing.Systems;
import hokalman.testing.TestSpark;
import java.util.List;
import java.util.Random;
import org.apache.spark.mllib.linalg.Vector;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SparkHankelTest {
  /** No shards stands for whole parameters. Nine partitions are more than some matrices' rows. */
  @ParameterizedTest
  @CsvSource({"DENSE,1,0", "DENSE,9,0", "DENSE,2,3", "FFT,1,0", "FFT,9,0", "FFT,3,5"})
  void rowsAndProductsAreThoseOfH(Kernel kernel, int partitions, int shards) {
    for (int[] size : new int[][] {{7, 3, 12, 4}, {2, 6, 9, 3}}) {
      Markov g =
          new Markov(new Gaussian(partitions, 0).matrix(size[0], size[1] * size[2]), size[1]);
      HankelShape shape = HankelShape.of(size[2], size[0], size[1], size[3]);
      Sharding sharding =
          shards == 0
              ? null
              : new Sharding(
                  size[2],
                  size[0],
                  size[1],
                  Split.even(shape.upright().outputs(), shards),
                  Split.even(shards, 2));
      try (SparkScope scope = new SparkScope(TestSpark.context())) {
        SparkHankel hankel =
            SparkHankel.of(
                scope,
                MarkovShards.of(g),
                shape,
                new KernelPlan(kernel, "", partitions, 2, 2, 2, false, sharding));
        Matrix h = Systems.hankel(g, shape.blockRows()).columnRange(0, shape.columns());
        List<double[]> rows = hankel.rows().toJavaRDD().map(Vector::toArray).collect();
        double[][] expected = (shape.isWide() ? h.transpose() : h).toRows();
        if (shards == 0) {
          assertThat(rows).containsExactly(expected);
        } else {
          assertThat(rows).containsExactlyInAnyOrder(expected);
        }
        check(hankel, g, Precision.DOUBLE);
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
      check(
          new LocalHankel(g, shape, 1 + trial % 20),
          g,
          trial % 5 == 0 ? Precision.SINGLE : Precision.DOUBLE);
    }
  }

  @Test
  void autoTakesDenseForShortResponsesOnly() {
    assertThat(plan(HankelShape.of(8, 30, 30, null), 20, null).kernel()).isEqualTo(Kernel.DENSE);
    assertThat(plan(HankelShape.of(600, 100, 150, null), 210, null).kernel()).isEqualTo(Kernel.FFT);
  }

  @Test
  void takesNoMorePartitionsThanCanBeOfUse() {
    assertThat(plan(HankelShape.of(80, 2, 1, null), 16, 100_000).partitions()).isEqualTo(5);
    assertThat(plan(HankelShape.of(600, 100, 150, null), 210, 32).partitions()).isEqualTo(32);
  }

  private static KernelPlan plan(HankelShape shape, int width, @Nullable Integer partitions) {
    return KernelPlan.of(shape, null, width, Kernel.AUTO, partitions, Resources.local());
  }

  private static <T extends Tall<T>> void check(Hankel<T> hankel, Markov g, Precision precision) {
    HankelShape shape = hankel.shape();
    Matrix all = Systems.hankel(g, shape.blockRows());
    Matrix h = all.columnRange(0, shape.columns());
    Sketch sketch = Sketch.Distribution.GAUSSIAN.draw(shape.columns(), 0);
    Matrix y = h.times(sketch.columns(1, 4));
    try (T sample = hankel.sample(sketch, 1, 4).keep();
        T image = hankel.transposeTimes(sample).keep()) {
      assertClose(sample.head(h.rows()), y, 1e-13);
      assertClose(image.head(all.columns()), all.transposeTimes(y), 1e-13);
      assertClose(
          hankel.times(image.top(h.columns())).head(h.rows()), h.times(h.transposeTimes(y)), 1e-13);
    }
    Matrix plus = all.columnRange(shape.inputs(), all.columns());
    Matrix m = shape.isWide() ? h.transpose() : h;
    Sketch narrow = Sketch.Distribution.GAUSSIAN.draw(m.columns(), 1);
    Matrix v = narrow.columns(0, 3);
    Matrix tall = m.times(v);
    double tolerance = precision == Precision.SINGLE ? 2e-6 : 1e-13;
    assertClose(
        hankel.squareSample(narrow, 3, precision).head(v.rows()),
        m.transposeTimes(tall),
        tolerance);
    assertClose(
        hankel.squareTimes(hankel.placeNarrow(v), precision).head(v.rows()),
        m.transposeTimes(tall),
        tolerance);
    Hankel.Compressed found = hankel.compress(hankel.placeNarrow(v), Precision.DOUBLE);
    assertClose(found.square(), tall.transposeTimes(tall), 1e-13);
    assertClose(
        found.shifted(),
        (shape.isWide() ? plus.transpose() : plus).times(v).transposeTimes(tall),
        1e-12);
    assertClose(found.narrowHead(), v.rowRange(0, shape.upright().inputs()), 1e-13);
    assertClose(found.tallHead(), tall.rowRange(0, shape.upright().outputs()), 1e-13);
  }

  private static void assertClose(Matrix actual, Matrix expected, double tolerance) {
    assertThat(Systems.relativeError(actual, expected)).isLessThan(tolerance);
  }
}
