package hokalman;

import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Option;
import hokalman.internal.problem.Option.Group;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Settings;
import hokalman.internal.request.Request;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Collectors;

/**
 * How to make a model. Whatever is not set is chosen from the data, as on the command line.
 *
 * <p>Options are immutable: each method returns a copy, as in {@code
 * Options.defaults().order(6).dt(0.01)}. Each is named after its flag. A choice is given by the
 * word that the flag takes, as in {@code initialState("zero")}.
 */
public final class Options {
  /** The rows of the table of options that shape a model. */
  private static final List<Option<?>> ACCEPTED =
      Option.in(
          Group.INPUT_FILES,
          Group.RECORDS,
          Group.DRIVEN_RECORDS,
          Group.RESPONSES,
          Group.AMBIENT,
          Group.MODEL,
          Group.FREQUENCY_BAND,
          Group.MARKOV_ESTIMATE,
          Group.SEARCH);

  private final Request request;

  private Options(Settings settings) {
    this.request = Request.checked(settings);
  }

  /** The command line's defaults. */
  public static Options defaults() {
    return new Options(Settings.DEFAULTS);
  }

  /**
   * Sets an option as a job file does, as in {@code set("observer-lags", "8")}, {@code set("order",
   * "auto")} or {@code set("no-refine", "true")}. The options of run folders, gates and fleets are
   * refused.
   *
   * @param name the flag without its dashes
   */
  public Options set(String name, String value) {
    return Calls.worded(() -> withText(named(name), value));
  }

  /** The number of states. It replaces any {@link #tolerance}. */
  public Options order(int states) {
    return with(Setting.ORDER, states);
  }

  /** The smallest order that approximates the Hankel matrix this well. It replaces any order. */
  public Options tolerance(double relative) {
    return with(Setting.TOLERANCE, relative);
  }

  /** Whether to move unstable poles into the unit circle, and refit. */
  public Options stabilize(boolean stabilize) {
    return with(Setting.STABILIZE, stabilize);
  }

  /** The arithmetic of automatic iterations: {@code auto}, {@code single} or {@code double}. */
  public Options precision(String choice) {
    return with(Setting.PRECISION, choice);
  }

  /** Dead times: {@code auto} holds them as states, {@code split} apart from A, or {@code none}. */
  public Options delays(String choice) {
    return with(Setting.DELAYS, choice);
  }

  /** Keeps the model to the frequencies from {@code low} to {@code high}, in hertz. */
  public Options band(double low, double high) {
    return with(Setting.BAND, low + ":" + (high == Double.POSITIVE_INFINITY ? "" : high));
  }

  /** False leaves the model as Ho-Kalman gives it. */
  public Options refine(boolean refine) {
    return with(Setting.NO_REFINE, !refine);
  }

  /** {@code fit}, or {@code zero} for D = 0. */
  public Options feedthrough(String choice) {
    return with(Setting.FEEDTHROUGH, choice);
  }

  /** The method of the SVD: {@code randomized}, {@code exact} or {@code lanczos}. */
  public Options svd(String choice) {
    return with(Setting.SVD, choice);
  }

  /** The columns of the sketch beyond the order. */
  public Options oversampling(int columns) {
    return with(Setting.OVERSAMPLING, columns);
  }

  /** The number of power iterations, q. By default they go on until the singular values settle. */
  public Options powerIterations(int count) {
    return with(Setting.POWER_ITERATIONS, count);
  }

  /** The random test matrix: {@code gaussian} or {@code srft}. */
  public Options sketch(String choice) {
    return with(Setting.SKETCH, choice);
  }

  /** How the Hankel matrix is multiplied: {@code auto}, {@code dense} or {@code fft}. */
  public Options kernel(String choice) {
    return with(Setting.KERNEL, choice);
  }

  /** The block rows of the Hankel matrix. */
  public Options blockRows(int rows) {
    return with(Setting.BLOCK_ROWS, rows);
  }

  /** The row partitions of the Hankel matrix. */
  public Options partitions(int count) {
    return with(Setting.PARTITIONS, count);
  }

  /** Fixes the random sketch. The default is 0. */
  public Options seed(long seed) {
    return with(Setting.SEED, seed);
  }

  /** The number of Markov parameters to estimate, or to keep of those given. */
  public Options horizon(int parameters) {
    return with(Setting.HORIZON, parameters);
  }

  /** The estimator of Markov parameters: {@code auto}, {@code ols} or {@code observer}. */
  public Options estimator(String choice) {
    return with(Setting.ESTIMATOR, choice);
  }

  /** The past samples that the observer regresses on. */
  public Options observerLags(int lags) {
    return with(Setting.OBSERVER_LAGS, lags);
  }

  /** {@code unknown}, or {@code zero} if every rollout starts from rest. */
  public Options initialState(String choice) {
    return with(Setting.INITIAL_STATE, choice);
  }

  /** {@code fit}, or {@code none} if zero inputs give zero outputs. */
  public Options offsets(String choice) {
    return with(Setting.OFFSETS, choice);
  }

  /**
   * {@code auto}, or {@code none} to leave the channels unscaled, so that larger outputs weigh
   * more.
   */
  public Options scaling(String choice) {
    return with(Setting.SCALING, choice);
  }

