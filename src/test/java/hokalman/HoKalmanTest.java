package hokalman;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import hokalman.testing.TestSpark;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

class HoKalmanTest {
  private static final Options DEFAULTS = Options.defaults();
  private final JavaSparkContext spark = TestSpark.context();
  private final HoKalman hokalman = HoKalman.on(spark);

  /** One state with the pole 0.5, two inputs and three outputs. */
  private static double[][][] markov() {
    double[][][] markov = new double[40][3][2];
    markov[0][2][1] = 7;
    for (int t = 1; t < markov.length; t++) {
      for (int i = 0; i < 6; i++) {
        markov[t][i / 2][i % 2] = (1 + i / 2) * (i % 2 == 0 ? 1 : -4) * Math.pow(0.5, t - 1);
      }
    }
    return markov;
  }

  @Test
  void realizesAKnownSystem() {
    Model model = hokalman.realize(markov(), DEFAULTS.dt(0.1));

    assertThat(model.order()).isEqualTo(1);
    assertThat(model.a()[0][0]).isCloseTo(0.5, within(1e-12));
    assertThat(model.c()[2][0] * model.b()[0][1]).isCloseTo(-12, within(1e-10));
    assertThat(model.d()).isDeepEqualTo(new double[][] {{0, 0}, {0, 0}, {0, 7}});
    assertThat(model.dt()).isEqualTo(0.1);
    assertThat(model.inputOffset()).containsExactly(0, 0);
    assertThat(model.outputOffset()).containsExactly(0, 0, 0);
    assertThat(model.fit()).isEmpty();
    assertThat(model.markovError()).isLessThan(1e-12);
    assertThat(model.stable()).isTrue();
  }

  @Test
  void identifiesArraysWithTheirOperatingPoint() {
    Random random = new Random(1);
    double[][] u = new double[1000][1];
    double[][] y = new double[1000][1];
    double x = 0;
    for (int k = 0; k < u.length; k++) {
      u[k][0] = 5 + random.nextGaussian();
      y[k][0] = 100 + x + 1e-3 * random.nextGaussian();
      x = 0.8 * x + u[k][0] - 5;
    }
    Model model = hokalman.identify(u, y, DEFAULTS.order(1).holdout(0.25));

    assertThat(model.a()[0][0]).isCloseTo(0.8, within(1e-3));
    // The steady gain is 1 / (1 − 0.8).
    assertThat(model.outputOffset()[0] + 5 * (5 - model.inputOffset()[0]))
        .isCloseTo(100, within(0.01));
    assertThat(model.fit().orElseThrow()).isGreaterThan(99);
    assertThat(model.dt()).isEqualTo(1);
  }

  @Test
  void identifiesFilesAndLeavesTheContextAsItWas() {
    Set<Integer> cached = Set.copyOf(spark.getPersistentRDDs().keySet());
    spark.setJobDescription("the caller's");
    Model model =
        hokalman.identify(
            List.of("data-samples/chain-record.csv"),
            DEFAULTS.inputs("force*").outputs("4-6").order(6));

    assertThat(model.inputNames()).containsExactly("force1_N", "force3_N");
    assertThat(model.outputNames()).hasSize(3);
    assertThat(model.dt()).isEqualTo(0.01);
    assertThat(model.fitPerOutput()).hasSize(3);
    assertThat(model.fit().orElseThrow()).isGreaterThan(80);
    assertThat(cached).containsAll(spark.getPersistentRDDs().keySet());
    assertThat(spark.getLocalProperty("spark.job.description")).isEqualTo("the caller's");
    assertThat(spark.parallelize(List.of(1, 2)).count()).isEqualTo(2);
    spark.setJobDescription(null);
  }

  @Test
  void sharesNoStateWithTheCaller() {
    double[][][] markov = markov();
    Options two = DEFAULTS.tolerance(0.1).order(2);
    Model model = hokalman.realize(markov, two);
    model.d()[2][1] = 0;

    assertThat(markov).isEqualTo(markov());
    assertThat(model.d()[2][1]).isEqualTo(7);
    assertThat(model.warnings()).anyMatch(warning -> warning.contains("rank 1"));
    assertThat(hokalman.realize(markov, two.tolerance(0.1)).order()).isEqualTo(1);
    assertThat(hokalman.realize(markov, two.horizon(10)).order()).isEqualTo(2);
  }

  @Test
  void namesThePlaceOfBadInput() {
    double[][][] holed = markov();
    holed[3][1][0] = Double.NaN;
    double[][][] ragged = markov();
    ragged[5] = new double[2][2];
    double[][] ten = new double[10][1];

    refused(() -> hokalman.realize(holed, DEFAULTS), "markov[3][1][0] is NaN");
    refused(() -> hokalman.realize(ragged, DEFAULTS), "markov[5] has 2 outputs");
    refused(() -> hokalman.realize(new double[0][][], DEFAULTS), "markov is empty");
    refused(() -> hokalman.realize(new double[][][] {{{1}}}, DEFAULTS), "Markov parameter");
    refused(() -> hokalman.realize(markov(), DEFAULTS.horizon(41)), "has 40 parameters");
    refused(() -> hokalman.identify(ten, new double[1][10], DEFAULTS), "[sample][channel]");
    refused(() -> hokalman.identify(ten, new double[10][0], DEFAULTS), "y is empty");
    refused(() -> hokalman.identify(new double[][] {{1}, {}}, new double[2][1], DEFAULTS), "u[1]");
    refused(() -> hokalman.identify(ten, ten, DEFAULTS), "the record");
    refused(() -> hokalman.identify(List.of("absent.csv"), DEFAULTS), "absent.csv does not exist");
    refused(() -> DEFAULTS.order(0), "1 or more");
    refused(() -> DEFAULTS.dt(Double.NaN), "above 0");
    refused(() -> DEFAULTS.holdout(1), "between 0 and 1");
  }

  @Test
  void showsNoInternalType() {
    assertThat(
            Stream.of(HoKalman.class, Options.class, Model.class)
                .flatMap(type -> Stream.of(type.getDeclaredMethods()))
                .filter(method -> Modifier.isPublic(method.getModifiers()))
                .map(Method::toGenericString))
        .isNotEmpty()
        .noneMatch(signature -> signature.contains(".internal."));
  }

  private static void refused(ThrowingCallable call, String words) {
    assertThatIllegalArgumentException().isThrownBy(call).withMessageContaining(words);
  }
}
