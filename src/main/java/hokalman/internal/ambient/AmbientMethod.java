package hokalman.internal.ambient;

import hokalman.internal.assess.HankelEvidence;
import hokalman.internal.assess.Identified;
import hokalman.internal.assess.RunContext;
import hokalman.internal.assess.Timings.Phase;
import hokalman.internal.assess.Uncertainty;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Dynamics;
import hokalman.internal.model.Figures;
import hokalman.internal.model.Gains;
import hokalman.internal.model.ModeRow;
import hokalman.internal.model.Plant;
import hokalman.internal.model.Shifts;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import hokalman.internal.realize.Decomposition;
import hokalman.internal.realize.Order;
import hokalman.internal.realize.OrderChoice;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.records.Records;
import hokalman.internal.records.Segments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * From records of outputs alone to modes, by covariance-driven stochastic subspace identification:
 * the outputs' correlations are the Markov parameters of a system with the structure's poles.
 */
public final class AmbientMethod {
  /** The principal components cost the cube of this. */
  private static final int MOST_OUTPUTS = 2000;

  /** The weakest modes that count are well above the noise's singular values after so many. */
  private static final int POWER_ITERATIONS = 2;

  private final RealizeOptions options;
  private final Records outputs;
  private final List<Integer> references;
  private final Rotor rotor;
  private final LiveSensors sensors;
  private final RunContext context;

  private AmbientMethod(
      RealizeOptions options,
      Records outputs,
      List<Integer> references,
      Rotor rotor,
      LiveSensors sensors,
      RunContext context) {
    this.rotor = rotor;
    this.options = options;
    this.outputs = outputs;
    this.references = references;
    this.sensors = sensors;
    this.context = context;
  }

  /** The channels of the model of these records. */
  public static Channels channels(Records records) {
    Channels given = records.channels();
    return new Channels(List.of(), given.outputs(), given.dt(), given.timed());
  }

  /**
   * The records' inputs name the outputs that serve as references. Without any, the principal
   * components do. An input that is no output is a rotor's speed. Of the options, the band and the
   * seed apply.
   */
  public static Identified fit(Records records, RealizeOptions options, RunContext context) {
    requireSize(records);
    Channels given = records.channels();
    Records outputs =
        records.map(channels(records), each -> each.with(Matrix.zeros(0, each.length()), each.y()));
    List<Integer> named = given.inputs().stream().map(given.outputs()::indexOf).toList();
    List<Integer> references = named.stream().filter(output -> output >= 0).toList();
    Rotor rotor = named.contains(-1) ? rotor(records, named.indexOf(-1)) : Rotor.NONE;
    return context
        .timings()
        .time(
            Phase.ESTIMATE,
            () -> {
              Records excerpt = SpectralSurvey.excerptOf(outputs);
              LiveSensors sensors =
                  LiveSensors.of(excerpt, outputs.name(), references, context.warnings());
              return new AmbientMethod(options, outputs, references, rotor, sensors, context)
                  .decimated(outputs, excerpt, 1);
            });
  }

  private static Rotor rotor(Records records, int input) {
    if (!records.channels().timed()) {
      throw new BadInput(
          "%s is in turns a minute, and %s has no sample time. Give %s or %s.",
          Setting.RPM, records.name(), Setting.TIME, Setting.DT);
    }
    return Rotor.of(SpectralSurvey.excerptOf(records), input);
  }

  private static void requireSize(Records records) {
    long longest = SpectralSurvey.longest(records);
    if (longest < SpectralSurvey.SHORTEST) {
      throw new BadInput(
          "%s has at most %s in a row, and modes without inputs need %d, and hundreds of periods"
              + " of the slowest. Give a longer record.",
          records.name(), Phrase.count(longest, "sample"), SpectralSurvey.SHORTEST);
    }
    if (records.outputs() > MOST_OUTPUTS) {
      throw new BadInput(
          "%s has %,d outputs, and the limit without inputs is %,d. Give fewer %s.",
          records.name(), records.outputs(), MOST_OUTPUTS, Setting.OUTPUTS);
    }
  }

  /**
   * Lowers the sample rate in steps, as long as that keeps the band, or every peak if there is no
   * band.
   */
  private Identified decimated(Records records, Records excerpt, int decimation) {
    int step = SpectralSurvey.stepFor(options.band(), records);
    if (step < 2) {
      SpectralSurvey survey =
          SpectralSurvey.of(records, excerpt, sensors.live(), options.band(), decimation > 1);
      step = survey.step(options.band());
      if (step < 2) {
        return realized(survey, decimation);
      }
    }
    Records next = new Decimator(step).apply(records);
    int total = decimation * step;
    List<Identified> result = new ArrayList<>();
    next.segments()
        .parts()
        .whileCached(
            parts -> {
              Records kept = next.with(Segments.of(parts));
              result.add(decimated(kept, SpectralSurvey.excerptOf(kept), total));
            });
    return result.get(0);
  }

  private Identified realized(SpectralSurvey survey, int decimation) {
    Matrix toReferences = survey.components().references(references);
    double[] lines = SpectralLines.in(survey);
    Correlogram correlations =
        Correlogram.of(
            LinearTrend.removed(survey.records(), lines),
            survey.components().whiten(),
            toReferences,
            survey.lags(toReferences.rows()));
    int order = Math.min(survey.states(), 2 * correlations.shape().maxOrder() / 3);
    RealizeOptions own =
        RealizeOptions.DEFAULTS.with(
            next -> {
              next.order = Order.of(order);
              next.powerIterations = POWER_ITERATIONS;
              next.seed = options.seed();
            });
    Decomposition svd =
        context
            .timings()
            .time(Phase.REALIZE, () -> context.realizer().decompose(correlations.whole(), own));
    return context
        .timings()
        .time(
            Phase.VALIDATE,
            () ->
                model(
                    new ModePicker(survey, correlations, toReferences, svd, rotor),
                    Arrays.stream(lines)
                        .mapToObj(angle -> SpectralLines.tone(survey, angle))
                        .toList(),
                    svd,
                    survey,
                    decimation));
  }

  private Identified model(
      ModePicker picker,
      List<ModeRow> tones,
      Decomposition svd,
      SpectralSurvey survey,
      int decimation) {
    List<ModePicker.Found> found = picker.found(decimation, tones);
    List<ModeRow> rows = found.stream().map(ModePicker.Found::row).toList();
    NoiseModel noise = NoiseModel.of(found, survey, decimation);
    StateSpace system = noise.predictor().system();
    int p = outputs.outputs();
    Matrix none = Matrix.zeros(p, 0);
    return new Identified(
        new Plant(
            system,
            outputs.channels(),
            Matrix.zeros(0, 1),
            sensors.means(),
            Shifts.none(p, 0),
            noise.predictor()),
        Dynamics.of(system),
        new Figures(rows, new Gains(none, none, none, none)),
        new Uncertainty("a jackknife over blocks of the records", none, List.of(), List.of()),
        new OrderChoice(
            system.order(), Phrase.of("two states for each mode and each tone"), 0, false),
        new HankelEvidence(svd, 0, picker::diagram),
        List.of(
            new AmbientEvidence(
                survey.band(),
                (double) outputs.samples() * outputs.channels().dt(),
                survey.excerpt(),
                decimation,
                survey.components(),
                survey.peaksMissedBy(rows),
                noise,
                rotor)));
  }
}
