package hokalman.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Norms;
import hokalman.internal.model.Plant;
import hokalman.internal.model.StateSpace;
import hokalman.testing.Commands;
import hokalman.testing.Systems;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Balanced truncation of systems whose modes are known. */
class ReduceCommandTest {
  /** Ten modes at 0.25·k radians a sample, each weaker than the one before. */
  private static final StateSpace TEN =
      StateSpace.parallel(
          IntStream.rangeClosed(1, 10).mapToObj(ReduceCommandTest::mode).toList(),
          Matrix.zeros(2, 2));

  @TempDir Path dir;

  /** The errors are those of SLICOT's AB09AD. */
  @ParameterizedTest
  @CsvSource({"5,0.0764899003", "8,0.0246843325"})
  void theErrorIsThatOfSlicot(int order, double expected) {
    StateSpace small = reduced(TEN, "--order " + order);
    assertThat(small.order()).isEqualTo(order);
    assertThat(Norms.h2(Norms.difference(small, TEN)) / Norms.h2(TEN))
        .isCloseTo(expected, within(1e-9));
    assertThat(error()).isCloseTo(expected, withinPercentage(0.1));
  }

  @Test
  void aToleranceTakesTheSmallestOrderThatMeetsIt() {
    int order = reduced(TEN, "--tolerance 0.02").order();
    assertThat(error()).isLessThanOrEqualTo(0.02);
    reduced(TEN, "--order " + (order - 1));
    assertThat(error()).isGreaterThan(0.02);
  }

  @Test
  void integratorsAndUnstablePolesStay() {
    StateSpace lasting =
        new StateSpace(
            Matrix.ofRows(new double[] {1, 0}, new double[] {0, 1.01}),
            Matrix.identity(2).times(1e-4),
            Matrix.identity(2),
            TEN.d());
    StateSpace full = StateSpace.parallel(List.of(TEN, lasting), TEN.d());
    assertThat(Systems.poleError(reduced(full, "--order 10"), lasting)).isLessThan(1e-12);
    reduce(full, "--order 2").refused("22 states", "the 2 that integrate or grow", "from 3 to 22");
  }

  @Test
  void aBandKeepsItsWeakModesWhateverTheOutputsUnits() {
    String options = "--order 12 --band 0.26:0.38";
    StateSpace inside = StateSpace.parallel(List.of(mode(7), mode(8), mode(9)), TEN.d());
    assertThat(Systems.poleError(reduced(TEN, "--order 12"), inside)).isGreaterThan(0.1);
    assertThat(Systems.poleError(reduced(TEN, options), inside)).isLessThan(1e-3);
    double error = error();
    reduced(
        new StateSpace(TEN.a(), TEN.b(), TEN.c().scaleRows(new double[] {1, 1e4}), TEN.d()),
        options);
    assertThat(error()).isCloseTo(error, withinPercentage(0.1));
  }

  @Test
  void anOrderThatNoModesMakeUpIsStillGiven() {
    assertThat(reduced(TEN, "--order 5 --band 0.01:0.1").order()).isEqualTo(5);
    assertThat(error()).isLessThan(0.1);
    assertThat(reduced(TEN, "--order 1 --band 0.01:0.1 --require-verdict bad").order()).isOne();
  }

  @Test
  void aSizeMustBeGiven() {
    reduce(TEN, "").refused("--order", "--tolerance");
    reduce(TEN, "--order 21").refused("20 states", "from 1 to 20");
  }

  private static StateSpace mode(int k) {
    double angle = 0.25 * k;
    double cos = Math.cos(angle);
    double sin = Math.sin(angle);
    return new StateSpace(
        Matrix.ofRows(new double[] {cos, sin}, new double[] {-sin, cos})
            .times(Math.exp(-0.02 * angle)),
        Matrix.ofRows(new double[] {1, 0}, new double[] {Math.cos(k), Math.sin(k)}).times(1.0 / k),
        Matrix.ofRows(new double[] {1, 0}, new double[] {Math.sin(2 * k), Math.cos(2 * k)})
            .times(1.0 / k),
        Matrix.zeros(2, 2));
  }

  private Commands.Ran reduce(StateSpace system, String options) {
    Path file = Commands.save(dir.resolve("full.npz"), Plant.of(system, Channels.numbered(2, 2)));
    return Commands.run("reduce", file, options, "--overwrite --out", dir.resolve("run"));
  }

  private StateSpace reduced(StateSpace system, String options) {
    reduce(system, options).ok();
    return Commands.model(dir.resolve("run")).system();
  }

  private double error() {
    return Commands.summary(dir.resolve("run")).get("markov_error").asDouble();
  }
}
