package hokalman.internal.linalg;

import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jtransforms.fft.DoubleFFT_1D;
import org.jtransforms.utils.CommonUtils;

/** The FFT of JTransforms, one series at a time. */
final class FastFourier implements Fourier {
  /** Series are gathered in groups, so that each cache line of the matrix is fetched once. */
  static final int GROUP = 8;

  static {
    // JTransforms would start threads of its own inside Spark's tasks, and they outlive the job.
    CommonUtils.setThreadsBeginN_1D_FFT_2Threads(Long.MAX_VALUE);
    CommonUtils.setThreadsBeginN_1D_FFT_4Threads(Long.MAX_VALUE);
  }

  private final int length;
  private final DoubleFFT_1D fft;

  /** Buffers between calls: a long series would otherwise allocate gigabytes of them. */
  private final Queue<double[][]> spare = new ConcurrentLinkedQueue<>();

  FastFourier(int atLeast) {
    int smooth = smoothLength(atLeast);
    int power = Integer.highestOneBit(smooth - 1) << 1;
    // JTransforms is about twice as fast at a power of two.
    length = smooth > 4096 && power > 0 && power <= 1.4 * smooth ? power : smooth;
    fft = new DoubleFFT_1D(length);
  }

  @Override
  public int frequencies() {
    return length / 2 + 1;
  }

  @Override
  public double frequency(int line) {
    return (double) line / length;
  }

  @Override
  public Precision precision() {
    return Precision.DOUBLE;
  }

  @Override
  public int band() {
    return GROUP;
  }

  @Override
  public void forward(Packed series, Packed spectrum) {
    double[][] buffers = borrow(Math.min(GROUP, series.rows()));
    for (int first = 0; first < series.rows(); first += GROUP) {
      int last = Math.min(series.rows(), first + GROUP);
      gather(series.rowRange(first, last).toMatrix(), buffers);
      for (int i = 0; i < last - first; i++) {
        double[] buffer = buffers[i];
        Arrays.fill(buffer, series.columns(), length + 2, 0);
        fft.realForward(buffer);
        // JTransforms keeps the last frequency's real part in the first one's imaginary part.
        buffer[length] = buffer[1];
        buffer[1] = 0;
      }
      scatter(buffers, spectrum.rowRange(first, last).toMatrix());
    }
    spare.add(buffers);
  }

  @Override
  public void inverse(Packed spectrum, Packed series) {
    double[][] buffers = borrow(Math.min(GROUP, series.rows()));
    for (int first = 0; first < series.rows(); first += GROUP) {
      int last = Math.min(series.rows(), first + GROUP);
      gather(spectrum.rowRange(first, last).toMatrix(), buffers);
      for (int i = 0; i < last - first; i++) {
        buffers[i][1] = buffers[i][length];
        fft.realInverse(buffers[i], true);
      }
      scatter(buffers, series.rowRange(first, last).toMatrix());
    }
    spare.add(buffers);
  }

  /** At least this many buffers, whose entries may be anything. */
  private double[][] borrow(int count) {
    double[][] buffers = spare.poll();
    return buffers != null && buffers.length >= count ? buffers : new double[count][length + 2];
  }

  private static void gather(Matrix from, double[][] to) {
    double[] data = from.data();
    for (int t = 0; t < from.columns(); t++) {
      int at = from.start(t);
      for (int i = 0; i < from.rows(); i++) {
        to[i][t] = data[at + i];
      }
    }
  }

  private static void scatter(double[][] from, Matrix to) {
    double[] data = to.data();
    for (int t = 0; t < to.columns(); t++) {
      int at = to.start(t);
      for (int i = 0; i < to.rows(); i++) {
        data[at + i] = from[i][t];
      }
    }
  }

  /** The next even length with no prime factor above 5. */
  private static int smoothLength(int atLeast) {
    for (int half = Math.max(2, (atLeast + 1) / 2); ; half++) {
      int rest = half;
      for (int prime : new int[] {2, 3, 5}) {
        while (rest % prime == 0) {
          rest /= prime;
        }
      }
      if (rest == 1) {
        return 2 * half;
      }
    }
  }
}
