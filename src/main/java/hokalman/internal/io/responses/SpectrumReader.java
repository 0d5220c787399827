package hokalman.internal.io.responses;

import hokalman.internal.hankel.WholeMarkov;
import hokalman.internal.io.arrays.ComplexForm;
import hokalman.internal.io.signals.Clock;
import hokalman.internal.io.signals.InputOptions;
import hokalman.internal.io.signals.SampleTimes;
import hokalman.internal.io.storage.Limits;
import hokalman.internal.io.storage.Names;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Channels;
import hokalman.internal.model.FrequencyBand;
import hokalman.internal.model.Markov;
import hokalman.internal.model.Motion;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import hokalman.internal.spectra.FrequencyLines;
import hokalman.internal.spectra.FrequencyLines.Origin;
import hokalman.internal.spectra.LineModel;
import hokalman.internal.spectra.LineNoise;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Makes the lines of a frequency response from its files' numbers. */
final class SpectrumReader {
  /** If more than this fraction of the lines is missing, a peak may be missing with them. */
  private static final double FEW_LOST = 0.02;

  private SpectrumReader() {}

  /**
   * The lines in the band, and their inverse transform.
   *
   * @param parts each line's real part and then its imaginary part, as if they were times
   * @param names the channels, without a sample time
   */
  static MarkovData read(
      List<ResponseArray> files,
      Markov parts,
      Channels names,
      InputOptions options,
      MarkovFormat format,
      Warnings warnings) {
    int count = parts.horizon() / 2;
    String path = files.get(0).path();
    if (count < 2) {
      throw new BadInput(
          "%s has one line, which is no frequency response. Check %s.", path, Setting.LAYOUT);
    }
    List<FrequencyGrid> stated =
        files.stream()
            .map(file -> FrequencyGrid.of(file, format.df(), warnings))
            .filter(grid -> !grid.hertz().isEmpty())
            .toList();
    stated.forEach(each -> stated.get(0).requireSame(each));
    Double dt = options.dt();
    boolean timed = !stated.isEmpty() || dt != null;
    FrequencyGrid grid =
        stated.isEmpty()
            ? FrequencyGrid.even(
                path, 0, 0.5 / (count - 1) / Objects.requireNonNullElse(dt, 1.0), count)
            : stated.get(0);
    int p = parts.outputs();
    Matrix numbers =
        Matrix.of(
            2 * count,
            p * parts.inputs(),
            (k, pair) -> parts.get(2 * (k % count) + k / count, pair % p, pair / p));
    int[] kept = usable(grid, numbers, format.band(), warnings);
    double[] hertz = IntStream.of(kept).mapToDouble(grid.hertz()::get).toArray();
    Matrix values =
        complex(files, FrequencyLines.rows(numbers, kept), hertz, format.band(), warnings);
    FrequencyLines lines;
    if (grid.isWhole() && kept.length == count) {
      lines =
          new FrequencyLines(
                  hertz,
                  values,
                  p,
                  stated.isEmpty()
                      ? Objects.requireNonNullElse(dt, 1.0)
                      : 1 / (grid.step() * 2 * (count - 1)),
                  Origin.WHOLE)
              .within(format.band());
    } else {
      lines = FrequencyLines.free(hertz, values, p).within(format.band());
    }
    int measured = lines.count();
    FrequencyLines all = lines;
    lines = LineNoise.withoutNoisyEnds(all);
    if (all.origin() == Origin.WHOLE && !stated.isEmpty() && LineModel.needsRoomAbove(lines)) {
      lines = lines.sampledAt(all.dt() / 2);
    }
    if (lines.count() < measured) {
      warnings.add(
          Concern.NOTE,
          "%s: %s at the ends, beyond the band %s, left out as mostly noise or offset.",
          path,
          Phrase.count(measured - lines.count(), "line"),
          lines.span());
    }
    if (lines.origin() != Origin.WHOLE && (dt != null || !timed)) {
      lines = sampled(lines, Objects.requireNonNullElse(dt, 1.0));
    } else if (dt != null && !stated.isEmpty()) {
      warnings.add(
          Concern.NOTE,
          "An even grid from 0 Hz sets the sample time, so %s and %s are not used.",
          Setting.DT,
          Setting.SAMPLE_RATE);
    }
    // The second half of an inverse transform also holds whatever comes before time 0.
    int horizon = Objects.requireNonNullElse(options.horizon(), lines.steps() + 1);
    MarkovReader.requireHorizon(path, horizon, 2L * lines.steps());
    Limits.requireMemory(path, 3.0 * horizon * values.columns());
    Markov markov = lines.transform(horizon);
    MarkovReader.requireFinite(path, markov);
    return new MarkovData(
        WholeMarkov.onDriver(markov),
        timed ? names.withSampleTime(SampleTimes.require(Setting.DF, lines.dt())) : names,
        lines,
        measured(files));
  }

