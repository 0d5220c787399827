package hokalman.internal.identify;

import static org.assertj.core.api.Assertions.assertThat;

import hokalman.internal.assess.RunContext;
import hokalman.internal.assess.SearchEvidence;
import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.job.Job;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.ShapeTable;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Settings;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.records.Frames;
import hokalman.internal.records.Records;
import hokalman.internal.records.Segment;
import hokalman.internal.spectra.FrequencyLines;
import hokalman.internal.spectra.MeasuredLines;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.complex.Complex;
import org.junit.jupiter.api.Test;

/** Hammer tests and periodic inputs, on a structure whose modes are known. */
class BlowsAndPeriodsTest {
  private static final double RATE = 1000;
  private static final double[] HERTZ = {31, 83, 140};
  private static final double[] DAMPINGS = {0.03, 0.02, 0.015};

  private final Rig rig = new Rig(1);

  @Test
  void aRovingHammerGivesTheModesAndTheirShapes() {
    int points = 9;
    int length = 512;
    List<double[]> forces = new ArrayList<>();
    List<double[]> sensors = new ArrayList<>();
    for (int j = 0; j < points; j++) {
      forces.add(blows(points * length, 30 + j * length));
    }
    for (int sensor : new int[] {0, 3}) {
      double[] y = rig.white(points * length, 0.05);
      for (int j = 0; j < points; j++) {
        int hammer = j;
        double[] own =
            respond(blows(length, 30), DAMPINGS, k -> shape(sensor, k) * shape(hammer, k));
        IntStream.range(0, length).forEach(t -> y[hammer * length + t] += own[t]);
      }
      sensors.add(y);
    }
    forces.replaceAll(force -> rig.noisy(force, 0.01));

    Found found = Found.in(Rig.records(1 / RATE, forces, sensors, length));

    assertThat(kinds(found)).first().isEqualTo(Candidate.LINES);
    ShapeTable shapes = found.hasResonances(HERTZ, DAMPINGS).result().model().shapes();
    for (int k = 0; k < HERTZ.length; k++) {
      int mode = k;
      Matrix truth = Matrix.of(points, 1, (j, one) -> shape(j, mode));
      Matrix shape = shapes.shapes().get(k);
      assertThat(shape.transposeTimes(truth).norm() / shape.norm() / truth.norm())
          .isGreaterThan(0.999);
    }
  }

  /** The slowest mode ends the record at over half its first amplitude. */
  @Test
  void aBlowThatStillRingsKeepsItsDampings() {
    double[] light = {0.002, 0.0015, 0.001};
    double[] force = blows(1024, 60);
    Found found =
        Found.in(
            Rig.records(
                1 / RATE, rig.noisy(force, 0.01), rig.noisy(respond(force, light, k -> 1), 0.05)));

    found.hasResonances(HERTZ, light);
    assertThat(candidates(found))
        .filteredOn(each -> each.kind().equals(Candidate.LINES))
        .singleElement()
        .satisfies(lines -> assertThat(lines.simulationFit()).isGreaterThan(97));
  }

  /** The tip scrapes, which the force sensor does not see, and the force is zero after the blow. */
  @Test
  void whatHappensDuringABlowMakesNoModeAndNoLoop() {
    Found.onEachSeed(
        own -> {
          double[] force =
              Rig.of(1024, t -> t < 70 ? 100 * Math.exp(-Math.pow((t - 40) / 3.5, 2)) : 0);
          double[] applied = Rig.of(1024, t -> force[t] * (1 + 0.01 * own.random.nextGaussian()));
          Found found =
              Found.in(
                  Rig.records(1 / RATE, force, own.noisy(respond(applied, DAMPINGS, k -> 1), 0.2)));

          assertThat(found.hasResonances(HERTZ, DAMPINGS).warnings())
              .doesNotContain("feedback", "late");
        });
  }

  @Test
  void aBandKeepsTheLinesModesToIt() {
    double[] force = blows(1024, 40);
    double[] applied = Rig.of(1024, t -> force[t] * (1 + 0.01 * rig.random.nextGaussian()));
    Records records =
        Rig.records(
            1 / RATE, rig.noisy(force, 0.01), rig.noisy(respond(applied, DAMPINGS, k -> 1), 0.05));
    RealizeOptions banded = RealizeOptions.of(Settings.DEFAULTS.with(Setting.BAND, "60:110"));

    Found found =
        new Found(
            new Job(banded, EstimateOptions.DEFAULTS, null)
                .identify(records, null, RunContext.alone()));

    assertThat(kinds(found)).first().isEqualTo(Candidate.LINES);
    found.hasResonances(new double[] {HERTZ[1]}, new double[] {DAMPINGS[1]});
  }

