package hokalman.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import hokalman.HoKalman;
import hokalman.Model;
import hokalman.Options;
import hokalman.internal.io.arrays.ArrayFile;
import hokalman.internal.io.arrays.FileKind;
import hokalman.internal.io.arrays.Variable;
import hokalman.internal.io.storage.InputFile;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.FrequencyResponse;
import hokalman.internal.model.Markov;
import hokalman.internal.model.Plant;
import hokalman.internal.model.StateSpace;
import hokalman.testing.Commands;
import hokalman.testing.Fixtures;
import hokalman.testing.PublicData;
import hokalman.testing.Systems;
import hokalman.testing.TestSpark;
import hokalman.testing.Universal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Frequency responses of continuous systems with known modes, as analysers export them. */
class FrequencyResponsesTest {
  private static final List<Bell> THREE =
      List.of(new Bell(40, 0.02, 1), new Bell(130, 0.01, 0.8), new Bell(310, 0.015, 1.2));

  @TempDir Path dir;
  private Random random = new Random(1);

  private record Bell(double hertz, double damping, double size) {
    /** The acceleration for a unit force. */
    Complex at(double f) {
      return new Complex(-size * f * f)
          .divide(new Complex(hertz * hertz - f * f, 2 * damping * hertz * f));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"from 10 Hz", "logarithmic", "falling", "two-sided"})
  void anyGridGivesTheModes(String grid) {
    DoubleStream lines =
        switch (grid) {
          case "from 10 Hz" -> even(10, 500, 1);
          case "logarithmic" -> even(0, 2, 0.005).map(power -> 5 * Math.pow(10, power));
          case "falling" -> even(0, 490, 1).map(down -> 500 - down);
          default -> even(-500, 500, 1);
        };
    realize(table(lines, f -> measured(THREE, f))).ok();
    assertModes(THREE);
    assertThat(Commands.summary(run()).get("verdict").asText()).isEqualTo("good");
  }

  @Test
  void badLinesAreLeftOutAndNamed() {
    Path file =
        table(
            even(0, 500, 1),
            f ->
                f == 0 || f == 77
                    ? Complex.NaN
                    : f == 200 ? new Complex(30, 9) : measured(THREE, f));
    assertThat(realize(file).ok().err())
        .contains("2 lines without a number", "at 0, 77 Hz", "wild lines", "200.");
    assertModes(THREE);
  }

  @Test
  void aStatedStartIsKept() {
    realize(Path.of(Fixtures.resource("frf-from-f0.mat"))).ok();
    assertModes(List.of(new Bell(31, 0.01, 1)));

    String rows =
        even(10, 500, 1).mapToObj(f -> parts(measured(THREE, f))).collect(Collectors.joining());
    Path noted =
        Path.of(Fixtures.write(dir.resolve("noted.csv"), "Start frequency: 10 Hz\nre,im\n" + rows));
    realize(noted).refused("starts at 10", "--df");
    realize(noted, "--df 1").ok();
    assertModes(THREE);
  }