  /**
   * {@code auto}, {@code shared} for poles that all channels share, or {@code pairs} for separate
   * poles from each input to each output.
   */
  public Options structure(String choice) {
    return with(Setting.STRUCTURE, choice);
  }

  /** The path of a table of what is known of some pairs, with the columns of gains.csv. */
  public Options known(String path) {
    return with(Setting.KNOWN, path);
  }

  /** The weight of the squared coefficients in the regression. */
  public Options ridge(double weight) {
    return with(Setting.RIDGE, weight);
  }

  /** Keeps this last fraction of the records untouched, and measures the fit on it. */
  public Options holdout(double fraction) {
    return with(Setting.HOLDOUT, fraction);
  }

  /** The sample time in seconds. Without one from here or from a file, it is 1. */
  public Options dt(double seconds) {
    return with(Setting.DT, seconds);
  }

  /** The input columns: names, numbers from 1, ranges and globs, with commas between (u*). */
  public Options inputs(String columns) {
    return with(Setting.INPUTS, columns);
  }

  /** The output columns, as for {@link #inputs} (y*). */
  public Options outputs(String columns) {
    return with(Setting.OUTPUTS, columns);
  }

  /** For {@link HoKalman#ambient}: the outputs to correlate with, as for {@link #inputs}. */
  public Options references(String columns) {
    return with(Setting.REFERENCES, columns);
  }

  /** For {@link HoKalman#ambient}: the column of a rotor's speed, whose multiples are no modes. */
  public Options rpm(String column) {
    return with(Setting.RPM, column);
  }

  /** The column that holds seconds or timestamps. */
  public Options time(String column) {
    return with(Setting.TIME, column);
  }

  /** The column that tells the experiments in one table apart. */
  public Options rollout(String column) {
    return with(Setting.ROLLOUT, column);
  }

  /**
   * {@code refuse}; {@code skip} to cut the records at their holes and suspect values; {@code hold}
   * for values that were logged when they changed; or {@code keep} to take markers as numbers.
   */
  public Options missing(String choice) {
    return with(Setting.MISSING, choice);
  }

  /** The samples to take of each rollout, as {@code FIRST:LAST}, from 1. Either may be left out. */
  public Options rows(String range) {
    return with(Setting.ROWS, range);
  }

  /**
   * Puts the records on an even grid: {@code auto} for their usual step, or a number of seconds.
   */
  public Options resample(String step) {
    return with(Setting.RESAMPLE, step);
  }

  /** Puts the records on an even grid with this step. */
  public Options resample(double seconds) {
    return resample(String.valueOf(seconds));
  }

  /** The array or the sheet to read from a file that holds several. */
  public Options variable(String name) {
    return with(Setting.VARIABLE, name);
  }

  /** The encoding of text files, such as {@code windows-1252}, in place of the one detected. */
  public Options encoding(String name) {
    return with(Setting.ENCODING, name);
  }

  /**
   * What the column pairs of a frequency table hold: {@code re-im}, {@code mag-deg}, {@code
   * mag-rad}, {@code db-deg} or {@code db-rad}.
   */
  public Options parts(String form) {
    return with(Setting.PARTS, form);
  }

  /** The axes of a file's responses, such as {@code outputs,inputs,time}. */
  public Options layout(String axes) {
    return with(Setting.LAYOUT, axes);
  }

  /** What a file of responses holds: {@code impulse}, {@code step} or {@code frequency}. */
  public Options response(String choice) {
    return with(Setting.RESPONSE, choice);
  }

  /**
   * What the outputs are, the inputs being forces: {@code displacement}, {@code velocity} or {@code
   * acceleration}. The model's files then hold its modal constants.
   */
  public Options measured(String choice) {
    return with(Setting.MEASURED, choice);
  }

  /** {@code d}, or {@code cb} if a file of responses leaves out D. */
  public Options firstSample(String choice) {
    return with(Setting.FIRST_SAMPLE, choice);
  }

  /** Whether a file's impulse responses are divided by the sample time, as MATLAB's are. */
  public Options dividedByDt(boolean divided) {
    return with(Setting.DIVIDED_BY_DT, divided);
  }

  /** The hertz between the lines of a frequency response. */
  public Options df(double hertz) {
    return with(Setting.DF, hertz);
  }

  Request request() {
    return request;
  }

  private static Option<?> named(String name) {
    return ACCEPTED.stream()
        .filter(option -> option.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new BadInput(
                    "'%s' is no option of the Java API. Give one of: %s.",
                    name, ACCEPTED.stream().map(Option::name).collect(Collectors.joining(", "))));
  }

  private <T extends Serializable> Options with(Option<T> option, T value) {
    return withText(option, value.toString());
  }

  /** Replaces any earlier value of the option, and of its alternative. */
  private Options withText(Option<?> option, String text) {
    return Calls.worded(
        () -> {
          Settings next = request.settings();
          for (Setting replaced : Setting.withAlternative(option)) {
            next = next.without(replaced);
          }
          return new Options(next.withText(option, text));
        });
  }
}
