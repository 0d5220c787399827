package hokalman.internal.cli;

import hokalman.internal.assess.Bounds;
import hokalman.internal.assess.Drift;
import hokalman.internal.assess.Gate;
import hokalman.internal.assess.Guarantees;
import hokalman.internal.assess.Validation;
import hokalman.internal.identify.Estimation;
import hokalman.internal.identify.Outcome;
import hokalman.internal.identify.Timings;
import hokalman.internal.linalg.Backend;
import hokalman.internal.model.Channels;
import hokalman.internal.realize.Decomposition;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** Writes summary.json. Users' scripts read its keys: add to them, and rename none. */
final class Summary {
  /** The version of the run folder's format. */
  static final int FORMAT = 1;

  private Summary() {}

  static void write(OutputStream out, Result result, Session session, Invocation invocation)
      throws IOException {
    Json.write(
        out,
        json -> {
          json.put("format", FORMAT).put("status", result.passed() ? "ok" : "gate_failed");
          model(json, result);
          quality(json, result.outcome());
          json.put("warnings", result.warnings())
              .put("gates", result.gates().stream().map(Summary::gate).toList())
              .put(
                  "drift",
                  result
                      .drift()
                      .map(drift -> drift(drift, result.baseline().orElseThrow()))
                      .orElse(null))
              .put("bounds", result.guarantees().map(Summary::bounds).orElse(null))
              .object("seconds", seconds -> seconds(seconds, session))
              .put("sources", result.sources());
          provenance(json, session, invocation);
        });
  }

  /** What repeats the run, and what tells it from another. */
  static void provenance(Json json, Session session, Invocation invocation) throws IOException {
    json.put("command", invocation.command(session))
        .object("options", invocation::writeOptions)
        .put("version", Cli.version())
        .put("run_id", session.runId());
  }

  private static void model(Json json, Result result) throws IOException {
    Outcome outcome = result.outcome();
    Decomposition decomposition = outcome.decomposition();
    Channels channels = outcome.plant().channels();
    json.put("order", outcome.plant().system().order())
        .put("order_reason", decomposition.choice().reason())
        .put("inputs", channels.inputs().size())
        .put("outputs", channels.outputs().size())
        .put("dt", channels.dt())
        .put("frequency_unit", channels.frequencyUnit())
        .put("horizon", outcome.markov().horizon())
        .put(
            "estimator",
            outcome
                .estimation()
                .map(found -> found.method().name().toLowerCase(Locale.ROOT))
                .orElse(null))
        .put(
            "observer_lags",
            outcome.estimation().map(Estimation::lags).filter(lags -> lags > 0).orElse(null))
        .put("estimator_reason", outcome.estimation().map(Estimation::reason).orElse(null))
        .put("estimator_iterations", outcome.estimation().map(Estimation::iterations).orElse(null))
        .object(
            "hankel",
            hankel ->
                hankel
                    .put("rows", decomposition.shape().rows())
                    .put("columns", decomposition.shape().columns()))
        .put("kernel", decomposition.kernel())
        .put("blas", Backend.name())
        .put("executor_blas", result.executorBlas())
        .put("power_iterations", decomposition.powerIterations())
        .put("seed", result.options().seed());
  }

  private static void quality(Json json, Outcome outcome) throws IOException {
    Optional<Validation> validation = outcome.validation();
    json.put("stable", outcome.stable())
        .put("spectral_radius", outcome.spectralRadius())
        .put("markov_error", outcome.markovError())
        .put("fit", validation.map(found -> found.fit().mean()).orElse(null))
        .put("fit_per_output", validation.map(found -> found.fit().perOutput()).orElse(null))
        .put("fit_samples", validation.map(Validation::samples).orElse(null))
        .put("fit_untouched", validation.map(Validation::untouched).orElse(null));
  }

  private static Json.Members gate(Gate gate) {
    return json ->
        json.put("name", gate.name())
            .put("limit", gate.limit())
            .put("value", gate.value())
            .put("passed", gate.passed())
            .put("message", gate.message());
  }

  private static Json.Members drift(Drift drift, String baseline) {
    return json ->
        json.put("baseline", baseline)
            .put("baseline_fit", drift.baselineFit())
            .put("fit_drop", drift.fitDrop())
            .put("frequency_shift", drift.frequencyShift())
            .put("modes", drift.shifts().stream().map(Summary::shift).toList());
  }

  private static Json.Members shift(Drift.Shift shift) {
    return json ->
        json.put("baseline_frequency_hz", shift.baselineFrequency())
            .put("frequency_hz", shift.frequency())
            .put("shift", shift.relative())
            .put("mac", shift.assurance());
  }

  private static Json.Members bounds(Guarantees guarantees) {
    return json -> {
      json.put("markov_error_norm", guarantees.markovError())
          .put("residual", guarantees.residual());
      for (Bounds.Bound bound : guarantees.bounds()) {
        json.object(
            bound.name(),
            each ->
                each.put("quantity", bound.quantity())
                    .put("value", bound.value())
                    .put("condition", bound.condition())
                    .put("condition_holds", bound.holds())
                    .put("failure_probability", bound.failureProbability()));
      }
    };
  }

  /** Start-up is whatever no other phase took: the JVM, the parser, and waiting for Spark. */
  private static void seconds(Json json, Session session) throws IOException {
    double total = session.elapsedSeconds();
    List<Timings.Phase> phases =
        Stream.of(Timings.Phase.values()).filter(phase -> phase != Timings.Phase.STARTUP).toList();
    json.put(
        "startup", rounded(total - phases.stream().mapToDouble(session.timings()::seconds).sum()));
    for (Timings.Phase phase : phases) {
      json.put(phase.name().toLowerCase(Locale.ROOT), rounded(session.timings().seconds(phase)));
    }
    json.put("total", total);
  }

  private static double rounded(double seconds) {
    return Math.rint(seconds * 1e3) / 1e3;
  }
}
