package hokalman.internal.cli;

import static hokalman.internal.problem.Option.Group.OWN;
import static hokalman.internal.problem.Parser.longWhole;
import static hokalman.internal.problem.Parser.nonNegative;
import static hokalman.internal.problem.Parser.positive;
import static hokalman.internal.problem.Parser.whole;
import static java.util.Objects.requireNonNullElse;

import hokalman.internal.io.records.RecordWriter;
import hokalman.internal.io.responses.GeneratedNpy;
import hokalman.internal.io.run.RunFolder;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Figures;
import hokalman.internal.model.Plant;
import hokalman.internal.model.RandomSystems;
import hokalman.internal.model.StateSpace;
import hokalman.internal.paper.Example;
import hokalman.internal.present.Printout;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Option;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Settings;
import hokalman.internal.records.Experiment;
import picocli.CommandLine.Command;

/** A random system, with its Markov parameters or its records. */
@Command(
    description = "Make a random system, with its Markov parameters or its records.",
    footer = "hokalman generate --order 20 --inputs 3 --outputs 4 --samples 10000 --out runs/truth")
final class GenerateCommand implements Cli.Command {
  private static final Option<String> OUT =
      Setting.OUT.describedAs("Gets the true model, and markov.npy or the records.");
  private static final Option<Boolean> OVERWRITE = Setting.OVERWRITE;
  private static final Option<String> SYSTEM =
      OWN.choice(
              "system",
              "modal|paper",
              "Lightly damped modes, or the paper's whole-number matrices.")
          .everyday();
  private static final Option<Integer> EXAMPLE =
      OWN.option(
          "example",
          whole("1-6", 1, 6),
          "Take the sizes that are not given from this example of the paper.");
  private static final Option<Integer> ORDER =
      OWN.option("order", whole("N", 1, StateSpace.MAX_ORDER), "States (10).").everyday();
  private static final Option<Integer> INPUTS =
      OWN.option("inputs", whole("M", 1), "Inputs (2).").everyday();
  private static final Option<Integer> OUTPUTS =
      OWN.option("outputs", whole("P", 1), "Outputs (3).").everyday();
  private static final Option<Integer> HORIZON =
      OWN.option("horizon", whole("T", 1), "Markov parameters (200).").everyday();
  private static final Option<Double> NOISE =
      OWN.option(
              "noise",
              nonNegative("REL"),
              "Noise on the Markov parameters, as a fraction of their rms.")
          .orElse(0.0);
  private static final Option<Long> SAMPLES =
      OWN.option(
              "samples",
              longWhole("N", 1),
              "Write records, with this many samples in a rollout (the horizon).")
          .everyday();
  private static final Option<Integer> ROLLOUTS =
      OWN.option("rollouts", whole("N", 1), "Write records, with this many rollouts from rest (1).")
          .everyday();
  private static final Option<Double> INPUT_DEVIATION =
      OWN.option("input-deviation", nonNegative("SIGMA"), "Of the white inputs.").orElse(1.0);
  private static final Option<Double> PROCESS_NOISE =
      OWN.option(
              "process-noise",
              nonNegative("SIGMA"),
              "The deviation on each state, which is 1 in the paper.")
          .orElse(0.0);
  private static final Option<Double> SENSOR_NOISE =
      OWN.option(
              "sensor-noise",
              nonNegative("SIGMA"),
              "The deviation on each output, which is 0.5 in the paper.")
          .orElse(0.0);
  private static final Option<Double> RADIUS =
      OWN.option(
          "radius", positive("R"), "The largest radius of a pole (modal: 0.995, paper: 0.95).");
  private static final Option<Double> MIN_RADIUS =
      OWN.option(
          "min-radius",
          positive("R"),
          "The smallest, for modal (0.97, or the largest if that is less).");
  private static final Option<Double> DECADES =
      OWN.option("decades", nonNegative("D"), "How far the modes' strengths spread.").orElse(2.0);
  private static final Option<Double> DT =
      OWN.option("dt", Setting.DT.parser(), "The sample time.");
  private static final Option<Long> SEED =
      Setting.SEED.describedAs("Fixes the system and the noise.");

