package hokalman.internal.response;

import hokalman.internal.assess.Identified;
import hokalman.internal.assess.ModeClassifier;
import hokalman.internal.assess.RunContext;
import hokalman.internal.assess.Uncertainty;
import hokalman.internal.hankel.MarkovShards;
import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Dynamics;
import hokalman.internal.model.Figures;
import hokalman.internal.model.Gains;
import hokalman.internal.model.Markov;
import hokalman.internal.model.Modal;
import hokalman.internal.model.ModeKind;
import hokalman.internal.model.ModeRow;
import hokalman.internal.model.Plant;
import hokalman.internal.model.Pole;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import hokalman.internal.realize.Order;
import hokalman.internal.realize.OrderChoice;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.records.Records;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.math3.complex.Complex;
import org.apache.commons.math3.stat.StatUtils;

/**
 * A structure's ring-down, measured with no force. Ho-Kalman finds its modes, and beside them poles
 * that do not decay: the sensor's offset and drift, and hum. Those are taken out, and the rest is
 * realized again.
 */
public record FreeDecay(RealizeOptions options, RunContext context) {
  /** The envelope is judged in so many blocks of time. */
  private static final int BLOCKS = 8;

  private static final int FEWEST_SAMPLES = 16 * BLOCKS;

  /** A tone's amplitude changes by less than this share over the record. */
  private static final double STEADY = 0.1;

  /** A response with a smaller error than this was computed, so all its poles are the system's. */
  private static final double COMPUTED = 1e-5;

  /**
   * What the modes leave of a free decay has at most this share of its initial power, at any time.
   */
  private static final double FORCED = 0.02;

  /**
   * The model of a response that may be a ring-down. Its scale is that of an unknown blow, and its
   * sum that of the offset, so it has no gain.
   */
  public Identified ofResponse(MarkovShards markov, Channels channels) {
    boolean automatic =
        options.refine()
            && options.order() instanceof Order.AboveNoise
            && !options.measureResidual();
    if (!automatic || markov.inputs() > 1) {
      return new ResponseMethod(options, channels, context).fit(markov);
    }
    Warnings first = new Warnings();
    Identified plain = new ResponseMethod(options, channels, with(first)).fit(markov);
    List<ModeRow> steady = steady(plain);
    if (steady.isEmpty()
        || !(plain.markovError() > COMPUTED)
        || !rings(plain, steady)
        || isLost(plain, steady)
        || integrates(plain, steady)) {
      first.list().forEach(context.warnings()::add);
      return plain;
    }
    context
        .warnings()
        .add(
            Concern.NOTE,
            "The response is taken for a free decay, so it has no gain. What does not decay is left"
                + " out, as a sensor's offset or hum. If that is the system's own, give %s.",
            Setting.ORDER.to(plain.plant().system().order()));
    Warnings second = new Warnings();
    Identified model = without(plain, steady, with(second));
    // A ring-down cannot grow, so to mirror its poles casts no doubt on it.
    second.list().stream()
        .filter(each -> each.concern() != Concern.STABILITY)
        .forEach(context.warnings()::add);
    Matrix unknown = Matrix.of(markov.outputs(), 1, (i, j) -> Double.NaN);
    return model.with(
        new Figures(
            model.figures().modes(),
            new Gains(unknown, Matrix.zeros(markov.outputs(), 1), unknown, unknown)));
  }