  @Test
  void peaksNarrowerThanTheLinesAreStable() {
    List<Bell> peaks =
        DoubleStream.of(60.4, 170.3, 330.6, 545.2).mapToObj(f -> new Bell(f, 3e-4, 1)).toList();
    realize(table(even(0, 700, 1), f -> measured(peaks, f))).ok();
    assertModes(peaks);
    assertThat(Commands.model(run()).channels().dt()).isCloseTo(1 / 1400.0, within(1e-15));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void aBandHasItsOwnModesAndTheirResponse(int seed) {
    random = new Random(seed);
    List<Bell> peaks = new ArrayList<>();
    for (double f = 12; f < 900; f *= 1.15 + 0.6 * random.nextDouble()) {
      peaks.add(
          new Bell(
              f,
              0.005 + 0.02 * random.nextDouble(),
              (random.nextBoolean() ? 1 : -1) * (0.4 + random.nextDouble())));
    }
    double low = Math.sqrt(peaks.get(2).hertz * peaks.get(3).hertz);
    double high = Math.sqrt(peaks.get(7).hertz * peaks.get(8).hertz);
    realize(table(even(0, 800, 0.5), f -> measured(peaks, f)), "--band " + low + ":" + high).ok();
    assertModes(peaks.subList(3, 8));
    Plant plant = Commands.model(run());
    FrequencyResponse response = new FrequencyResponse(plant.system());
    for (Bell peak : peaks.subList(3, 8)) {
      FrequencyResponse.Phasors value =
          response.at(2 * Math.PI * peak.hertz * plant.channels().dt());
      Complex truth = exact(peaks, peak.hertz);
      assertThat(
              new Complex(value.real().get(0, 0), value.imaginary().get(0, 0))
                  .subtract(truth)
                  .abs())
          .isLessThan(0.03 * truth.abs());
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1e-4})
  void closeModesOfAComputedResponseStayApart(double noise) {
    List<Bell> peaks =
        List.of(
            new Bell(80, 0.006, 1),
            new Bell(81, 0.008, -0.8),
            new Bell(134, 0.005, 0.7),
            new Bell(135.6, 0.009, -1.1));
    realize(
            table(
                even(10, 600, 0.5),
                f ->
                    exact(peaks, f)
                        .add(
                            new Complex(random.nextGaussian(), random.nextGaussian())
                                .multiply(noise))))
        .ok();
    assertModes(peaks);
    assertThat(Commands.summary(run()).get("markov_error").asDouble()).isLessThan(1e-3);
  }

  @Test
  void aLowOrderKeepsTheResonancesUnderAMassLine() {
    // The mass line holds nearly all of the response's energy.
    List<Bell> peaks = List.of(new Bell(1, 0.3, 1), THREE.get(1), THREE.get(2));
    Path file =
        table(
            even(2, 500, 1),
            f ->
                noisy(
                    exact(peaks, f).add(exact(List.of(new Bell(900, 0.02, 1)), f)).divide(-f * f)));
    realize(file, "--band 10:500 --order 6").ok();
    assertThat(Commands.model(run()).system().order()).isEqualTo(6);
    assertModes(peaks.subList(1, 3));
  }

  @Test
  void aProcessOnALogarithmicGridGivesItsGainAndLags() {
    DoubleStream lines = even(-3, 1, 0.02).map(power -> Math.pow(10, power));
    realize(
            table(
                lines,
                f ->
                    noisy(
                        new Complex(2)
                            .divide(
                                new Complex(1, 2 * Math.PI * f * 10)
                                    .multiply(new Complex(1, 2 * Math.PI * f * 0.5))))))
        .ok();
    assertThat(Commands.summary(run()).at("/gains/0/0").asDouble())
        .isCloseTo(2, withinPercentage(1));
    assertThat(physical().stream().mapToDouble(row -> Double.parseDouble(row.get(9))).toArray())
        .containsExactly(new double[] {10, 0.5}, within(0.1));
  }

  @Test
  void aRovingHammerGivesShapesOverItsPoints() {
    List<Bell> peaks =
        List.of(
            new Bell(12, 0.02, 1),
            new Bell(58, 0.01, 1),
            new Bell(87, 0.008, 1),
            new Bell(90, 0.009, 1),
            new Bell(170, 0.01, 1));
    int points = 7;
    Matrix shapes =
        Matrix.of(points, peaks.size(), (i, k) -> Math.sin(Math.PI * (k + 1) * (i + 0.7) / points));
    StringBuilder text = new StringBuilder();
    for (int pair = 0; pair < 2 * points; pair++) {
      int sensor = pair / points * 6;
      int hammer = pair % points;
      List<Bell> own =
          IntStream.range(0, peaks.size())
              .mapToObj(
                  k ->
                      new Bell(
                          peaks.get(k).hertz,
                          peaks.get(k).damping,
                          shapes.get(sensor, k) * shapes.get(hammer, k)))
              .toList();
      double[] values =
          even(5, 200, 0.5)
              .mapToObj(f -> measured(own, f))
              .flatMapToDouble(h -> DoubleStream.of(h.getReal(), h.getImaginary()))
              .toArray();
      text.append(
          Universal.function(
              4, sensor + 1, hammer + 1, new Universal.Abscissa(18, "Hz", 5, 0.5), true, values));
    }
    Commands.run(
            "realize",
            Fixtures.write(dir.resolve("hammer.unv"), text.toString()),
            "--response frequency --band 20:150 --out",
            run())
        .ok();

    assertModes(peaks.subList(1, 4));
    assertThat(run().resolve("report.html")).content().contains("Input number");
    InputFile stored = Fixtures.STORAGE.file(run().resolve("model.npz").toString());
    try (ArrayFile arrays = FileKind.of(stored).open(stored)) {
      Variable found = arrays.named("input_shapes");
      double[] parts = found.load();
      assertThat(found.length(0)).isEqualTo(points);
      for (int k = 0; k < 3; k++) {
        long column = k * found.stride(1);
        Matrix shape =
            Matrix.of(points, 1, (i, one) -> parts[2 * (int) (column + i * found.stride(0))]);
        Matrix truth = shapes.columnRange(k + 1, k + 2);
        assertThat(Math.abs(shape.dot(truth)) / shape.norm() / truth.norm()).isGreaterThan(0.999);
      }
    }
  }

  @Test
  void aBandOfAnImpulseResponseThatIsCutShortKeepsItsModesSize() {
    Markov g =
        Systems.siso(
            400,
            t ->
                Math.exp(-0.002 * t) * Math.sin(0.5 * t) + Math.exp(-0.01 * t) * Math.sin(2.0 * t));
    Commands.run(
            "realize",
            Commands.save(dir.resolve("g.npy"), g),
            "--sample-rate 1000 --band 50:120 --no-report --out",
            run())
        .ok();
    assertModes(List.of(new Bell(500 / (2 * Math.PI), 0.004, 1)));
    assertThat(new FrequencyResponse(Commands.model(run()).system()).at(0.5).gains()[0])
        .isCloseTo(1 / (2 * 0.002), withinPercentage(2));
  }

  @Test
  void aBandOfARecordDropsTheModesThatDoNotReachIntoIt() {
    Markov g =
        Systems.siso(
            1500,
            t -> Math.exp(-0.01 * t) * Math.sin(0.3 * t) + Math.exp(-0.03 * t) * Math.sin(2.2 * t));
    Matrix u = Systems.white(1, 1500, 1);
    double[] clean = MathArrays.convolve(u.row(0), g.blocks().row(0));
    Matrix y = Matrix.of(1, 1500, (one, t) -> clean[t] + 0.05 * random.nextGaussian());
    Path file = Commands.save(dir.resolve("r.csv"), "u,y", u, y);
    Commands.run("identify", file, "--sample-rate 1000 --band 600: --out", run())
        .refused("--band starts at 600", "500 Hz");
    Commands.run("identify", file, "--sample-rate 1000 --band 30:70 --out", run()).ok();
    assertModes(List.of(new Bell(300 / (2 * Math.PI), 0.01 / 0.3, 1)));
    StateSpace system = Commands.model(run()).system();
    assertThat(system.order()).isEqualTo(2);
    assertThat(new FrequencyResponse(system).at(0.3).gains()[0]).isCloseTo(50, withinPercentage(3));
  }

  @Test
  void theApiTakesABand() {
    Path file = table(even(10, 500, 1), f -> measured(THREE, f));
    Model model =
        HoKalman.on(TestSpark.context())
            .realize(
                List.of(file.toString()),
                Options.defaults().response("frequency").band(100, 200).dt(1e-3));
    assertThat(model.dt()).isEqualTo(1e-3);
    assertThat(model.modes().get(0).frequency()).isCloseTo(130, withinPercentage(0.1));
  }

  @Test
  void whatCannotBeFittedIsRefused() {
    Path file = table(even(10, 500, 1), f -> measured(THREE, f));
    realize(file, "--band 600:700").refused("holds 0", "10:500");
    String polar = Fixtures.write(dir.resolve("polar.csv"), "f,mag\n0,0.5\n1,2\n");
    realize(Path.of(polar)).refused("column 2 (mag) has no phase");
    realize(file, "--band 70:20").refused("--band is 70:20");
    realize(file, "--band 20-70").refused("LOW:HIGH");
    realize(file, "--dt 0.01").refused("reach 500 Hz", "shorter --dt");
    realize(table(DoubleStream.concat(even(1, 20, 1), even(1, 20, 1)), f -> Complex.ONE))
        .refused("frequency 21 of 40");
    realize(table(even(1, 20, 1), f -> Complex.NaN)).refused("frf.csv");
  }

  @Test
  void theMeasuredBeamHasItsPeaks() {
    realize(PublicData.file("impulse/beam-3frf.uff")).ok();
    assertFrequencies(52, 142, 279, 460, 687, 959);
    // That at 901 Hz is a step of 3 dB in one response, and shows only with room above the lines.
    realize(PublicData.file("impulse/beam-3frf.uff"), "--band 10:1000").ok();
    assertFrequencies(52, 142, 279, 460, 687, 901, 959);
  }

  @Test
  void theMeasuredRulerHasEachPeakOnceThoughItsSensorMoved() {
    String err =
        realize(
                PublicData.file("impulse/ruler_grid_acc_3.mat"),
                "--variable yspec --df 0.61035 --band 20:500")
            .ok()
            .err();
    assertFrequencies(39.7, 108.6, 211.8, 352.8);
    assertThat(err).contains("Each is given one pole");
  }

  /** It has some 25 peaks in the band, of which those at 175 and 376 Hz are the tallest. */
  @Test
  void theMeasuredStructuresTallestPeaksAreModes() {
    realize(PublicData.file("impulse/dataset58_FRF.unv"), "--band 20:500").ok();
    assertThat(Commands.summary(run()).get("markov_error").asDouble()).isLessThan(0.02);
    for (double hertz : new double[] {81.5, 141, 175, 376, 462}) {
      assertThat(physical()).anyMatch(row -> Math.abs(Double.parseDouble(row.get(0)) - hertz) < 1);
    }
  }

  private void assertModes(List<Bell> peaks) {
    assertFrequencies(peaks.stream().mapToDouble(Bell::hertz).toArray());
    for (int k = 0; k < peaks.size(); k++) {
      assertThat(Double.parseDouble(physical().get(k).get(1)))
          .isCloseTo(peaks.get(k).damping, withinPercentage(10));
    }
  }

  private void assertFrequencies(double... hertz) {
    assertThat(Commands.model(run()).system().spectralRadius()).isLessThan(1);
    assertThat(physical()).hasSize(hertz.length);
    for (int k = 0; k < hertz.length; k++) {
      assertThat(Double.parseDouble(physical().get(k).get(0)))
          .isCloseTo(hertz[k], withinPercentage(1));
    }
  }

  private List<List<String>> physical() {
    return Commands.rows(run().resolve("modes.csv")).stream()
        .filter(row -> row.contains("physical"))
        .toList();
  }

  private static DoubleStream even(double first, double last, double step) {
    return LongStream.rangeClosed(0, Math.round((last - first) / step))
        .mapToDouble(k -> first + k * step);
  }

  private static Complex exact(List<Bell> peaks, double f) {
    return peaks.stream().map(peak -> peak.at(f)).reduce(Complex.ZERO, Complex::add);
  }

  private Complex measured(List<Bell> peaks, double f) {
    return noisy(exact(peaks, f))
        .add(new Complex(random.nextGaussian(), random.nextGaussian()).multiply(0.005));
  }

  private Complex noisy(Complex value) {
    return value.multiply(
        new Complex(1 + 0.005 * random.nextGaussian(), 0.005 * random.nextGaussian()));
  }

  private static String parts(Complex value) {
    return value.getReal() + "," + value.getImaginary() + "\n";
  }

  private Path table(DoubleStream lines, DoubleFunction<Complex> response) {
    String rows =
        lines.mapToObj(f -> f + "," + parts(response.apply(f))).collect(Collectors.joining());
    return Path.of(Fixtures.write(dir.resolve("frf.csv"), "Frequency (Hz),re,im\n" + rows));
  }

  private Commands.Ran realize(Path file, String... options) {
    return Commands.run(
        "realize",
        file,
        "--response frequency --no-report --overwrite",
        String.join(" ", options),
        "--out",
        run());
  }

  private Path run() {
    return dir.resolve("run");
  }
}
