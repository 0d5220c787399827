package hokalman.internal.identify;

import hokalman.internal.identify.Rig.Transfer;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.records.Records;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.transform.DftNormalization;
import org.apache.commons.math3.transform.FastFourierTransformer;
import org.apache.commons.math3.transform.TransformType;

/** Simulated tests of plants whose figures are known. A seed changes the inputs and the noise. */
final class Cases {
  /** Wood and Berry's distillation column, by output and input. Times are in minutes. */
  static final double[][] COLUMN_GAINS = {{12.8, -18.9}, {6.6, -19.4}};

  static final double[][] COLUMN_DELAYS = {{1, 3}, {7, 3}};
  static final double[] SHAKER_HERTZ = {8, 21, 22.5, 37, 46};
  static final double[] SHAKER_DAMPINGS = {0.01, 0.008, 0.01, 0.005, 0.012};
  private static final double[][] COLUMN_LAGS = {{16.7, 21}, {10.9, 14.4}};

  private Cases() {}

  static Records driftingColumn(Rig rig) {
    return column(
        rig, 60, List.of(rig.binary(1440, 10, 0.05), rig.binary(1440, 10, 0.05)), 0.01, 0.004);
  }

  static Records steppedColumn(Rig rig) {
    IntFunction<double[]> steps =
        from ->
            Rig.of(
                3600, t -> t < from || t >= from + 1080 ? 0 : (t - from) / 360 == 1 ? -0.05 : 0.05);
    return column(rig, 10, List.of(steps.apply(180), steps.apply(1800)), 0.02, 0);
  }

  private static Records column(Rig rig, double dt, List<double[]> u, double noise, double drift) {
    IntFunction<double[]> output =
        i ->
            Rig.sum(
                Transfer.lags(COLUMN_GAINS[i][0], 60 * COLUMN_LAGS[i][0])
                    .held(dt, 60 * COLUMN_DELAYS[i][0])
                    .run(u.get(0)),
                Transfer.lags(COLUMN_GAINS[i][1], 60 * COLUMN_LAGS[i][1])
                    .held(dt, 60 * COLUMN_DELAYS[i][1])
                    .run(u.get(1)),
                rig.noisy(Rig.recursive(rig.white(u.get(0).length, drift), 1, 0), noise));
    return Rig.records(
        dt,
        List.of(Rig.about(1.95, u.get(0)), Rig.about(1.71, u.get(1))),
        List.of(Rig.about(96, output.apply(0)), Rig.about(5, output.apply(1))));
  }

  /** One step after {@code rest} samples, seen by a coarse sensor. */
  static Records heater(Rig rig, int rest) {
    double[] u = Rig.of(rest + 600, t -> t < rest ? 0 : 50);
    return Rig.records(
        1,
        u,
        rounded(rig.noisy(Rig.about(21, Transfer.lags(0.7, 150).held(1, 20).run(u)), 0.05), 0.32));
  }

  static Records stepFromTheStart(Rig rig) {
    double[] u = Rig.of(300, t -> 3);
    return Rig.records(
        0.1, u, rig.noisy(Rig.about(20, Transfer.lags(2.5, 4).held(0.1, 0).run(u)), 0.01));
  }

  static Records rampsAndSteps(Rig rig) {
    double[] u = Rig.of(1200, t -> (t / 300 % 2 == 0 ? 1 : -1) * (t < 600 ? 0.02 * (t % 300) : 7));
    return Rig.records(
        0.02,
        List.of(u),
        List.of(
            rig.noisy(
                eachFromRest(u, 300, part -> Transfer.lags(0.5, 0.2).held(0.02, 0).run(part)),
                0.01)),
        300);
  }

  static Records conveyor(Rig rig) {
    double[] u = rig.binary(4000, 20, 1);
    return Rig.records(1, u, rig.noisy(Transfer.lags(1.5, 20).held(1, 90).run(u), 0.03));
  }

  static Records tank(Rig rig) {
    double[] u = rig.binary(3600, 60, 5);
    double[] y = new Transfer(new double[] {0.002}, new double[] {1, 0}).held(2, 10).run(u);
    return Rig.records(2, Rig.about(50, u), rig.noisy(Rig.about(40, y), 0.1));
  }

  static Records stiff(Rig rig) {
    double[] u =
        Rig.sum(
            rig.binary(100_000, 2, 0.5),
            Rig.repeated(new double[] {1, -1, -1, 1, -1, 1, 1, -1, 1, -1}, 10_000, 100_000));
    return Rig.records(
        0.02,
        u,
        Rig.sum(
            Transfer.lags(1, 0.05).held(0.02, 0).run(u),
            rig.noisy(Transfer.lags(1, 200).held(0.02, 0).run(u), 0.01)));
  }