  /**
   * The modes of records without inputs, if each rollout rings down from a peak in its first half
   * and the modes explain that. Correlations would take its slow decay for the lack of any. A
   * window is cut from vibration that goes on, so it is never tried.
   */
  public Optional<Identified> ofRecords(Records records) {
    List<Matrix> decays =
        records.segments().isLocal() && !options.settings().has(Setting.WINDOW)
            ? records.segments().collect().stream().map(each -> fromPeak(each.y())).toList()
            : List.of();
    if (decays.isEmpty()
        || 2 * decays.stream().mapToLong(Matrix::columns).sum() < records.samples()
        || !decays.stream().allMatch(FreeDecay::diesDown)) {
      return Optional.empty();
    }
    int m = decays.size();
    int length = decays.stream().mapToInt(Matrix::columns).min().orElseThrow();
    Markov markov =
        new Markov(
            Matrix.of(records.outputs(), length * m, (i, k) -> decays.get(k % m).get(i, k / m)), m);
    Channels given = records.channels();
    Channels channels =
        new Channels(Channels.numbered(m, 0).inputs(), given.outputs(), given.dt(), given.timed());
    Identified plain =
        new ResponseMethod(options, channels, with(new Warnings())).fit(MarkovShards.of(markov));
    List<ModeRow> steady = steady(plain);
    Identified model =
        steady.isEmpty() || !rings(plain, steady)
            ? plain
            : without(plain, steady, with(new Warnings()));
    List<ModeRow> resonances =
        model.figures().modes().stream()
            .filter(row -> row.isResonance() && row.mode().damping() > 0)
            .toList();
    List<Pole> peaks = resonances.stream().map(ModeRow::mode).toList();
    List<ModeRow> satellites =
        model.figures().modes().stream()
            .filter(
                row ->
                    row.kind() == ModeKind.SPURIOUS
                        && ModeClassifier.isSatellite(row.mode(), peaks))
            .toList();
    Markov explained =
        part(model, Stream.concat(resonances.stream(), satellites.stream()).toList())
            .markov(length);
    Markov missed =
        new Markov(model.response().markov().whole().blocks().minus(explained.blocks()), m);
    if (peaks.isEmpty()
        || !(StatUtils.max(powers(missed.range(1, length)))
            < FORCED * powers(markov.blocks())[0])) {
      return Optional.empty();
    }
    satellites.stream()
        .map(ModeRow::mode)
        .filter(pole -> pole.strength() >= Pole.STRONG)
        .findFirst()
        .ifPresent(
            pole ->
                context
                    .warnings()
                    .add(
                        Concern.FIT,
                        "The peak near %.4g %s does not decay as one mode does, so its damping is"
                            + " only roughly known. It may depend on the amplitude. Strike more"
                            + " gently.",
                        pole.frequency(),
                        given.frequencyUnit()));
    context
        .warnings()
        .add(
            Concern.NOTE,
            "%s is a free decay, so the modes are fitted to its samples from the peak on. There is"
                + " no noise model.",
            records.name());
    return Optional.of(withoutInputs(model, part(model, resonances)));
  }

  private Identified withoutInputs(Identified model, StateSpace modes) {
    Channels given = model.channels();
    Matrix none = Matrix.zeros(modes.outputs(), 0);
    StateSpace system = new StateSpace(modes.a(), Matrix.zeros(modes.order(), 0), modes.c(), none);
    List<ModeRow> rows =
        model.figures().modes().stream()
            .filter(
                row ->
                    (row.isResonance() || row.kind() == ModeKind.TONE)
                        && row.mode().damping() > 0
                        && options.band().contains(row.mode().frequency()))
            .toList();
    if (rows.stream().noneMatch(ModeRow::isResonance)) {
      context
          .warnings()
          .add(
              Concern.EXCITATION,
              "The free decay has no mode in %s. Give a wider one.",
              Setting.BAND.to(options.band()));
    }
    return new Identified(
        Plant.of(system, new Channels(List.of(), given.outputs(), given.dt(), given.timed())),
        Dynamics.of(system),
        new Figures(rows, new Gains(none, none, none, none)),
        new Uncertainty("the decay's misfit, taken as white noise", none, List.of(), List.of()),
        new OrderChoice(system.order(), Phrase.of("two states for each mode"), 0, false),
        model.hankel(),
        List.of());
  }

  private RunContext with(Warnings warnings) {
    return new RunContext(context.spark(), warnings, context.timings());
  }

  /**
   * The poles of an offset or a drift, and those of tones, whose damping cannot be told from none.
   */
  private static List<ModeRow> steady(Identified model) {
    int horizon = model.response().markov().horizon();
    return model.figures().modes().stream()
        .filter(
            row -> {
              Complex change = row.mode().value().log().multiply(horizon);
              return change.abs() < 1
                  || (Math.abs(change.getReal()) < STEADY
                      && Math.abs(row.mode().damping())
                          < ModeClassifier.SIGNIFICANT * row.dampingError());
            })
        .toList();
  }

  /**
   * Whether the steady part is less than what a model with no clear order misses. Among the many
   * poles of a room's response, a few always lie on the unit circle.
   */
  private static boolean isLost(Identified model, List<ModeRow> steady) {
    MarkovShards markov = model.response().markov();
    return model.order().doubtful()
        && part(model, steady).markov(markov.horizon()).blocks().norm()
            < model.markovError() * markov.norm();
  }

  /** Whether the strongest of the other poles is a resonance that rings. */
  private static boolean rings(Identified model, List<ModeRow> steady) {
    return model.figures().modes().stream()
        .filter(row -> !steady.contains(row))
        .map(ModeRow::mode)
        .max(Comparator.comparingDouble(Pole::strength))
        .filter(pole -> pole.rings() && pole.damping() > 0)
        .isPresent();
  }

