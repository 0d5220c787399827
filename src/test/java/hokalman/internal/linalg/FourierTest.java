package hokalman.internal.linalg;

import static org.assertj.core.api.Assertions.assertThat;

import hokalman.testing.Systems;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.lang3.SerializationUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FourierTest {
  @ParameterizedTest
  @ValueSource(ints = {2, 3, 7, 24, 25, 199, 599, 1201, 9001})
  void everyTransformCorrelatesAsTheSumsDo(int length) {
    int taps = length > 2000 ? length - 30 : (length + 1) / 2;
    int lags = length - taps + 1;
    Gaussian random = new Gaussian(length, 0);
    // The first size multiplies in a loop, and the second by BLAS and in several bands.
    for (int size : new int[] {2, 11}) {
      Matrix blocks = random.matrix(size + 1, size * length);
      Matrix stack = random.matrix(size * taps, 3);
      Matrix expected =
          Matrix.stack(
              IntStream.range(0, lags)
                  .mapToObj(lag -> blocks.columnRange(lag * size, (lag + taps) * size).times(stack))
                  .toList());
      for (Fourier fourier :
          List.of(
              Fourier.atLeast(length),
              Fourier.byProducts(length, Precision.DOUBLE),
              Fourier.byProducts(length, Precision.SINGLE))) {
        Matrix found = Matrix.zeros(expected.rows(), 3);
        Spectrum.zeros(fourier, size + 1, 3)
            .setProduct(
                SerializationUtils.clone(Spectrum.ofBlocks(fourier, blocks, size)),
                Spectrum.Operand.PLAIN,
                Spectrum.ofStack(fourier, stack, size),
                Spectrum.Operand.CONJUGATE)
            .toStack(fourier, found);
        assertThat(Systems.relativeError(found, expected))
            .as("%s %s", fourier.getClass().getSimpleName(), fourier.precision())
            .isLessThan(fourier.precision() == Precision.SINGLE ? 2e-6 : 1e-13);
      }
    }
  }

  @Test
  void aSinusoidPeaksAtTheLineOfItsFrequency() {
    for (Fourier fourier :
        List.of(
            Fourier.atLeast(1000),
            Fourier.byProducts(1000, Precision.DOUBLE),
            Fourier.byProducts(9000, Precision.DOUBLE))) {
      for (double cycles : new double[] {0.013, 0.26, 0.49}) {
        Matrix spectrum = Matrix.zeros(1, 2 * fourier.frequencies());
        fourier.forward(Matrix.of(1, 1000, (i, t) -> Math.cos(2 * Math.PI * cycles * t)), spectrum);
        int peak =
            IntStream.range(0, fourier.frequencies())
                .boxed()
                .max(Comparator.comparingDouble(f -> spectrum.columnRange(2 * f, 2 * f + 2).norm()))
                .orElseThrow();
        assertThat(Math.abs(fourier.frequency(peak) - cycles)).isLessThan(1e-3);
      }
    }
  }
}