  @Test
  void periodsGiveLinesWithTheirVarianceAndACandidate() {
    int period = 500;
    double[] phases = rig.random.doubles(100, 0, 2 * Math.PI).toArray();
    double[] u =
        Rig.of(
            8 * period,
            t ->
                IntStream.range(1, 100)
                    .mapToDouble(k -> Math.cos(2 * Math.PI * k * t / period + phases[k]))
                    .sum());
    Records records = Rig.records(1 / RATE, u, rig.noisy(respond(u, DAMPINGS, k -> 1), 0.3));
    List<Segment> rollouts = records.segments().collect();

    Frames frames = Frames.of(rollouts).orElseThrow();
    FrequencyLines lines = MeasuredLines.of(frames, rollouts, 1 / RATE, 1).orElseThrow();

    assertThat(frames.length()).isEqualTo(period);
    assertThat(frames.starts()).as("the first period has a transient").hasSizeBetween(6, 7);
    assertThat(lines.count()).isEqualTo(99);
    Matrix variances = Objects.requireNonNull(lines.measurement()).variances();
    double standardized =
        IntStream.range(0, 99)
            .mapToDouble(
                k -> {
                  Complex measured =
                      new Complex(lines.values().get(k, 0), lines.values().get(99 + k, 0));
                  return Math.pow(measured.subtract(exact(lines.frequencies()[k])).abs(), 2)
                      / variances.get(k, 0);
                })
            .average()
            .orElseThrow();
    assertThat(standardized).isBetween(0.7, 1.4);
    assertThat(kinds(Found.in(records).hasResonances(HERTZ, DAMPINGS))).contains(Candidate.LINES);
  }

  @Test
  void ordinaryInputsHaveNoFrames() {
    int n = 2000;
    for (double[] u :
        List.of(
            rig.white(n, 1),
            rig.binary(n, 20, 1),
            Rig.of(n, t -> t < 100 ? 0 : 1),
            Rig.of(n, t -> t >= 100 && t < 130 ? 1 : 0),
            Rig.of(n, t -> Math.sin(2e-4 * t * t)))) {
      assertThat(Frames.of(Rig.records(1, u, rig.white(n, 1)).segments().collect())).isEmpty();
    }
  }

  @Test
  void aReboundBelongsToItsBlow() {
    double[] u = rig.noisy(blows(3000, 100, 1100, 1130, 2050), 0.1);
    Frames frames =
        Frames.of(Rig.records(1, u, rig.white(3000, 1)).segments().collect()).orElseThrow();

    assertThat(frames.kind()).isEqualTo(Frames.Kind.BLOW);
    assertThat(frames.starts()).hasSize(3);
  }

  private static List<SearchEvidence.Entry> candidates(Found found) {
    return found.result().model().search().orElseThrow().candidates();
  }

  private static List<String> kinds(Found found) {
    return candidates(found).stream().map(SearchEvidence.Entry::kind).toList();
  }

  private static double shape(int point, int mode) {
    return Math.sin((mode + 1) * Math.PI * (point + 1) / 10.5);
  }

  private static double[] blows(int samples, int... times) {
    return Rig.of(
        samples,
        t ->
            IntStream.of(times)
                .mapToDouble(at -> 100 * Math.exp(-Math.pow((t - at) / 2.0, 2)))
                .sum());
  }

  private static double[] respond(double[] force, double[] dampings, IntToDoubleFunction size) {
    return Rig.sum(
        IntStream.range(0, HERTZ.length)
            .mapToObj(
                k ->
                    Rig.ringing(
                        DoubleStream.of(force).map(each -> each * size.applyAsDouble(k)).toArray(),
                        HERTZ[k] / RATE,
                        dampings[k]))
            .toArray(double[][]::new));
  }

  /** The transfer function of {@link #respond}, with every size 1. */
  private static Complex exact(double hertz) {
    Complex back = new Complex(0, -2 * Math.PI * hertz / RATE).exp();
    Complex sum = Complex.ZERO;
    for (int k = 0; k < HERTZ.length; k++) {
      Complex pole =
          new Complex(-DAMPINGS[k], Math.sqrt(1 - DAMPINGS[k] * DAMPINGS[k]))
              .multiply(2 * Math.PI * HERTZ[k] / RATE)
              .exp();
      sum =
          sum.add(
              Complex.ONE
                  .subtract(back)
                  .divide(Complex.ONE.subtract(pole.multiply(back)))
                  .divide(Complex.ONE.subtract(pole.conjugate().multiply(back))));
    }
    return sum;
  }
}
