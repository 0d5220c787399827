package hokalman.internal.problem;

import static hokalman.internal.problem.Option.Group.AMBIENT;
import static hokalman.internal.problem.Option.Group.COMMON;
import static hokalman.internal.problem.Option.Group.DRIVEN_RECORDS;
import static hokalman.internal.problem.Option.Group.DRIVEN_RUN;
import static hokalman.internal.problem.Option.Group.FREQUENCY_BAND;
import static hokalman.internal.problem.Option.Group.INPUT_FILES;
import static hokalman.internal.problem.Option.Group.MARKOV_ESTIMATE;
import static hokalman.internal.problem.Option.Group.MODEL;
import static hokalman.internal.problem.Option.Group.OUTPUT_FILE;
import static hokalman.internal.problem.Option.Group.RECORDS;
import static hokalman.internal.problem.Option.Group.RECORD_FLEET;
import static hokalman.internal.problem.Option.Group.RESPONSES;
import static hokalman.internal.problem.Option.Group.RUN;
import static hokalman.internal.problem.Option.Group.SEARCH;
import static hokalman.internal.problem.Option.Group.VALIDATION_RECORDS;
import static hokalman.internal.problem.Parser.choice;
import static hokalman.internal.problem.Parser.fraction;
import static hokalman.internal.problem.Parser.longWhole;
import static hokalman.internal.problem.Parser.nonNegative;
import static hokalman.internal.problem.Parser.path;
import static hokalman.internal.problem.Parser.positive;
import static hokalman.internal.problem.Parser.real;
import static hokalman.internal.problem.Parser.sampling;
import static hokalman.internal.problem.Parser.text;
import static hokalman.internal.problem.Parser.whole;

import java.io.Serializable;
import java.util.List;

/**
 * The table of options. To add one, add a row here, and read it from {@link Settings} where it is
 * needed. An option that only one command reads may instead be a constant of that command.
 *
 * <p>A message names an option by its row, and the front end spells it as a flag or as a method.
 */
public sealed interface Setting extends Serializable permits Option {
  /** More lags than any memory holds an estimate of, and few enough that multiples fit an int. */
  int MAX_LAGS = 100_000_000;

  // Input files

  Option<String> INPUTS =
      DRIVEN_RECORDS
          .option(
              "inputs",
              text("COLS"),
              "Names, numbers from 1, ranges (2-4) and globs, with commas between (u*).")
          .everyday();
  Option<String> OUTPUTS = RECORDS.option("outputs", text("COLS"), "Likewise (y*).").everyday();
  Option<String> REFERENCES =
      AMBIENT.option(
          "references", text("COLS"), "The outputs to correlate with (the principal components).");
  Option<String> RPM =
      AMBIENT.option(
          "rpm", text("COL"), "A rotor's speed in turns a minute, whose multiples are no modes.");
  Option<String> TIME =
      RECORDS.option(
          "time",
          text("COL"),
          "Seconds or timestamps, which give the sample time. Found by its name if not given.");
  Option<String> ROLLOUT =
      RECORDS.option("rollout", text("COL"), "Tells the experiments in one file apart.");
  Option<String> MISSING =
      RECORDS.choice(
          "missing",
          "refuse|skip|hold|keep",
          "skip cuts the records at empty cells, gaps, markers and wild or frozen values. hold is"
              + " for values that are logged when they change. keep takes markers such as -9999 as"
              + " numbers.");
  Option<String> ROWS =
      RECORDS.option(
          "rows",
          text("FIRST:LAST"),
          "Take these samples of each rollout, from 1. Either may be left out.");
  Option<String> RESAMPLE =
      RECORDS.option(
          "resample",
          text("auto|SECONDS"),
          "Put an uneven or too fast record on an even grid. auto takes its usual step.");
  Option<String> INITIAL_STATE =
      DRIVEN_RECORDS.choice(
          "initial-state", "unknown|zero", "zero if every rollout starts from rest.");
  Option<Double> DT =
      INPUT_FILES
          .option("dt", sampling("SECONDS"), "The sample time, where the file has none.")
          .everyday();
  Option<Double> SAMPLE_RATE =
      INPUT_FILES.option("sample-rate", sampling("HZ"), "The same, as a rate.").everyday();
  Option<String> VARIABLE =
      INPUT_FILES.option(
          "variable",
          text("NAME"),
          "The array or the sheet to read from a file that holds several.");
  Option<String> ENCODING =
      INPUT_FILES.option(
          "encoding",
          text("NAME"),
          "That of text files, such as windows-1252 or Shift_JIS, if not the one detected.");
  Option<String> LAYOUT =
      RESPONSES.option(
          "layout", text("AXES"), "The array's axes, in any order (time,outputs,inputs).");
  Option<String> FIRST_SAMPLE =
      RESPONSES.choice("first-sample", "d|cb", "cb if the file leaves out the feedthrough D.");
  Option<Boolean> DIVIDED_BY_DT =
      RESPONSES.flag(
          "divided-by-dt", "The file is scaled as by MATLAB's impulse and by python-control.");
  Option<String> RESPONSE =
      RESPONSES.choice("response", "impulse|step|frequency", "What the file holds.");
  Option<Double> DF =
      RESPONSES.option(
          "df",
          positive("HZ"),
          "The step of a frequency response's grid, where the file has none.");
  Option<String> PARTS =
      RESPONSES.option(
          "parts",
          choice("re-im|mag-deg|mag-rad|db-deg|db-rad"),
          "What a frequency table's pairs of columns hold, where their names do not say.");

