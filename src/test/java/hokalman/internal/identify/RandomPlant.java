package hokalman.internal.identify;

import hokalman.internal.identify.Rig.Transfer;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.records.Records;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;

/**
 * A random test of a random plant, with 1 to 3 inputs and outputs: a process with dead times, the
 * same in a closed loop, or a structure. The noise is white, coloured or drifts.
 *
 * @param resonances each with its frequency in cycles per sample, and its damping ratio
 */
record RandomPlant(String kind, Records records, Matrix gains, List<Resonance> resonances) {
  private static final int WARM = 500;

  record Resonance(double frequency, double damping) {}

  static RandomPlant of(long seed) {
    Rig rig = new Rig(seed);
    double draw = rig.random.nextDouble();
    int inputs = rig.random.nextInt(1, 4);
    int outputs = rig.random.nextInt(1, 4);
    return draw < 0.55
        ? process(rig, inputs, outputs)
        : draw < 0.75 ? loop(rig, Math.min(inputs, outputs)) : structure(rig, inputs, outputs);
  }

  private static RandomPlant process(Rig rig, int m, int p) {
    double scale = rig.logBetween(4, 40);
    int samples = (int) Math.min(8000, Math.max(500, m * scale * rig.logBetween(30, 150)));
    int clock = (int) Math.ceil(scale * rig.logBetween(0.2, 3));
    int shape = rig.random.nextInt(4);
    List<double[]> u =
        IntStream.range(0, m)
            .mapToObj(
                j ->
                    shape < 2
                        ? rig.binary(samples + WARM, clock, 1)
                        : shape == 2
                            ? Rig.repeated(rig.white(samples + WARM, 1), clock, samples + WARM)
                            : Rig.recursive(
                                rig.white(samples + WARM, 1), Math.exp(-1.0 / clock), 0))
            .toList();
    Matrix gains =
        Matrix.of(
            p,
            m,
            (i, j) ->
                j != i % m && rig.random.nextInt(8) == 0 ? 0 : signed(rig, rig.logBetween(0.5, 3)));
    List<Resonance> resonances = new ArrayList<>();
    List<double[]> y =
        IntStream.range(0, p)
            .mapToObj(
                i ->
                    disturbed(
                        rig,
                        Rig.sum(
                            IntStream.range(0, m)
                                .mapToObj(
                                    j ->
                                        pair(rig, gains.get(i, j), scale, resonances)
                                            .held(1, deadTime(rig, scale))
                                            .run(u.get(j)))
                                .toArray(double[][]::new)),
                        0.02,
                        0.25))
            .toList();
    return new RandomPlant("process", cut(rig, u, y), gains, resonances);
  }

  /** A PI controller on each pair of the diagonal, whose setpoint moves. */
  private static RandomPlant loop(Rig rig, int m) {
    double scale = rig.logBetween(8, 40);
    int samples = WARM + (int) Math.min(8000, m * scale * rig.logBetween(50, 150));
    Matrix gains =
        Matrix.of(
            m, m, (i, j) -> signed(rig, i == j ? rig.between(1.5, 3) : rig.between(0.3, 0.6)));
    List<Rig.Held> pairs =
        IntStream.range(0, m * m)
            .mapToObj(
                k ->
                    Transfer.lags(
                            gains.get(k / m, k % m),
                            scale * rig.logBetween(0.7, 1.5),
                            scale * rig.logBetween(0.02, 0.3))
                        .held(1, deadTime(rig, scale / 3)))
            .toList();
    int clock = (int) (scale * rig.logBetween(1, 5));
    List<double[]> targets = Stream.generate(() -> rig.binary(samples, clock, 1)).limit(m).toList();
    List<double[]> y =
        Stream.generate(() -> noise(rig, samples, rig.logBetween(0.02, 0.2))).limit(m).toList();
    List<double[]> u = Stream.generate(() -> new double[samples]).limit(m).toList();
    double[] integrals = new double[m];
    double tightness = rig.between(0.4, 1);
    for (int t = 0; t < samples; t++) {
      for (int k = 0; k < m * m; k++) {
        y.get(k / m)[t] += pairs.get(k).output();
      }
      for (int i = 0; i < m; i++) {
        double error = targets.get(i)[t] - y.get(i)[t];
        integrals[i] += error / scale / 1.5;
        u.get(i)[t] = tightness * (error + integrals[i]) / gains.get(i, i);
      }
      for (int k = 0; k < m * m; k++) {
        pairs.get(k).step(u.get(k % m)[t]);
      }
    }
    return new RandomPlant("loop", cut(rig, u, y), gains, List.of());
  }

