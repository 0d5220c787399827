package hokalman.internal.request;

import hokalman.internal.assess.Verdict;
import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.estimate.KnownPair;
import hokalman.internal.gate.Gates;
import hokalman.internal.io.arrays.ComplexForm;
import hokalman.internal.io.records.RecordColumns;
import hokalman.internal.io.records.RecordRequest;
import hokalman.internal.io.responses.MarkovFormat;
import hokalman.internal.io.run.KnownFile;
import hokalman.internal.io.signals.InputOptions;
import hokalman.internal.io.signals.Repairs;
import hokalman.internal.io.storage.Storage;
import hokalman.internal.io.text.Encoding;
import hokalman.internal.job.Job;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Settings;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.records.Records;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the user asked for, in the types that the readers and the jobs take. */
public record Request(Settings settings) {
  /** Refuses the faults that no single option's parser can see. It reads no file. */
  public static Request checked(Settings settings) {
    Request request = new Request(settings);
    request.job(Gates.NONE);
    request.records(request.columns());
    return request;
  }

  /** The job, with no baselines and nothing known of the pairs. */
  public Job job(Gates gates) {
    return job(gates, List.of());
  }

  /** The job of records, which reads the table of what is known of the pairs. */
  public Job job(Gates gates, Storage storage) {
    String known = settings.find(Setting.KNOWN);
    return job(gates, known == null ? List.of() : KnownFile.read(storage.file(known), encoding()));
  }

  private Job job(Gates gates, List<KnownPair> known) {
    return new Job(
        RealizeOptions.of(settings),
        new EstimateOptions(settings, known),
        settings.find(Setting.HOLDOUT),
        settings.find(Setting.BOUNDS),
        gates,
        List.of());
  }

  /** The gates of an unattended run. */
  public Gates gates() {
    Gates gates =
        new Gates(
            settings.find(Setting.MIN_FIT),
            settings.get(Setting.REQUIRE_STABLE),
            settings.find(Setting.MAX_FIT_DROP),
            settings.find(Setting.MAX_FREQUENCY_SHIFT),
            settings.find(Setting.MAX_GAIN_SHIFT),
            settings.find(Setting.MAX_DELAY_SHIFT),
            settings.has(Setting.REQUIRE_VERDICT)
                ? settings.get(Setting.REQUIRE_VERDICT, Verdict.Grade.class)
                : null);
    if (gates.limitsDrift()
        && !settings.has(Setting.BASELINE)
        && !settings.has(Setting.BASELINE_LATEST)) {
      throw new BadInput(
          "%s, %s, %s and %s need a baseline. Give %s or %s.",
          Setting.MAX_FIT_DROP,
          Setting.MAX_FREQUENCY_SHIFT,
          Setting.MAX_GAIN_SHIFT,
          Setting.MAX_DELAY_SHIFT,
          Setting.BASELINE,
          Setting.BASELINE_LATEST);
    }
    return gates;
  }

  /** The columns that the user named. */
  public RecordColumns columns() {
    return columns(settings.find(Setting.INPUTS), settings.find(Setting.OUTPUTS));
  }

  /** These inputs and outputs, with the user's time and rollout columns. */
  public RecordColumns columns(@Nullable String inputs, @Nullable String outputs) {
    return new RecordColumns(
        inputs, outputs, settings.find(Setting.TIME), settings.find(Setting.ROLLOUT));
  }

  /** The columns of records without inputs. */
  public RecordColumns ambientColumns() {
    return columns()
        .ambient(settings.find(Setting.REFERENCES))
        .withRotor(settings.find(Setting.RPM));
  }

  /** How to read these columns of records. */
  public RecordRequest records(RecordColumns columns) {
    // Without outputs, no state can be fitted after a hole, so the records must start from rest.
    boolean fromRest =
        settings.is(Setting.INITIAL_STATE, "zero") || "none".equals(columns.outputs());
    Repairs repairs =
        Repairs.NONE
            .with(settings.get(Setting.MISSING, Repairs.Missing.class))
            .startingAtRest(fromRest);
    if (settings.has(Setting.ROWS)) {
      repairs = repairs.rows(settings.get(Setting.ROWS));
    }
    if (settings.has(Setting.RESAMPLE)) {
      repairs = repairs.resampled(settings.get(Setting.RESAMPLE));
    }
    return RecordRequest.of(columns, input()).with(repairs);
  }

  /** Refuses records that lack inputs or outputs, and returns the others. */
  public static Records requireDriven(Records records) {
    if (records.inputs() == 0) {
      throw RecordColumns.withoutInputs();
    }
    if (records.outputs() == 0) {
      throw new BadInput("%s names no column. A model needs at least one output.", Setting.OUTPUTS);
    }
    return records;
  }

  /** How to read any input file. */
  public InputOptions input() {
    return new InputOptions(
        settings.find(Setting.HORIZON), sampleTime(), settings.find(Setting.VARIABLE), encoding());
  }

  /** How the numbers in a file of responses stand for Markov parameters. */
  public MarkovFormat format() {
    RealizeOptions model = RealizeOptions.of(settings);
    return new MarkovFormat(
        settings.find(Setting.LAYOUT),
        settings.is(Setting.FIRST_SAMPLE, "cb"),
        settings.get(Setting.DIVIDED_BY_DT),
        settings.get(Setting.RESPONSE, MarkovFormat.Response.class),
        settings.find(Setting.DF),
        model.band(),
        ComplexForm.named(settings.find(Setting.PARTS)),
        model.zeroFeedthrough());
  }

  /** In seconds, or null if the user gave none. */
  public @Nullable Double sampleTime() {
    Double rate = settings.find(Setting.SAMPLE_RATE);
    if (rate == null) {
      return settings.find(Setting.DT);
    }
    if (settings.has(Setting.DT)) {
      throw new BadInput(
          "%s and %s both set the sample time. Give one of them.", Setting.DT, Setting.SAMPLE_RATE);
    }
    return 1 / rate;
  }

  private @Nullable String encoding() {
    String name = settings.find(Setting.ENCODING);
    return name == null ? null : Encoding.require(name);
  }
}
