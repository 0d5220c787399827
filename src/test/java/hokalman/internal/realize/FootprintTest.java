package hokalman.internal.realize;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.withinPercentage;

import hokalman.internal.hankel.HankelShape;
import hokalman.internal.hankel.Kernel;
import hokalman.internal.hankel.KernelPlan;
import hokalman.internal.hankel.Sharding;
import hokalman.internal.problem.Wording;
import hokalman.internal.spark.Resources;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

/** What a plan counts beside the matrices themselves. */
class FootprintTest {
  private static final long HEAP = 1L << 40;
  private static final Resources ROOMY = new Resources(8, 4, HEAP, HEAP, HEAP, 0.6, false);

  @Test
  void eachTaskHasAMegabyteForEachPartitionUpToSparksThreshold() {
    HankelShape small = HankelShape.of(80, 2, 1, null);
    long few = of(small, 2).executor();
    assertThat(of(small, 102).executor() - few).isCloseTo(400L << 20, withinPercentage(1));
    assertThat(of(small, 5000).executor() - few).isCloseTo(792L << 20, withinPercentage(1));
  }

  @Test
  void aSpectrumThatOutgrowsAnArrayByItsPaddingIsRefused() {
    // 1.8e9 parameters fit in an array, whose limit is 2.1e9.
    assertThat(of(HankelShape.of(1800, 1000, 1000, null), 64).lack(ROOMY))
        .hasValueSatisfying(lack -> assertThat(lack.in(Wording.PLAIN)).contains("an array of"));
    assertThat(of(HankelShape.of(1000, 1000, 1000, null), 64).lack(ROOMY)).isEmpty();
  }

  @Test
  void theHeapThatIsAdvisedIsEnough() {
    for (int horizon = 400; horizon < 6000; horizon += 400) {
      String advice = catchThrowable(check(horizon, 500L << 20)).getMessage();
      long gigabytes = Long.parseLong(advice.replaceFirst(".*-Xmx(\\d+)g.*", "$1"));
      assertThatCode(check(horizon, gigabytes << 30)).as(advice).doesNotThrowAnyException();
    }
  }

  private static ThrowingCallable check(int horizon, long heap) {
    Resources resources = new Resources(2, 2, heap, heap, HEAP, 0.6, true);
    HankelShape shape = HankelShape.of(horizon, 100, 100, null);
    RealizeOptions options = RealizeOptions.DEFAULTS;
    Sharding sharding = Sharding.of(horizon, 100, 100, resources).orElse(null);
    KernelPlan plan =
        KernelPlan.of(
            shape,
            sharding,
            Realizer.expectedWidth(shape, sharding, options),
            Kernel.AUTO,
            null,
            resources);
    return () ->
        Footprint.of(shape, Basis.firstWidth(shape, options), options, plan, false, resources)
            .check(shape, options, resources);
  }

  private static Footprint of(HankelShape shape, int partitions) {
    KernelPlan plan = new KernelPlan(Kernel.FFT, "", partitions, 8, 4, 4, false, null);
    return Footprint.of(shape, 12, RealizeOptions.DEFAULTS, plan, false, ROOMY);
  }
}