  private static RandomPlant structure(Rig rig, int m, int p) {
    int samples = WARM + (int) rig.logBetween(2000, 8000);
    List<double[]> u = Stream.generate(() -> rig.white(samples, 1)).limit(m).toList();
    List<double[]> y = Stream.generate(() -> new double[samples]).limit(p).toList();
    Matrix gains = Matrix.zeros(p, m);
    List<Resonance> resonances = new ArrayList<>();
    double deadTime = rig.random.nextInt(3) == 0 ? rig.random.nextInt(8) : 0;
    double unmeasured = rig.random.nextInt(3) == 0 ? rig.between(0.03, 0.2) : 0;
    int modes = rig.random.nextInt(1, 6);
    for (double frequency = rig.logBetween(0.01, 0.06);
        resonances.size() < modes && frequency < 0.35;
        frequency *= rig.logBetween(1.1, 2.5)) {
      Resonance mode = new Resonance(frequency, rig.logBetween(0.005, 0.06));
      resonances.add(mode);
      Matrix in = Matrix.of(1, m, (i, j) -> signed(rig, rig.between(0.3, 1)));
      Matrix out =
          Matrix.of(
              p, 1, (i, j) -> signed(rig, rig.between(0.3, 1) * Math.sqrt(0.02 / mode.frequency)));
      double[] force =
          rig.noisy(in.times(Matrix.ofRows(u.toArray(double[][]::new))).row(0), unmeasured);
      double[] travel = Transfer.resonance(1, frequency, mode.damping).held(1, deadTime).run(force);
      gains.accumulate(1, out.times(in));
      IntStream.range(0, p)
          .forEach(i -> Arrays.setAll(y.get(i), t -> y.get(i)[t] + out.get(i, 0) * travel[t]));
    }
    return new RandomPlant(
        "structure",
        cut(rig, u, y.stream().map(each -> disturbed(rig, each, 0.01, 0.15)).toList()),
        gains,
        resonances);
  }

  /** One lag, two or three, an inverse response or a lead, or a swing. */
  private static Transfer pair(Rig rig, double gain, double scale, List<Resonance> resonances) {
    double lag = scale * rig.logBetween(0.5, 2);
    Transfer two = Transfer.lags(gain, lag, lag * rig.logBetween(0.1, 1));
    return switch (gain == 0 ? 0 : rig.random.nextInt(8)) {
      case 0, 1, 2 -> Transfer.lags(gain, lag);
      case 3, 4 -> two;
      case 5 -> two.times(Transfer.lags(1, lag * rig.logBetween(0.1, 0.5)));
      case 6 ->
          two.times(new Transfer(new double[] {lag * rig.between(-1, 2), 1}, new double[] {1}));
      default -> {
        Resonance swing = new Resonance(1 / (2 * Math.PI * lag / 2), rig.between(0.15, 0.6));
        resonances.add(swing);
        yield Transfer.resonance(gain, swing.frequency, swing.damping);
      }
    };
  }

  private static double deadTime(Rig rig, double scale) {
    double time = rig.between(0, 1.2 * scale);
    return switch (rig.random.nextInt(4)) {
      case 0 -> 0;
      case 1 -> time;
      default -> Math.floor(time);
    };
  }

  private static double[] disturbed(Rig rig, double[] signal, double least, double most) {
    return Rig.sum(
        signal, noise(rig, signal.length, Rig.deviation(signal) * rig.logBetween(least, most)));
  }

  private static double[] noise(Rig rig, int samples, double size) {
    double[] white = rig.white(samples, 1);
    double[] noise =
        switch (rig.random.nextInt(5)) {
          case 0 -> white;
          case 1 -> Rig.recursive(white, rig.between(0.5, 0.95), 0);
          case 2 ->
              rig.noisy(Rig.recursive(white, rig.between(0.95, 0.995), 0), rig.logBetween(0.5, 5));
          case 3 -> rig.noisy(Rig.recursive(white, 1, 0), rig.logBetween(0.5, 10));
          default -> Rig.recursive(white, 1.8 * Math.cos(rig.logBetween(0.1, 1.5)), -0.81);
        };
    return MathArrays.scale(size / Rig.deviation(noise), noise);
  }

  /** About operating points, and half of the time from the middle of the test. */
  private static Records cut(Rig rig, List<double[]> u, List<double[]> y) {
    int from = rig.random.nextBoolean() ? 0 : WARM;
    UnaryOperator<double[]> cut =
        signal ->
            Rig.about(
                rig.between(0, 50), Arrays.copyOfRange(signal, from, signal.length - WARM + from));
    return Rig.records(1, u.stream().map(cut).toList(), y.stream().map(cut).toList());
  }

  private static double signed(Rig rig, double size) {
    return rig.random.nextBoolean() ? size : -size;
  }
}
