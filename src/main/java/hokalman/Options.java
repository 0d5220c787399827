package hokalman;

import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.io.records.RecordColumns;
import hokalman.internal.problem.BadInput;
import hokalman.internal.realize.RealizeOptions;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * How to make a model. Whatever is not set is chosen from the data, as on the command line.
 *
 * <p>Options are immutable: each method returns a copy, as in {@code
 * Options.defaults().order(6).dt(0.01)}. Each is named after its flag.
 */
public final class Options {
  private final Values values;

  /** Changed only before an {@link Options} takes it. */
  static final class Values {
    RealizeOptions realize = RealizeOptions.builder().build();
    RecordColumns columns = new RecordColumns(null, null, null, null);
    @Nullable Integer horizon;
    @Nullable Double dt;
    @Nullable Double holdout;

    EstimateOptions estimate() {
      EstimateOptions usual = EstimateOptions.DEFAULTS;
      return new EstimateOptions(
          usual.method(),
          horizon,
          usual.lags(),
          usual.zeroInitialState(),
          usual.offsets(),
          usual.scaling(),
          usual.ridge(),
          usual.zeroFeedthrough());
    }
  }

  private Options(Values values) {
    this.values = values;
  }

  /** The command line's defaults. */
  public static Options defaults() {
    return new Options(new Values());
  }

  /** The number of states. It replaces any {@link #tolerance}. */
  public Options order(int states) {
    return realizing(next -> next.order(states).tolerance(null));
  }

  /**
   * Takes the smallest order that approximates the Hankel matrix to this relative error. It
   * replaces any {@link #order}.
   */
  public Options tolerance(double relative) {
    return realizing(next -> next.tolerance(relative).order(null));
  }

  /** Whether to move unstable poles into the unit circle, and refit. */
  public Options stabilize(boolean stabilize) {
    return realizing(next -> next.stabilize(stabilize));
  }

  /** Fixes the random sketch. The default is 0. */
  public Options seed(long seed) {
    return realizing(next -> next.seed(seed));
  }

  /** The number of Markov parameters to estimate, or to keep of those given. */
  public Options horizon(int parameters) {
    if (parameters < 3) {
      throw new BadInput("The horizon is %d. Give 3 or more.", parameters);
    }
    return with(next -> next.horizon = parameters);
  }

  /** The sample time in seconds. Without one from here or from a file, it is 1. */
  public Options dt(double seconds) {
    if (!(seconds > 0 && Double.isFinite(seconds))) {
      throw new BadInput("dt is %s. Give a number of seconds above 0.", seconds);
    }
    return with(next -> next.dt = seconds);
  }

  /** Keeps this last fraction of the records untouched, and measures the fit on it. */
  public Options holdout(double fraction) {
    if (!(fraction > 0 && fraction < 1)) {
      throw new BadInput("The holdout is %s. Give a fraction between 0 and 1.", fraction);
    }
    return with(next -> next.holdout = fraction);
  }

  /**
   * The input columns of files: names, numbers from 1, ranges and globs, with commas between. The
   * default is {@code u*}.
   */
  public Options inputs(String columns) {
    RecordColumns now = values.columns;
    return reading(new RecordColumns(columns, now.outputs(), now.time(), now.rollout()));
  }

  /** The output columns of files, as for {@link #inputs}. The default is {@code y*}. */
  public Options outputs(String columns) {
    RecordColumns now = values.columns;
    return reading(new RecordColumns(now.inputs(), columns, now.time(), now.rollout()));
  }

  /** The column of files that holds seconds or timestamps. */
  public Options time(String column) {
    RecordColumns now = values.columns;
    return reading(new RecordColumns(now.inputs(), now.outputs(), column, now.rollout()));
  }

  /** The column of files that tells the experiments in one table apart. */
  public Options rollout(String column) {
    RecordColumns now = values.columns;
    return reading(new RecordColumns(now.inputs(), now.outputs(), now.time(), column));
  }

  Values values() {
    return values;
  }

  private Options realizing(Consumer<RealizeOptions.Builder> change) {
    RealizeOptions.Builder builder = values.realize.toBuilder();
    change.accept(builder);
    return with(next -> next.realize = builder.build());
  }

  private Options reading(RecordColumns columns) {
    return with(next -> next.columns = columns);
  }

  private Options with(Consumer<Values> change) {
    Values next = new Values();
    next.realize = values.realize;
    next.columns = values.columns;
    next.horizon = values.horizon;
    next.dt = values.dt;
    next.holdout = values.holdout;
    change.accept(next);
    return new Options(next);
  }
}