  /** What the outputs are, if all the files say the same. */
  private static @Nullable Motion measured(List<ResponseArray> files) {
    Motion first = files.get(0).array().metadata().measured();
    return files.stream().allMatch(file -> file.array().metadata().measured() == first)
        ? first
        : null;
  }

  /**
   * Converts to real and imaginary parts. Files that allow the same forms are assumed to have the
   * same one.
   */
  private static Matrix complex(
      List<ResponseArray> files,
      Matrix numbers,
      double[] hertz,
      FrequencyBand band,
      Warnings warnings) {
    Map<Set<ComplexForm>, ComplexForm> chosen = new HashMap<>();
    List<Matrix> values = new ArrayList<>();
    int first = 0;
    for (ResponseArray file : files) {
      Matrix own = numbers.columnRange(first, first + file.outputs() * file.inputs());
      first += own.columns();
      ComplexForm form = file.forms().iterator().next();
      if (file.forms().size() > 1) {
        form =
            chosen.computeIfAbsent(
                file.forms(),
                forms ->
                    ComplexFormDetector.of(
                        file.path(),
                        forms,
                        FrequencyLines.free(hertz, own, file.outputs()).within(band)));
        warnings.add(
            Concern.NOTE,
            "The pairs of columns are read as %s, which alone fits them.",
            Setting.PARTS.to(form));
      }
      values.add(form == ComplexForm.RE_IM ? own : ComplexFormDetector.values(form, own));
    }
    return Matrix.join(values);
  }

  private static FrequencyLines sampled(FrequencyLines lines, double dt) {
    double top = lines.span().high();
    if (top * dt > 0.5 * (1 + 1e-9)) {
      throw new BadInput(
          "The lines reach %s Hz, and a sample time of %s s shows only %s Hz. Give a shorter %s, or"
              + " %s.",
          Clock.brief(top), Clock.brief(dt), Clock.brief(0.5 / dt), Setting.DT, Setting.BAND);
    }
    return lines.sampledAt(dt);
  }

  /** The lines from 0 Hz on that have all their numbers, by rising frequency. */
  private static int[] usable(
      FrequencyGrid grid, Matrix values, FrequencyBand band, Warnings warnings) {
    List<Double> hertz = grid.hertz();
    int count = hertz.size();
    Map<Boolean, List<Integer>> whole =
        IntStream.range(0, count)
            .boxed()
            .filter(k -> hertz.get(k) >= 0)
            .sorted(Comparator.comparingDouble(hertz::get))
            .collect(
                Collectors.partitioningBy(
                    k ->
                        values.rowRange(k, k + 1).isFinite()
                            && values.rowRange(count + k, count + k + 1).isFinite()));
    List<Integer> good = whole.getOrDefault(true, List.of());
    List<String> lost =
        whole.getOrDefault(false, List.of()).stream()
            .map(hertz::get)
            .filter(band::contains)
            .map(Clock::brief)
            .toList();
    if (good.size() < FrequencyLines.FEWEST && !(grid.isWhole() && good.size() == count)) {
      throw new BadInput(
          "%s has numbers for every response at only %d lines from 0 Hz on, and a model needs %d."
              + " Leave out any response that has none, or measure more lines.",
          grid.path(), good.size(), FrequencyLines.FEWEST);
    }
    if (!lost.isEmpty()) {
      long inBand = hertz.stream().filter(band::contains).count();
      warnings.add(
          lost.size() > Math.max(1, FEW_LOST * (double) inBand) ? Concern.SAMPLES : Concern.NOTE,
          "%s: %s without a number, such as NaN, left out: at %s Hz.",
          grid.path(),
          Phrase.count(lost.size(), "line"),
          Names.list(lost));
    }
    if (Collections.min(hertz) < 0) {
      warnings.add(
          Concern.NOTE,
          "%s: the lines below 0 Hz are left out, since a real system mirrors the others there.",
          grid.path());
    }
    return good.stream().mapToInt(k -> k).toArray();
  }
}
