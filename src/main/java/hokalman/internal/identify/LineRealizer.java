package hokalman.internal.identify;

import hokalman.internal.assess.Assessment;
import hokalman.internal.assess.Cuts;
import hokalman.internal.assess.Excitation;
import hokalman.internal.assess.ModeJudge;
import hokalman.internal.assess.PoleError;
import hokalman.internal.assess.Uncertainty;
import hokalman.internal.hankel.HankelShape;
import hokalman.internal.hankel.MarkovShards;
import hokalman.internal.hankel.Misfit;
import hokalman.internal.identify.Timings.Phase;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Delays;
import hokalman.internal.model.Dynamics;
import hokalman.internal.model.Figures;
import hokalman.internal.model.Gains;
import hokalman.internal.model.Markov;
import hokalman.internal.model.ModeKind;
import hokalman.internal.model.ModeRow;
import hokalman.internal.model.Plant;
import hokalman.internal.model.Pole;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Progress;
import hokalman.internal.problem.Setting;
import hokalman.internal.realize.Decomposition;
import hokalman.internal.realize.Order;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.refine.Onsets;
import hokalman.internal.spectra.FrequencyLines;
import hokalman.internal.spectra.LineModel;
import hokalman.internal.spectra.Support;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * From the lines of a frequency response to an assessed model. A fit to the lines gives the model,
 * or, where the options ask for Ho-Kalman's own, the impulse response beyond what the lines hold.
 */
final class LineRealizer {
  /** An inverse transform whose second half is this small is that of samples, and exact. */
  private static final double ROUNDING = 1e-6;

  /** Dead times of more samples than this are found in the impulse response, and not as poles. */
  private static final int SHORT_DELAY = 4;

  /** A fit that misses this much of the lines draws a warning, and the transform may do better. */
  private static final double POOR = 0.2;

  private static final int MOST_NAMED = 10;

  private final FrequencyLines lines;
  private final Channels channels;
  private final int horizon;
  private final RealizeOptions options;
  private final Workplace at;

  LineRealizer(
      FrequencyLines lines, Channels channels, int horizon, RealizeOptions options, Workplace at) {
    this.lines = lines;
    this.channels = channels;
    this.horizon = horizon;
    this.options = options;
    this.at = at;
  }

  /** {@code hoKalman} is the way from Markov parameters, and {@code cutAt} as for the model. */
  Assessment assess(int cutAt, Function<MarkovShards, Assessment> hoKalman) {
    boolean whole = lines.footing() == FrequencyLines.Footing.WHOLE;
    if (whole && (!options.refine() || lines.count() < FrequencyLines.FEWEST || isPlain())) {
      return hoKalman.apply(MarkovShards.of(lines.transform(horizon)));
    }
    if (lines.values().maxAbs() == 0) {
      throw new BadInput(
          "The response is zero at all its lines. Check the file, and any %s.", Setting.BAND);
    }
    Progress.announce("Fitting poles to the lines");
    LineModel model = at.timings().time(Phase.REALIZE, () -> LineModel.of(lines, cutAt));
    if (whole
        && (!model.finished() || model.misses().values().norm() > POOR * lines.values().norm())) {
      at.warnings()
          .add(
              Concern.ORDER,
              "A few poles do not fit the response's lines, so the model is of its inverse"
                  + " transform, and may list modes that are none. Give %s for the modes of a"
                  + " part.",
              Setting.BAND);
      return hoKalman.apply(MarkovShards.of(lines.transform(horizon)));
    }
    if (!whole) {
      at.warnings()
          .add(
              Concern.NOTE,
              "The model holds for the band %s %s alone. Its poles beyond that stand in for the"
                  + " modes there, and the report's response there is the model's own.",
              lines.span(),
              channels.frequencyUnit());
    }
    if (!model.finished()) {
      at.warnings()
          .add(
              Concern.ORDER,
              "The lines hold more modes than can be fitted at once, so some are missing or rough."
                  + " Give a narrower %s.",
              Setting.BAND);
    }
    if (!model.tones().isEmpty()) {
      at.warnings()
          .add(
              Concern.NOTE,
              "Spikes that are no modes, such as hum or wild lines, are left out of the fit: at %s"
                  + " %s.",
              model.tones().stream()
                  .limit(MOST_NAMED)
                  .map(each -> String.format(Locale.ROOT, "%.4g", each))
                  .collect(Collectors.joining(", ")),
              channels.frequencyUnit());
    }
    if (model.merged()) {
      at.warnings()
          .add(
              Concern.FIT,
              "The peaks are split or distorted, as when a sensor's mass is moved between"
                  + " measurements. Each is given one pole, so its damping is an average. Check it"
                  + " on one response alone.");
    }
    MarkovShards markov = MarkovShards.of(model.completed(lines, horizon));
    boolean asFitted =
        options.refine()
            && options.order() instanceof Order.AboveNoise
            && !options.zeroFeedthrough()
            && !options.measureResidual()
            && options.delays() != Delays.Treatment.SPLIT;
    return asFitted ? fitted(model, markov) : judged(hoKalman.apply(markov), model);
  }

