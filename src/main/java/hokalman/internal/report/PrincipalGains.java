package hokalman.internal.report;

import hokalman.internal.hankel.MarkovShards;
import hokalman.internal.linalg.Fourier;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Spectrum;
import hokalman.internal.model.FrequencyResponse;
import hokalman.internal.model.Markov;
import hokalman.internal.model.StateSpace;
import java.util.Arrays;

/**
 * The largest singular values of the frequency response, in decibels: a row for each, and a column
 * for each frequency. Data and model are both taken over the horizon.
 *
 * @param outputs how many of the strongest outputs they are of; likewise {@code inputs}
 * @param cycles the frequencies, in cycles per sample
 * @param difference the gains of data − model
 */
@SuppressWarnings("ArrayRecordComponent")
record PrincipalGains(
    int outputs, int inputs, double[] cycles, Matrix data, Matrix model, Matrix difference) {
  private static final int GAINS = 3;
  private static final int BANDS = 380;

  /** What one SVD may cost, as its longer side times the square of its shorter. */
  private static final long SVD_BUDGET = 20 * 20 * 20;

  private static final long TRANSFORM_BUDGET = 1 << 22;

  static PrincipalGains of(MarkovShards g, StateSpace system, Pairs pairs, boolean logarithmic) {
    int length = Transform.length(g.horizon());
    int p = g.outputs();
    int m = g.inputs();
    while (Math.max(p, m) > 2
        && ((long) p * m * Math.min(p, m) > SVD_BUDGET
            || (long) p * m * length > TRANSFORM_BUDGET)) {
      if (p > m) {
        p--;
      } else {
        m--;
      }
    }
    int[] outputs = pairs.strongestOutputs(p);
    int[] inputs = pairs.strongestInputs(m);
    Markov part = g.select(outputs, inputs);
    Fourier fourier = Fourier.atLeast(length);
    Spectrum data = Spectrum.ofBlocks(fourier, part.blocks(), m);
    Markov own = Pairs.part(system, outputs, inputs).markov(g.horizon());
    Spectrum model = Spectrum.ofBlocks(fourier, own.blocks(), m);
    int[] bins = peaks(data, logarithmic);
    int gains = Math.min(GAINS, Math.min(p, m));
    PrincipalGains result =
        new PrincipalGains(
            p,
            m,
            new double[bins.length],
            Matrix.zeros(gains, bins.length),
            Matrix.zeros(gains, bins.length),
            Matrix.zeros(gains, bins.length));
    for (int k = 0; k < bins.length; k++) {
      int f = bins[k];
      result.cycles[k] = 0.5 * f / (data.frequencies() - 1);
      put(result.data, k, data.real(f), data.imaginary(f));
      put(result.model, k, model.real(f), model.imaginary(f));
      put(
          result.difference,
          k,
          data.real(f).minus(model.real(f)),
          data.imaginary(f).minus(model.imaginary(f)));
    }
    return result;
  }

  /** In each band of frequencies, the one with the largest response, so that no peak is lost. */
  private static int[] peaks(Spectrum spectrum, boolean logarithmic) {
    int count = spectrum.frequencies();
    int[] peaks = new int[BANDS];
    int found = 0;
    int from = logarithmic ? 1 : 0;
    for (int band = 1; band <= BANDS; band++) {
      double at = (double) band / BANDS;
      int to = (int) Math.round(logarithmic ? Math.pow(count, at) : count * at);
      double largest = -1;
      for (int f = from; f < to; f++) {
        double size = Math.hypot(spectrum.real(f).norm(), spectrum.imaginary(f).norm());
        if (size > largest) {
          largest = size;
          peaks[found] = f;
        }
      }
      found += largest >= 0 ? 1 : 0;
      from = Math.max(from, to);
    }
    return Arrays.copyOf(peaks, found);
  }

  private static void put(Matrix decibels, int column, Matrix real, Matrix imaginary) {
    double norm = Math.hypot(real.norm(), imaginary.norm());
    double[] gains = new double[decibels.rows()];
    Arrays.fill(gains, norm);
    if (gains.length > 1 && norm < 1e300) {
      gains = new FrequencyResponse.Phasors(real, imaginary).gains();
    }
    for (int i = 0; i < decibels.rows(); i++) {
      decibels.set(i, column, 20 * Math.log10(gains[i]));
    }
  }
}
