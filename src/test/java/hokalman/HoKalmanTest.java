package hokalman;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import hokalman.testing.Commands;
import hokalman.testing.TestSpark;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.text.CaseUtils;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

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
  void identifiesATableWithItsGainItsDeadTimeAndItsNoise() {
    Random random = new Random(2);
    double[][] u = new double[3000][1];
    double[][] y = new double[3000][1];
    List<Row> rows = new ArrayList<>();
    double x = 0;
    double load = 0;
    for (int k = 0; k < u.length; k++) {
      load = 0.95 * load + 0.05 * random.nextGaussian();
      u[k][0] = random.nextGaussian();
      y[k][0] = x + load;
      x = 0.8 * x + (k < 6 ? 0 : u[k - 6][0]);
      rows.add(RowFactory.create(0.5 * k, u[k][0], y[k][0]));
    }
    Collections.shuffle(rows, random);
    Dataset<Row> table =
        SparkSession.builder()
            .getOrCreate()
            .createDataFrame(rows, StructType.fromDDL("time double, valve double, flow double"));
    Model model = hokalman.identify(table, DEFAULTS.inputs("valve").outputs("flow"));
    assertThat(model.verdict()).isEqualTo("good");
    assertThat(model.gains()[0][0]).isCloseTo(5, within(3 * model.gainErrors()[0][0]));
    assertThat(model.gainErrors()[0][0]).isLessThan(0.05);
    assertThat(model.deadTimes()[0][0]).isCloseTo(3, within(0.1));
    assertThat(model.modes().get(0).timeConstant()).isCloseTo(-0.5 / Math.log(0.8), within(0.03));
    double[][] next = model.predict(u, y, 1);
    assertThat(
            Math.sqrt(
                IntStream.range(100, 3000)
                    .mapToDouble(k -> Math.pow(next[k][0] - y[k][0], 2))
                    .average()
                    .orElseThrow()))
        .isCloseTo(0.05, within(0.002));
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
  void runsAFleetOfATableAndGatesIt(@TempDir Path dir) {
    Set<Integer> cached = Set.copyOf(spark.getPersistentRDDs().keySet());
    String first = dir.resolve("first").toString();
    String next = dir.resolve("next").toString();
    Outcome healthy =
        hokalman.run("identify", pumps(1), List.of("--each=pump", "--no-report", "--out", first));
    Outcome changed =
        hokalman.run(
            "identify", pumps(2), List.of("--each=pump", "--baseline", first, "--out", next));

    assertThat(healthy.passed()).as(healthy.message()).isTrue();
    assertThat(Model.load(first + "/members/b").gains()[0][0]).isCloseTo(2, within(0.01));
    assertThat(changed.code()).isEqualTo(3);
    assertThat(changed.folder()).isEqualTo(next);
    assertThat(Path.of(next, "members/a/_SUCCESS")).exists();
    assertThat(Path.of(next, "members/b/_SUCCESS")).doesNotExist();
    assertThat(hokalman.run("identify", pumps(1), List.of("--each=file", "--out", next)).message())
        .contains("A table has no files");
    assertThat(hokalman.run("compare", List.of(first + "/members/a", next + "/members/a")).passed())
        .isTrue();
    assertThat(spark.getPersistentRDDs().keySet()).isSubsetOf(cached);
  }

  /** Two pumps with a pole at 0.5, of which the second has twice this gain. */
  private static Dataset<Row> pumps(double gain) {
    Random random = new Random(3);
    List<Row> rows = new ArrayList<>();
    for (String pump : List.of("a", "b")) {
      double x = 0;
      for (int k = 0; k < 400; k++) {
        double u = random.nextGaussian();
        rows.add(RowFactory.create(pump, 0.5 * k, u, x + 0.01 * random.nextGaussian()));
        x = 0.5 * x + (pump.equals("b") ? gain : 1) * u;
      }
    }
    return SparkSession.builder()
        .getOrCreate()
        .createDataFrame(rows, StructType.fromDDL("pump string, time double, u double, y double"));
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
  void wordsACureAsTheCallThatGivesIt() {
    double[][] u = new double[200][1];
    double[][] y = new double[200][1];
    u[0][0] = 1;
    for (int k = 1; k < y.length; k++) {
      y[k][0] = Math.pow(0.8, k - 1);
    }
    refused(() -> hokalman.identify(u, y, DEFAULTS), "initialState(\"zero\")");
    assertThat(hokalman.identify(u, y, DEFAULTS.initialState("zero")).a()[0][0])
        .isCloseTo(0.8, within(1e-6));
    refused(
        () -> DEFAULTS.estimator("n4sid"),
        "There is no estimator(\"n4sid\"). Give one of: auto, ols, observer.");
  }

  @Test
  void setsOptionsByTheirCommandLineNames() {
    Options two = DEFAULTS.dt(3).set("sample-rate", "4").tolerance(0.1).set("order", "2");
    Model model = hokalman.realize(markov(), two.set("no-refine", "true"));
    assertThat(model.order()).isEqualTo(2);
    assertThat(model.dt()).isEqualTo(0.25);
    assertThat(hokalman.realize(markov(), two.set("order", "auto")).order()).isEqualTo(1);
    refused(() -> DEFAULTS.set("min-fit", "80"), "'min-fit' is no option of the Java API");
    refused(() -> DEFAULTS.set("block-rows", "0"), "blockRows() is 0. Give 1 or more.");
    refused(() -> DEFAULTS.set("stabilize", "yes"), "Give one of: true, false.");
    refused(() -> DEFAULTS.set("band", "5"), "LOW:HIGH");
    refused(() -> DEFAULTS.estimator("ols").set("observer-lags", "4"), "does not go with");
  }

  @Test
  void hasEveryOptionThatShapesAModel() {
    Set<String> ofTheRun =
        Set.of(
            "out",
            "overwrite",
            "config",
            "date",
            "status-file",
            "quiet",
            "help",
            "dry-run",
            "no-report",
            "bounds",
            "validation",
            "each",
            "window",
            "covariates",
            "sample-rate");
    List<String> methods = Stream.of(Options.class.getMethods()).map(Method::getName).toList();
    for (String command : List.of("identify", "realize", "ambient")) {
      Commands.run(command, "--help")
          .ok()
          .out()
          .lines()
          .filter(
              line ->
                  line.matches(" {1,6}--.*") && !line.matches(" +--(min|max|require|baseline).*"))
          .map(line -> line.replaceAll(" +--([a-z-]+).*", "$1"))
          .filter(flag -> !ofTheRun.contains(flag))
          .forEach(
              flag ->
                  assertThat(methods)
                      .contains(CaseUtils.toCamelCase(flag.replaceFirst("^no-", ""), false, '-')));
    }
  }

  @Test
  void givesTheCommandLinesModelWithItsModes(@TempDir Path dir) {
    String file = "data-samples/chain-impulse.csv";
    Commands.run(
            "realize",
            file,
            "--order 6 --sketch srft --kernel fft --block-rows 90 --power-iterations 1"
                + " --oversampling 3 --no-refine --feedthrough zero --first-sample cb --no-report"
                + " --out",
            dir)
        .ok();
    Model model =
        hokalman.realize(
            List.of(file),
            DEFAULTS
                .order(6)
                .sketch("srft")
                .kernel("fft")
                .blockRows(90)
                .powerIterations(1)
                .oversampling(3)
                .refine(false)
                .feedthrough("zero")
                .firstSample("cb"));
    assertThat(model.b()).isDeepEqualTo(Model.load(dir.toString()).b());
    assertThat(model.modes().stream().mapToDouble(Mode::frequency).toArray())
        .containsExactly(new double[] {6.0817, 13.6918, 19.3657}, within(0.05));
    assertThat(model.modes().get(0).damping()).isCloseTo(0.0195, within(0.001));
    assertThat(model.modes().get(0).shape()[2]).containsExactly(new double[] {1, 0}, within(1e-9));
  }

  @Test
  void simulatesSavesAndLoads(@TempDir Path dir) {
    Model made = hokalman.realize(markov(), DEFAULTS.dt(0.1));
    for (String name : List.of("model.npz", "model.mat")) {
      made.save(dir.resolve(name).toString());
      Model model = Model.load(dir.resolve(name).toString());
      assertThat(model.dt()).isEqualTo(0.1);
      double[][] y = model.simulate(new double[][] {{0, 1}, {0, 0}, {0, 0}});
      assertThat(Stream.of(y).mapToDouble(sample -> sample[2]).toArray())
          .containsExactly(new double[] {7, -12, -6}, within(1e-9));
    }
    refused(() -> made.simulate(new double[5][3]), "each row must have 2");
    refused(() -> made.save("model.txt"), ".npz or .mat");
    refused(() -> Model.load("absent.npz"), "does not exist");
  }

  @Test
  void showsNoInternalType() {
    assertThat(
            Stream.of(HoKalman.class, Options.class, Model.class, Mode.class, Outcome.class)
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