  // The model and the SVD

  Option<Integer> ORDER =
      MODEL.option("order", whole("auto|N", 1), "The number of states.").everyday();
  Option<Double> TOLERANCE =
      MODEL.option(
          "tolerance",
          fraction("REL", 0.01),
          "Take the smallest order that approximates the Hankel matrix this well.");
  Option<String> FEEDTHROUGH = MODEL.choice("feedthrough", "fit|zero", "zero imposes D = 0.");
  Option<String> DELAYS =
      MODEL.choice(
          "delays",
          "auto|none|split",
          "auto holds dead times as states of A, and split as input_delays and output_delays.");
  Option<Boolean> STABILIZE =
      MODEL.flag("stabilize", "Move unstable poles into the unit circle, and refit.");
  Option<Boolean> NO_REFINE = MODEL.flag("no-refine", "Leave B and C as Ho-Kalman gives them.");
  Option<String> BAND =
      FREQUENCY_BAND.option(
          "band",
          text("LOW:HIGH"),
          "Keep the model to these frequencies, in Hz. Either may be left out.");
  Option<String> SVD =
      MODEL.choice(
          "svd", "randomized|exact|lanczos", "exact holds the whole Hankel matrix on the driver.");
  Option<Integer> OVERSAMPLING =
      MODEL
          .option("oversampling", whole("L", 0), "Columns of the sketch beyond the order.")
          .orElse(10);
  Option<Integer> POWER_ITERATIONS =
      MODEL.option(
          "power-iterations",
          whole("auto|Q", 0),
          "auto iterates until the singular values settle.");
  Option<String> PRECISION =
      MODEL.choice(
          "precision",
          "auto|single|double",
          "Of automatic iterations. auto takes single where the noise is far above its rounding.");
  Option<String> SKETCH = MODEL.choice("sketch", "gaussian|srft", "The random test matrix.");
  Option<String> KERNEL =
      MODEL.choice(
          "kernel",
          "auto|dense|fft",
          "dense stores the Hankel matrix's rows, fft only its blocks.");
  Option<Integer> BLOCK_ROWS =
      MODEL.option(
          "block-rows", whole("T1", 1), "Block rows of the Hankel matrix (half the horizon).");
  Option<Long> SEED =
      MODEL.option("seed", longWhole("N", Long.MIN_VALUE), "Fixes the sketch.").orElse(0L);
  Option<Integer> PARTITIONS =
      MODEL.option("partitions", whole("K", 1), "Row partitions of the Hankel matrix.");

  // Models from records

  Option<String> ESTIMATOR =
      MARKOV_ESTIMATE.choice(
          "estimator",
          "auto|ols|observer",
          "ols regresses on past inputs, observer on past outputs too.");
  Option<Integer> HORIZON =
      MARKOV_ESTIMATE.option(
          "horizon", whole("auto|T", 3, MAX_LAGS), "The number of Markov parameters.");
  Option<Integer> OBSERVER_LAGS =
      MARKOV_ESTIMATE.option(
          "observer-lags",
          whole("auto|N", 1, MAX_LAGS),
          "The past samples that the observer regresses on.");
  Option<String> OFFSETS =
      MARKOV_ESTIMATE.choice("offsets", "fit|none", "none if zero inputs give zero outputs.");
  Option<String> SCALING =
      MARKOV_ESTIMATE.choice(
          "scaling", "auto|none", "auto gives every channel the same weight, whatever its unit.");
  Option<Double> RIDGE =
      MARKOV_ESTIMATE
          .option(
              "ridge",
              nonNegative("LAMBDA"),
              "The weight of the squared coefficients in the regression.")
          .orElse(0.0);
  Option<String> STRUCTURE =
      SEARCH.choice(
          "structure", "auto|shared|pairs", "Poles that all channels share, or each pair's own.");
  Option<String> KNOWN =
      SEARCH.option(
          "known",
          path("FILE"),
          "Rows like those of gains.csv: gains of 0, + or -, ramps, dead and settling times.");
  Option<Double> HOLDOUT =
      SEARCH
          .option(
              "holdout",
              fraction("FRACTION", 0.25),
              "Keep this last part of the records untouched, for the fit.")
          .everyday();
  Option<String> VALIDATION =
      VALIDATION_RECORDS.option("validation", path("FILE"), "Other records, for the fit.");

  // Output

