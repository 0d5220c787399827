package hokalman.internal.lowrank;

import static hokalman.testing.Systems.relativeError;
import static org.assertj.core.api.Assertions.assertThat;

import hokalman.internal.linalg.Gaussian;
import hokalman.internal.linalg.Matrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class SketchTest {
  @ParameterizedTest
  @EnumSource(Sketch.Distribution.class)
  void aColumnDependsOnlyOnTheSeedAndItsPlace(Sketch.Distribution kind) {
    Matrix whole = kind.draw(97, 5).columns(0, 20);
    assertThat(kind.draw(97, 5).columns(7, 12).toArray())
        .isEqualTo(whole.columnRange(7, 12).toArray());
    assertThat(relativeError(kind.draw(97, 6).columns(0, 20), whole)).isGreaterThan(1);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 64, 97, 360, 1009})
  void theFastTransformIsTheProductWithTheColumns(int rows) {
    Sketch sketch = Sketch.Distribution.SRFT.draw(rows, 3);
    Matrix a = new Gaussian(1, 1).matrix(rows, 4);
    int width = Math.min(rows, 9);
    Matrix omega = sketch.columns(0, width);
    assertThat(relativeError(sketch.sampler(0, width).apply(a), a.transposeTimes(omega)))
        .isLessThan(1e-12);
    assertThat(relativeError(omega.transposeTimes(omega), Matrix.identity(width).times(rows)))
        .isLessThan(1e-12);
  }

  @Test
  void gaussianColumnsAreUncorrelatedWithUnitVariance() {
    Matrix omega = Sketch.Distribution.GAUSSIAN.draw(40_000, 0).columns(0, 12);
    assertThat(omega.transposeTimes(omega).times(1 / 40_000.0).minus(Matrix.identity(12)).maxAbs())
        .isLessThan(0.025);
  }
}