  static Records oversampled(Rig rig) {
    double[] u = rig.binary(120_000, 400, 1);
    return Rig.records(
        0.001, u, rig.noisy(Transfer.resonance(1, 0.5, 0.2).held(0.001, 0).run(u), 0.02));
  }

  /** The input moves only from sample 50,000 to {@code end}, of 300,000. */
  static Records mostlyQuiet(Rig rig, int end) {
    double[] moves = rig.binary(300_000, 20, 1);
    double[] u = Rig.of(moves.length, t -> t < 50_000 || t >= end ? 0 : moves[t]);
    return Rig.records(
        1,
        Rig.about(50, u),
        rig.noisy(Rig.about(20, Transfer.lags(2, 30, 8).held(1, 5).run(u)), 0.05));
  }

  /** Logged every ten seconds, and exported every second. */
  static Records heldValues(Rig rig) {
    double[] u = Rig.repeated(rig.random.doubles(60, -5, 5).toArray(), 15, 900);
    double[] y = rig.noisy(Transfer.lags(2, 60).held(10, 0).run(u), 0.05);
    return Rig.records(
        1, Rig.repeated(Rig.about(40, u), 10, 9000), Rig.repeated(Rig.about(70, y), 10, 9000));
  }

  /** A PI controller against a wandering load. Its setpoint steps by {@code move}. */
  static Records loop(Rig rig, double move) {
    double[] targets = {0, 1, 1, 0, 0, -1, -1, -1};
    double[] y = rig.noisy(Rig.recursive(rig.white(8000, 0.02), 0.995, 0), 0.01);
    double[] u = new double[y.length];
    Rig.Held plant = Transfer.lags(2, 60).held(1, 5);
    double integral = 0;
    for (int t = 0; t < y.length; t++) {
      y[t] += plant.output();
      double error = move * targets[t / 1000] - y[t];
      integral += error / 60;
      u[t] = 1.5 * (error + integral);
      plant.step(u[t]);
    }
    return Rig.records(1, Rig.about(40, u), Rig.about(70, y));
  }

  /** An inverted pendulum, held up by a PD controller. */
  static Records unstableLoop(Rig rig) {
    double[] u = rig.binary(6000, 25, 0.3);
    double[] y = rig.white(u.length, 0.002);
    Rig.Held plant = new Transfer(new double[] {4}, new double[] {1, 0, -4}).held(0.02, 0);
    double speed = 0;
    for (int t = 0; t < y.length; t++) {
      y[t] += plant.output();
      speed += 0.4 * ((y[t] - (t > 0 ? y[t - 1] : 0)) / 0.02 - speed);
      u[t] = 5 * (u[t] - y[t]) - 1.4 * speed;
      plant.step(u[t]);
    }
    return Rig.records(0.02, u, y);
  }

  /** Four outputs, all of gain 2 but the last. */
  static Records plantAtNight(Rig rig, double lastGain) {
    double[] u = rig.binary(2000, 20, 1);
    double[] lags = {60, 40, 80, 50};
    return Rig.records(
        2,
        List.of(Rig.about(50, u)),
        IntStream.range(0, 4)
            .mapToObj(
                i ->
                    rig.noisy(
                        Rig.about(
                            20, Transfer.lags(i < 3 ? 2 : lastGain, lags[i], 10).held(2, 0).run(u)),
                        0.03))
            .toList());
  }

  /** A logarithmic sweep from 0.5 to 100 Hz, and an encoder. */
  static Records servo(Rig rig) {
    double growth = Math.log(200) / 20;
    double[] u = Rig.of(20_000, t -> Math.sin(Math.PI * Math.expm1(growth * t / 1000) / growth));
    double[] y =
        new Transfer(new double[] {50}, new double[] {1, 5, 0})
            .times(Transfer.resonance(1, 30, 0.03))
            .held(0.001, 0)
            .run(u);
    return Rig.records(0.001, u, rounded(rig.noisy(y, 1e-4), 0.0005));
  }

  /** Noise below 50 Hz, by a Butterworth filter of order 10, sampled at 1 kHz. */
  static Records shakerWithBand(Rig rig) {
    double[] u = rig.white(12_000, 1);
    for (int k = 0; k < 5; k++) {
      u = Transfer.resonance(1, 50, Math.sin(Math.PI * (2 * k + 1) / 20)).held(0.001, 0).run(u);
    }
    return shaker(rig, u, 1000);
  }