  @Override
  public Status run(Session session, Invocation invocation) {
    Settings settings = invocation.settings();
    Example size = size(settings);
    boolean records = settings.has(SAMPLES) || settings.has(ROLLOUTS);
    if (records
        ? settings.get(NOISE) > 0
        : settings.get(PROCESS_NOISE) > 0 || settings.get(SENSOR_NOISE) > 0) {
      throw new BadInput(
          "--noise is for Markov parameters, and --process-noise and --sensor-noise for records,"
              + " which --samples or --rollouts asks for.");
    }
    Channels numbered = Channels.numbered(size.inputs(), size.outputs());
    Plant plant =
        Plant.of(
            system(settings, size),
            settings.has(DT) ? numbered.withSampleTime(settings.get(DT)) : numbered);
    String dir = settings.get(OUT);
    try (RunFolder folder =
        RunFolder.begin(session.storage(), dir, settings.get(OVERWRITE), session.runId())) {
      String data =
          records
              ? writeRecords(
                  session, folder, experiment(settings, plant.system(), size), plant.channels())
              : writeMarkov(folder, settings, plant.system(), size.horizon());
      RunFiles.writeModel(folder::write, plant, Figures.of(plant, size.horizon()), null);
      Summary.write(
          folder,
          Summary.begin(true).put("order", size.order()).put("seed", settings.get(SEED)),
          session,
          invocation);
      folder.commit(true);
      Printout.line(
          session.out(),
          "System",
          "order %d, %s, %s, in model.npz and model.mat",
          size.order(),
          Phrase.count(size.inputs(), "input"),
          Phrase.count(size.outputs(), "output"));
      Printout.line(session.out(), "Data", "%s", data);
    }
    session.remark("Wrote " + dir + ".");
    return Status.OK;
  }

  private static Example size(Settings settings) {
    Example base =
        settings.has(EXAMPLE) ? Example.ofPaper(settings.get(EXAMPLE)) : new Example(10, 2, 3, 200);
    return new Example(
        requireNonNullElse(settings.find(ORDER), base.order()),
        requireNonNullElse(settings.find(INPUTS), base.inputs()),
        requireNonNullElse(settings.find(OUTPUTS), base.outputs()),
        requireNonNullElse(settings.find(HORIZON), base.horizon()));
  }

  private static StateSpace system(Settings settings, Example size) {
    boolean paper = settings.is(SYSTEM, "paper");
    double largest = requireNonNullElse(settings.find(RADIUS), paper ? 0.95 : 0.995);
    double smallest = requireNonNullElse(settings.find(MIN_RADIUS), Math.min(0.97, largest));
    if (smallest > largest) {
      throw new BadInput("--min-radius must be at most --radius, which is %s.", largest);
    }
    long seed = settings.get(SEED);
    return paper
        ? RandomSystems.paper(size.order(), size.inputs(), size.outputs(), largest, seed)
        : RandomSystems.modal(
            size.order(),
            size.inputs(),
            size.outputs(),
            smallest,
            largest,
            settings.get(DECADES),
            seed);
  }

  private static Experiment experiment(Settings settings, StateSpace system, Example size) {
    return new Experiment(
        system,
        requireNonNullElse(settings.find(ROLLOUTS), 1),
        requireNonNullElse(settings.find(SAMPLES), (long) size.horizon()),
        settings.get(INPUT_DEVIATION),
        settings.get(PROCESS_NOISE),
        settings.get(SENSOR_NOISE),
        settings.get(SEED));
  }

  /** Returns a description of what it wrote, as does {@link #writeRecords}. */
  private static String writeMarkov(
      RunFolder folder, Settings settings, StateSpace system, int length) {
    GeneratedNpy.check(system, length);
    folder.write(
        "markov.npy",
        stream ->
            GeneratedNpy.write(stream, system, length, settings.get(NOISE), settings.get(SEED)));
    return Phrase.count(length, "Markov parameter") + " in markov.npy";
  }

  private static String writeRecords(
      Session session, RunFolder folder, Experiment experiment, Channels channels) {
    String count = Phrase.count(experiment.rollouts(), "rollout");
    String size = count + " of " + Phrase.count(experiment.length(), "sample");
    if (experiment.isSmall()) {
      folder.write("records.npz", stream -> RecordWriter.write(stream, experiment.all(), channels));
      return size + " in records.npz";
    }
    RecordWriter.writeParquet(
        experiment.distribute(session.spark()), channels, folder.stagingPath("records.parquet"));
    return size + " in records.parquet; read it with --time time --rollout rollout";
  }
}
