package hokalman.internal.records;

import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Fourier;
import hokalman.internal.linalg.Matrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Cross-spectra of all the channels of records on the driver, the inputs first, by Welch's method:
 * the mean over stretches that overlap by half, each less its mean and under a Hann window.
 */
public final class Welch {
  /** The stretches to aim at. Fewer would let coherence look high by chance. */
  private static final int STRETCHES = 24;

  private final Fourier fourier;
  private final int length;
  private final List<Matrix> spectra = new ArrayList<>();

  /** Of these channels, counted through the inputs and then the outputs. */
  public Welch(Records records, int[] channels) {
    long longest = Arrays.stream(records.lengths()).max().orElse(0);
    length =
        (int) Math.min(longest, Math.max(16, Math.min(4096, 2 * records.samples() / STRETCHES)));
    fourier = Fourier.atLeast(length);
    double[] window =
        IntStream.range(0, length)
            .mapToDouble(t -> Math.pow(Math.sin(Math.PI * (t + 0.5) / length), 2))
            .toArray();
    Matrix mean = Matrix.of(length, 1, (t, one) -> 1.0 / length);
    for (Segment rollout : records.segments().collect()) {
      for (int from = 0;
          from + length <= rollout.length() && spectra.size() < 16 * STRETCHES;
          from += (length + 1) / 2) {
        Segment stretch = rollout.slice(from, from + length);
        int m = records.inputs();
        Matrix signals =
            Matrix.of(
                channels.length,
                length,
                (k, t) ->
                    channels[k] < m
                        ? stretch.u().get(channels[k], t)
                        : stretch.y().get(channels[k] - m, t));
        spectra.add(Matrix.zeros(channels.length, 2 * fourier.frequencies()));
        fourier.forward(
            signals.plusColumn(-1, signals.times(mean)).scaleColumns(window),
            spectra.get(spectra.size() - 1));
      }
    }
  }

  /** In cycles per sample, from the first above 0. */
  public double[] frequencies() {
    return lines().mapToDouble(f -> 0.5 * f / (fourier.frequencies() - 1)).toArray();
  }

  /** The one-sided density of one of the chosen channels, per cycle per sample. */
  public double[] density(int channel) {
    double[] density = new double[fourier.frequencies() - 1];
    double weight = 16.0 / 3 / length / spectra.size();
    for (Matrix spectrum : spectra) {
      for (int k = 0; k < 2 * density.length; k++) {
        density[k / 2] += weight * spectrum.get(channel, k + 2) * spectrum.get(channel, k + 2);
      }
    }
    return density;
  }

  /** How many stretches the spectra are the mean of. */
  public int stretches() {
    return spectra.size();
  }

  /** The samples in a stretch. */
  public int length() {
    return length;
  }

  /**
   * The share of a channel's power that the first {@code inputs} channels together explain, less
   * chance's.
   */
  public double[] coherence(int inputs, int channel) {
    return lines()
        .mapToDouble(
            f -> {
              Matrix u = line(f, 0, inputs);
              Matrix y = line(f, channel, channel + 1).columnRange(0, 1);
              Matrix cross = u.transposeTimes(y);
              double share =
                  cross.dot(Decompositions.solveSemidefinite(u.transposeTimes(u), cross))
                      / y.dot(y);
              return spectra.size() <= inputs + 1
                  ? Double.NaN
                  : Math.max(0, 1 - (1 - share) * spectra.size() / (spectra.size() - inputs));
            })
        .toArray();
  }

  private IntStream lines() {
    return IntStream.range(1, fourier.frequencies());
  }

  /**
   * The complex values at one frequency, stretches × channels, in their real form [Re −Im; Im Re].
   */
  private Matrix line(int f, int from, int to) {
    return Matrix.of(
        2 * spectra.size(),
        2 * (to - from),
        (row, column) ->
            (row % 2 < column % 2 ? -1 : 1)
                * spectra.get(row / 2).get(from + column / 2, 2 * f + (row + column) % 2));
  }
}