  /** From 2 to 55 Hz in a minute, faded in and out. */
  static Records shakerWithSweep(Rig rig) {
    return shaker(
        rig,
        Rig.of(
            60 * 256,
            k -> {
              double t = k / 256.0;
              return Math.sin(2 * Math.PI * t * (2 + 53 * t / 120))
                  * Math.pow(Math.sin(Math.PI / 2 * Math.min(1, Math.min(t, 60 - t) / 0.6)), 2);
            }),
        256);
  }

  /**
   * Four accelerometers. The force is smooth and not held, so the modes are applied to its
   * spectrum.
   */
  private static Records shaker(Rig rig, double[] u, double rate) {
    FastFourierTransformer fourier = new FastFourierTransformer(DftNormalization.STANDARD);
    Complex[] force = fourier.transform(Arrays.copyOf(u, 32_768), TransformType.FORWARD);
    List<double[]> modes =
        IntStream.range(0, 5)
            .mapToObj(
                k -> {
                  Complex[] lines = new Complex[force.length];
                  Arrays.setAll(
                      lines,
                      line -> {
                        double ratio =
                            Math.IEEEremainder(line, force.length)
                                * rate
                                / force.length
                                / SHAKER_HERTZ[k];
                        return force[line]
                            .multiply(-ratio * ratio)
                            .divide(new Complex(1 - ratio * ratio, 2 * SHAKER_DAMPINGS[k] * ratio));
                      });
                  return Stream.of(fourier.transform(lines, TransformType.INVERSE))
                      .limit(u.length)
                      .mapToDouble(Complex::getReal)
                      .toArray();
                })
            .toList();
    return Rig.records(
        1 / rate,
        List.of(rig.noisy(u, 0.001 * Rig.deviation(u))),
        mixed(4, modes).stream().map(y -> rig.noisy(y, 0.01 * Rig.deviation(y))).toList());
  }

  /** A hundred rollouts of fifty samples, with three modes. */
  static Records shortRollouts(Rig rig) {
    List<double[]> u = List.of(rig.white(5000, 1), rig.white(5000, 1));
    double[][] modes = {{0.08, 0.12}, {0.2, 0.08}, {0.33, 0.05}};
    List<double[]> forces = mixed(3, u);
    List<double[]> ringing =
        IntStream.range(0, 3)
            .mapToObj(
                k ->
                    eachFromRest(
                        forces.get(k), 50, part -> Rig.ringing(part, modes[k][0], modes[k][1])))
            .toList();
    return Rig.records(1, u, mixed(3, ringing).stream().map(y -> rig.noisy(y, 0.05)).toList(), 50);
  }

  /** Five modes at six sensors. The fourth has this frequency, and this size beside the others. */
  static Records frameAtNight(Rig rig, double fourth, double size) {
    double[] u = rig.white(14_000, 1);
    double[] hertz = {4, 11, 19, fourth, 47};
    Matrix y =
        Matrix.of(
                6,
                5,
                (i, k) ->
                    (k == 3 ? size : 1)
                        * Math.sqrt(hertz[k])
                        * Math.sin(Math.PI * (k + 1) * (i + 1) / 7))
            .times(
                Matrix.ofRows(
                    DoubleStream.of(hertz)
                        .mapToObj(each -> Rig.ringing(u, each / 200, 0.01))
                        .toArray(double[][]::new)))
            .columnRange(2000, u.length);
    double noise = 0.03 * Rig.deviation(y.toArray());
    return Rig.records(
        0.005,
        List.of(Arrays.copyOfRange(u, 2000, u.length)),
        Stream.of(y.toRows()).map(row -> rig.noisy(row, noise)).toList());
  }

  /** So many mixtures of the signals, by weights that no seed changes. */
  private static List<double[]> mixed(int count, List<double[]> signals) {
    Random weights = new Random(4);
    return List.of(
        Matrix.of(count, signals.size(), (i, k) -> weights.nextGaussian())
            .times(Matrix.ofRows(signals.toArray(double[][]::new)))
            .toRows());
  }

  private static double[] eachFromRest(double[] u, int length, UnaryOperator<double[]> plant) {
    return IntStream.range(0, u.length / length)
        .mapToObj(r -> plant.apply(Arrays.copyOfRange(u, r * length, (r + 1) * length)))
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  private static double[] rounded(double[] signal, double step) {
    return Rig.of(signal.length, t -> step * Math.rint(signal[t] / step));
  }
}