  /** Whether the inverse transform serves better than any poles: it is exact, or starts late. */
  private boolean isPlain() {
    int steps = lines.steps();
    Markov all = lines.transform(2 * steps);
    double size = all.blocks().norm();
    return all.range(steps, 2 * steps).norm() <= ROUNDING * size
        || options.delays() == Delays.Treatment.SPLIT
        || (options.findsDelays()
            && Onsets.statesOf(MarkovShards.of(all.head(steps))) > SHORT_DELAY);
  }

  private Assessment fitted(LineModel model, MarkovShards markov) {
    StateSpace system = model.system();
    int held =
        HankelShape.of(horizon, system.outputs(), system.inputs(), options.blockRows()).maxOrder();
    Order order =
        new Order.Given(
            Math.max(1, Math.min(held, system.order())),
            Phrase.of("more poles fit the lines no better"));
    Decomposition decomposition =
        at.timings()
            .time(
                Phase.REALIZE,
                () -> at.realizer().decompose(markov, options.with(next -> next.order = order)));
    Plant plant = Plant.of(system, channels);
    Checks.finite(plant);
    Dynamics dynamics = new Dynamics(system, plant.shifts().pairs());
    Uncertainty uncertainty =
        new Uncertainty(
            "the misfit of the lines around each pole",
            model.gainErrors(),
            model.supports().stream()
                .map(
                    each ->
                        new PoleError(
                            each.pole(),
                            each.decayError(),
                            each.angleError(),
                            each.visible() ? each.significance() : 0))
                .toList(),
            List.of());
    double dt = channels.dt();
    ModeJudge judge =
        new ModeJudge(
            uncertainty,
            Excitation.EVERYWHERE,
            pole -> model.support(pole.value()).visible(),
            pole -> false,
            dt);
    // The judge takes a close pole of like outputs for a satellite, but the lines know the inputs
    // too.
    List<Pole> poles = Pole.of(system, dt, horizon);
    List<ModeRow> rows =
        judge.rows(poles, 0).stream()
            .map(row -> row.mode().resonates() ? judge.rows(List.of(row.mode()), 0).get(0) : row)
            .toList();
    return judged(
        new Assessment(
            plant,
            dynamics,
            markov,
            decomposition,
            decomposition.noiseFloor(markov),
            Misfit.of(markov, system),
            system.spectralRadius(),
            new Figures(rows, Gains.of(dynamics, model.gainErrors(), dt)),
            new Cuts(decomposition, same -> same, dt),
            uncertainty,
            Optional.empty()),
        model);
  }

  /** No pole is physical unless the lines support the one nearest to it. */
  private static Assessment judged(Assessment found, LineModel model) {
    return found.withModes(
        row -> {
          Support support = model.support(row.mode().value());
          if (row.kind() == ModeKind.DELAY) {
            return row;
          }
          // Lags are what a fit makes of all that is amiss between distorted peaks.
          boolean supported =
              support.visible()
                  && support.significance() >= ModeJudge.SIGNIFICANT
                  && (row.mode().resonates() || !model.merged());
          return !support.inside()
              ? row.as(ModeKind.UNEXCITED)
              : supported ? row : row.as(ModeKind.SPURIOUS);
        });
  }
}
