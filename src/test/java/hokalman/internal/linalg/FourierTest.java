package hokalman.internal.linalg;

import static org.assertj.core.api.Assertions.assertThat;

import hokalman.testing.Systems;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FourierTest {
  @ParameterizedTest
  @ValueSource(ints = {2, 3, 7, 24, 25, 199, 599, 1201})
  void bothTransformsCorrelateAsTheSumsDo(int length) {
    int taps = (length + 1) / 2;
    int lags = length - taps + 1;
    Gaussian random = new Gaussian(length, 0);
    for (int size : new int[] {2, 6}) {
      Matrix blocks = random.matrix(size + 1, size * length);
      Matrix stack = random.matrix(size * taps, 3);
      Matrix expected =
          Matrix.stack(
              IntStream.range(0, lags)
                  .mapToObj(lag -> blocks.columnRange(lag * size, (lag + taps) * size).times(stack))
                  .toList());
      for (Fourier fourier : List.of(new FastFourier(length), new MatrixFourier(length))) {
        Spectrum product = Spectrum.emptyStack(fourier, size + 1, 3);
        product.setProduct(
            Spectrum.ofBlocks(fourier, blocks, size),
            Spectrum.Operand.PLAIN,
            Spectrum.ofStack(fourier, stack, size),
            Spectrum.Operand.CONJUGATE);
        Matrix found = Matrix.zeros(expected.rows(), 3);
        product.invertInto(fourier, found);
        assertThat(Systems.relativeError(found, expected))
            .as(fourier.getClass().getSimpleName())
            .isLessThan(1e-13);
      }
    }
  }
}