  /**
   * Whether a constant part is an integrator's, which starts after the first sample. An offset is
   * in that sample too.
   */
  private static boolean integrates(Identified model, List<ModeRow> steady) {
    int horizon = model.response().markov().horizon();
    List<ModeRow> slow =
        steady.stream().filter(row -> row.mode().value().log().abs() * horizon < 1).toList();
    Markov offset = part(model, slow).markov(horizon);
    Matrix first = model.dynamics().markov(1).at(0);
    Matrix continued = firstSample(part(model, model.figures().modes()));
    double size = offset.at(1).norm();
    return !slow.isEmpty()
        && !(size > offset.blocks().norm() / Math.sqrt(horizon) / 4
            && first.norm() > size / 4
            && first.minus(continued).norm() < size / 2);
  }

  /** C·A⁻¹·B, which continues a response back to its first sample. */
  private static Matrix firstSample(StateSpace system) {
    return system.order() == 0
        ? system.d()
        : system.c().times(Decompositions.leastSquares(system.a(), system.b(), 1e-12));
  }

  /** The model of what these poles leave of the response, with the tones among them listed. */
  private Identified without(Identified plain, List<ModeRow> steady, RunContext run) {
    Markov given = plain.response().markov().whole();
    StateSpace lasting = part(plain, steady);
    Markov removed = lasting.markov(given.horizon());
    removed.at(0).assign(firstSample(lasting));
    Identified model =
        new ResponseMethod(options.with(next -> next.stabilize = true), plain.channels(), run)
            .fit(
                MarkovShards.of(
                    new Markov(given.blocks().minus(removed.blocks()), given.inputs())));
    // A tone is put just inside the unit circle, so that the model counts as stable.
    Stream<ModeRow> tones =
        steady.stream()
            .filter(row -> row.mode().value().getArgument() * given.horizon() > 1)
            .map(
                row -> {
                  Complex pole =
                      new Complex(-STEADY / 10 / given.horizon(), row.mode().value().getArgument())
                          .exp();
                  return row.with(
                          Pole.at(
                              pole.getReal(),
                              pole.getImaginary(),
                              plain.channels().dt(),
                              row.mode().strength(),
                              row.mode().shape()))
                      .as(ModeKind.TONE);
                });
    return model.with(
        new Figures(
            Stream.concat(model.figures().modes().stream(), tones)
                .sorted(Comparator.comparing(ModeRow::kind))
                .toList(),
            model.figures().gains()));
  }

  /** The sum of some of a model's modes, with D = 0. */
  private static StateSpace part(Identified model, List<ModeRow> rows) {
    StateSpace core = model.dynamics().core();
    Matrix d = Matrix.zeros(core.outputs(), core.inputs());
    List<StateSpace> modes =
        Modal.of(core).modes().stream()
            .filter(mode -> rows.stream().anyMatch(row -> row.mode().value().equals(mode.pole())))
            .map(Modal.Mode::system)
            .toList();
    return modes.isEmpty()
        ? new StateSpace(
            Matrix.zeros(0, 0), Matrix.zeros(0, core.inputs()), Matrix.zeros(core.outputs(), 0), d)
        : StateSpace.parallel(modes, d);
  }

  /** The samples from the largest change on. */
  private static Matrix fromPeak(Matrix y) {
    double[] changes = new double[y.columns()];
    for (int t = 1; t < y.columns(); t++) {
      for (int i = 0; i < y.rows(); i++) {
        changes[t] += Math.pow(y.get(i, t) - y.get(i, t - 1), 2);
      }
    }
    return y.columnRange(
        Math.max(0, ArrayUtils.indexOf(changes, StatUtils.max(changes))), y.columns());
  }

  /**
   * Whether the power falls to a quarter, and never doubles on the way, which beats and noise
   * allow.
   */
  private static boolean diesDown(Matrix y) {
    if (y.columns() < FEWEST_SAMPLES) {
      return false;
    }
    double[] powers = powers(y);
    return powers[0] > 4 * powers[BLOCKS - 1]
        && IntStream.range(1, BLOCKS)
            .allMatch(k -> powers[k] < 2 * StatUtils.min(powers, 0, k) + FORCED * powers[0]);
  }

  /** The variance in each block, summed over the rows. */
  private static double[] powers(Matrix y) {
    int length = y.columns() / BLOCKS;
    double[][] rows = y.toRows();
    return IntStream.range(0, BLOCKS)
        .mapToDouble(
            k ->
                Stream.of(rows)
                    .mapToDouble(row -> StatUtils.variance(row, k * length, length))
                    .sum())
        .toArray();
  }
}
