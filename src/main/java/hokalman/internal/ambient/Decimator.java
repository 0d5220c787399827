package hokalman.internal.ambient;

import hokalman.internal.linalg.Blas;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Channels;
import hokalman.internal.records.Records;
import hokalman.internal.records.Segment;
import hokalman.internal.records.Segments;
import hokalman.internal.records.Windows;
import java.io.Serializable;
import java.util.List;
import org.apache.commons.math3.analysis.function.Sinc;

/**
 * Keeps every so-manyth sample of the outputs, behind a low-pass filter. The filter is cut at the
 * new Nyquist frequency, so that white noise stays nearly white.
 */
record Decimator(int factor) implements Serializable {
  /** Up to here, in cycles per new sample, the filter is flat and lets in no alias above −74 dB. */
  static final double CLEAN = 0.4;

  /** A Blackman window's transition is 5.5 over its length wide, and has 1 − 2·CLEAN to fit in. */
  private static final int TAPS_PER_STEP = 28;

  /** The samples that one product makes. */
  private static final int BATCH = 16;

  Records apply(Records records) {
    Channels from = records.channels();
    return new Records(
        new Channels(List.of(), from.outputs(), from.dt() * factor, from.timed()),
        records.rollouts().stream()
            .map(each -> new Records.Rollout(each.name(), made(each.length())))
            .toList(),
        Segments.of(Windows.of(records, taps() - 1).flatMap(this::filter)));
  }

  private int taps() {
    return TAPS_PER_STEP * factor + 1;
  }

  /** How many new samples the first so many give. */
  private long made(long samples) {
    return samples < taps() ? 0 : (samples - taps()) / factor + 1;
  }

  private List<Segment> filter(Windows.Window window) {
    Segment old = window.samples();
    long first = made(window.ownStart());
    int count = (int) (made(old.end()) - first);
    Matrix band = band();
    Matrix y = Matrix.zeros(old.y().rows(), count);
    for (int done = 0; done < count; done += BATCH) {
      int some = Math.min(BATCH, count - done);
      int span = taps() + (some - 1) * factor;
      int from = (int) ((first + done) * factor - old.start());
      Blas.addProduct(
          old.y().columnRange(from, from + span),
          band.block(0, 0, span, some),
          y.columnRange(done, done + some));
    }
    return count == 0
        ? List.of()
        : List.of(new Segment(old.rollout(), first, Matrix.zeros(0, count), y));
  }

  /** The filter in each column, a step later than in the one before. */
  private Matrix band() {
    int half = taps() / 2;
    Matrix filter =
        Matrix.of(
            taps(),
            1,
            (k, one) -> {
              double angle = Math.PI * (k - half) / half;
              return new Sinc(true).value((double) (k - half) / factor)
                  * (0.42 + 0.5 * Math.cos(angle) + 0.08 * Math.cos(2 * angle))
                  / factor;
            });
    Matrix band = Matrix.zeros(taps() + (BATCH - 1) * factor, BATCH);
    for (int j = 0; j < BATCH; j++) {
      band.block(j * factor, j, taps(), 1).assign(filter);
    }
    return band;
  }
}