  Option<String> OUT = RUN.option("out", path("DIR"), "The run folder.").required();
  Option<Boolean> OVERWRITE = RUN.flag("overwrite", "Replace an earlier run there.").everyday();
  Option<String> OUT_FILE =
      OUTPUT_FILE.option("out", path("FILE"), "The file to write.").required();
  Option<Boolean> OVERWRITE_FILE =
      OUTPUT_FILE.flag("overwrite", "Replace it if it is there.").everyday();
  Option<Boolean> DRY_RUN =
      DRIVEN_RUN.flag("dry-run", "Print the plan and the memory that it needs, and write nothing.");
  Option<String> MEASURED =
      DRIVEN_RUN.option(
          "measured",
          choice("displacement|velocity|acceleration"),
          "What the outputs are, the inputs being forces. Gives the modal constants.");
  Option<Boolean> NO_REPORT = RUN.flag("no-report", "Leave out report.html.");
  Option<Double> BOUNDS =
      DRIVEN_RUN.option(
          "bounds",
          nonNegative("NORM"),
          "Report the paper's error bounds, given the spectral norm of the Markov parameters'"
              + " error.");

  // Gates. A limit that is given must find something to check, so their defaults are in Gates.

  Option<Double> MIN_FIT =
      DRIVEN_RUN.option(
          "min-fit",
          real("PERCENT", -Double.MAX_VALUE, 100, "a percentage of at most 100, such as 80"),
          "Gate: the least fit of the worst output.");
  Option<Boolean> REQUIRE_STABLE =
      DRIVEN_RUN.flag("require-stable", "Gate: the model must be stable.");
  Option<String> BASELINE =
      RUN.option("baseline", path("MODEL"), "Gate on drift from this model or fleet.");
  Option<String> BASELINE_LATEST =
      RUN.option(
          "baseline-latest", path("DIR"), "Gate on drift from the newest good run in this folder.");
  Option<Double> MAX_FIT_DROP =
      DRIVEN_RUN.option(
          "max-fit-drop",
          nonNegative("POINTS"),
          "How far the baseline's fit may fall below the new model's (10).");
  Option<Double> MAX_FREQUENCY_SHIFT =
      RUN.option(
          "max-frequency-shift",
          nonNegative("REL"),
          "How far a physical mode may move from the baseline's (0.005).");
  Option<Double> MAX_GAIN_SHIFT =
      DRIVEN_RUN.option(
          "max-gain-shift",
          nonNegative("REL"),
          "How far a steady-state gain may move from the baseline's (0.1).");
  Option<Double> MAX_DELAY_SHIFT =
      DRIVEN_RUN.option(
          "max-delay-shift",
          nonNegative("REL"),
          "How far a dead time may move from the baseline's (0.2, and a sample).");
  Option<String> REQUIRE_VERDICT =
      RUN.option(
          "require-verdict",
          choice("check|good|bad"),
          "Gate: the verdict must be this or better (check).");

  // Fleets

  Option<String> EACH =
      RUN.option(
          "each",
          text("file|COL"),
          "A fleet: a model for each file, or for each value of a column.");
  Option<Double> WINDOW =
      RECORD_FLEET.option(
          "window", positive("SECONDS"), "A fleet: a model for each stretch of a record.");
  Option<String> COVARIATES =
      RECORD_FLEET.option(
          "covariates",
          text("COLS"),
          "Columns such as temperature, whose effect on a fleet's modes is no alarm.");
  Option<Double> MAX_DAMPING_SHIFT =
      RECORD_FLEET.option(
          "max-damping-shift",
          nonNegative("REL"),
          "How far a track's damping may move from the baseline's (0.5).");
  Option<Double> MAX_FAILED =
      RUN.option(
          "max-failed",
          real("FRACTION", 0, 1, "a fraction from 0 to 1, such as 0.05"),
          "Gate: the part of a fleet's members that may fail (0).");

  // Every command

  Option<String> CONFIG =
      COMMON.option(
          "config",
          path("FILE"),
          "A job file: Java properties, with an option's name as the key. Flags override it.");
  Option<String> DATE =
      COMMON.option(
          "date", text("YYYY-MM-DD"), "The day for {date} and {date-1} in paths (today, in UTC).");
  Option<String> STATUS_FILE =
      COMMON.option(
          "status-file", path("PATH"), "Gets the exit code and the message, whatever happens.");
  Option<Boolean> QUIET = COMMON.flag("quiet", "Print no progress and no times.");

  /** Pairs of options that set the same thing, so that one overrides an earlier use of either. */
  List<List<Setting>> ALTERNATIVES =
      List.of(
          List.of(DT, SAMPLE_RATE),
          List.of(ORDER, TOLERANCE),
          List.of(HOLDOUT, VALIDATION),
          List.of(BASELINE, BASELINE_LATEST));

  /** An option's name and a value to give it, as a message suggests it. */
  record Value(String name, String value) implements Serializable {}

  /** This option and its alternative, if it has one. */
  static List<Setting> withAlternative(Setting option) {
    return ALTERNATIVES.stream()
        .filter(pair -> pair.stream().anyMatch(each -> each.name().equals(option.name())))
        .findFirst()
        .orElse(List.of(option));
  }

  String name();

  Value to(Object value);

  /** Refuses a value above a limit that the table cannot state. */
  void requireAtMost(long most, long value);
}
