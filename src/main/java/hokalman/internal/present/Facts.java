package hokalman.internal.present;

import com.fasterxml.jackson.databind.node.ObjectNode;
import hokalman.internal.ambient.AmbientEvidence;
import hokalman.internal.assess.Bounds;
import hokalman.internal.assess.ContinuousEvidence;
import hokalman.internal.assess.Fit;
import hokalman.internal.assess.Identified;
import hokalman.internal.assess.RunBounds;
import hokalman.internal.assess.SearchEvidence;
import hokalman.internal.assess.Validation;
import hokalman.internal.assess.Verdict;
import hokalman.internal.estimate.EstimatorChoice;
import hokalman.internal.gate.Drift;
import hokalman.internal.gate.Gate;
import hokalman.internal.hankel.HankelShape;
import hokalman.internal.job.Result;
import hokalman.internal.linalg.Backend;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Continuous;
import hokalman.internal.model.Gains;
import hokalman.internal.model.ModeRow;
import hokalman.internal.problem.Listing;
import hokalman.internal.problem.Numbers;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warning;
import hokalman.internal.problem.Wording;
import hokalman.internal.realize.Decomposition;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All the facts of a result, in the order in which the terminal prints them. The terminal,
 * summary.json and the page's tiles and details are views of this one list.
 */
public final class Facts {
  private static final int MOST_NAMES = 6;
  private static final int MOST_MODES = 20;

  private final Result result;
  private final Identified model;
  private final Findings findings;
  private final Wording wording;

  private Facts(Result result, Wording wording) {
    this.result = result;
    this.model = result.model();
    this.findings = new Findings(model);
    this.wording = wording;
  }

  public static List<Fact> of(Result result, Wording wording) {
    return new Facts(result, wording).all();
  }

  private List<Fact> all() {
    List<Fact> facts = new ArrayList<>();
    facts.add(verdict(result.verdict(), result.warnings(), wording));
    if (model.hasInputs()) {
      facts.add(gains());
    }
    facts.addAll(List.of(modes(), tones(), fit(), prediction()));
    facts.addAll(channels(model.channels(), wording));
    facts.addAll(
        List.of(candidates(), order(), stability(), estimator(), hankel(), responseError()));
    model.find(AmbientEvidence.class).ifPresent(found -> facts.add(correlations(found)));
    facts.add(continuous());
    facts.addAll(bounds());
    facts.add(DriftFacts.of(result.drifts(), model.channels()));
    facts.addAll(gates(result.gates()));
    return facts;
  }

  static Fact verdict(Verdict verdict, List<Warning> warnings, Wording wording) {
    return Fact.section(
            "Verdict", List.of(verdict.grade().word() + ". " + verdict.grade().advice()))
        .and(verdict.reasonsIn(wording))
        .key("verdict", verdict.grade().word())
        .key("verdict_reasons", verdict.reasonsIn(wording))
        .key("warnings", warnings.stream().map(each -> each.phrase().in(wording)).toList());
  }

  /** A line for each gate, and one key for all. */
  static List<Fact> gates(List<Gate> gates) {
    return Stream.concat(
            gates.stream()
                .map(
                    gate ->
                        Fact.section(
                            gate.passed() ? "Passed" : "FAILED", List.of(gate.toString()))),
            Stream.of(Fact.unprinted().key("gates", gates)))
        .toList();
  }

  public static List<Fact> channels(Channels channels, Wording wording) {
    Fact inputs =
        channels.inputs().isEmpty()
            ? Fact.unprinted()
            : Fact.detail("Inputs", "%s", Listing.some(channels.inputs(), MOST_NAMES));
    Fact dt =
        channels.timed()
            ? Fact.detail("dt", "%.6g s", channels.dt())
            : Fact.detail(
                "dt",
                "unknown, so taken as 1: frequencies are cycles per sample. Give %s for Hz",
                wording.of(Setting.DT.name(), ""));
    return List.of(
        inputs.key("inputs", channels.inputs().size()),
        Fact.detail("Outputs", "%s", Listing.some(channels.outputs(), MOST_NAMES))
            .key("outputs", channels.outputs().size()),
        dt.key("dt", channels.dt()).key("frequency_unit", channels.frequencyUnit()));
  }

  /** A fit on some {@code samples}, with that of the worst outputs. */
  public static Fact fit(Fit fit, String samples, Channels channels) {
    if (fit.mean() <= Fit.HOPELESS) {
      return Fact.tile("Fit", "none", ": a free simulation runs away");
    }
    List<String> outputs =
        IntStream.range(0, fit.perOutput().size())
            .boxed()
            .sorted(Comparator.comparing(fit.perOutput()::get))
            .map(i -> channels.outputs().get(i) + " " + percent(fit.perOutput().get(i)))
            .toList();
    return Fact.tile("Fit", percent(fit.mean()), " on %s", samples)
        .and(outputs.size() > 1 ? List.of(Listing.some(outputs, MOST_NAMES)) : List.of());
  }

  private static String percent(double fit) {
    return String.format(Locale.ROOT, "%.1f%%", fit);
  }

  /** A figure of a model that overflows is shown in brief, or as undefined. */
  private static String formatted(String format, double value) {
    return Math.abs(value) < 1e6
        ? String.format(Locale.ROOT, format, value)
        : Numbers.brief(value, 3);
  }

  /** The gains of a structure are left to the files, since its modes describe it. */
  private Fact gains() {
    Gains gains = model.figures().gains();
    return Fact.section("Gains", model.figures().areMostlyRinging() ? List.of() : gainLines())
        .key("gains", byPair(gains.values()::get))
        .key(
            "gains_error",
            byPair((i, j) -> gains.integrates(i, j) ? Double.NaN : gains.errors().get(i, j)))
        .key(
            "integration_rates",
            byPair((i, j) -> gains.integrates(i, j) ? gains.rates().get(i, j) : Double.NaN))
        .key(
            "integration_rates_error",
            byPair((i, j) -> gains.integrates(i, j) ? gains.errors().get(i, j) : Double.NaN))
        .key("dead_times", byPair(gains.deadTimes()::get));
  }

  private List<String> gainLines() {
    List<String> lines =
        new ArrayList<>(findings.effects().stream().map(Findings.Effect::toString).toList());
    if (lines.isEmpty()) {
      lines.addAll(
          model
              .records()
              .map(
                  found ->
                      GainMatrix.lines(model.channels(), model.figures().gains(), found.pairs()))
              .orElse(List.of("in the model files, with their errors and dead times")));
    }
    findings.slowestShown().ifPresent(lines::add);
    return lines;
  }

  /** As [output][input], or null if there are very many pairs. */
  private double @Nullable [][] byPair(Matrix.Entries entries) {
    int p = model.channels().outputs().size();
    int m = model.channels().inputs().size();
    return (long) p * m > Drift.MOST_PAIRS ? null : Matrix.of(p, m, entries).toRows();
  }

  private Fact modes() {
    List<String> lines = new ArrayList<>();
    findings
        .resonances(MOST_MODES)
        .forEach(
            row -> lines.add(findings.frequency(row) + ", damping ratio " + findings.damping(row)));
    long more =
        model.figures().modes().stream().filter(ModeRow::isResonance).count() - lines.size();
    if (more > 0) {
      lines.add("and " + more + " weaker, in modes.csv");
    }
    return Fact.section("Modes", lines.isEmpty() && !model.hasInputs() ? List.of("none") : lines)
        .key("errors_from", model.uncertainty().source());
  }

  private Fact tones() {
    return Fact.section(
        "Tones", findings.tones().stream().limit(MOST_MODES).map(findings::frequency).toList());
  }

  private Fact fit() {
    Optional<Validation> found = model.validation();
    return found
        .map(each -> fit(each.fit(), each.samples(), model.channels()))
        .orElseGet(Fact::unprinted)
        .key("fit", found.map(each -> each.fit().mean()).orElse(null))
        .key("fit_per_output", found.map(each -> each.fit().perOutput()).orElse(null))
        .key("fit_samples", found.map(Validation::samples).orElse(null))
        .key("fit_untouched", found.map(Validation::untouched).orElse(null));
  }

  private Fact prediction() {
    Optional<SearchEvidence.Forecast> found = model.search().flatMap(SearchEvidence::prediction);
    return found
        .map(
            each ->
                Fact.tile(
                    "Prediction",
                    percent(each.fit().mean()),
                    " on held-out samples, up to %s ahead",
                    Phrase.count(each.stepsAhead(), "step")))
        .orElseGet(Fact::unprinted)
        .key("prediction_fit", found.map(each -> each.fit().mean()).orElse(null))
        .key("steps_ahead", found.map(SearchEvidence.Forecast::stepsAhead).orElse(null));
  }

  private Fact candidates() {
    Optional<List<SearchEvidence.Entry>> found = model.search().map(SearchEvidence::candidates);
    return found
        .map(
            all ->
                Fact.detail(
                    "Model", "%s, of %s", all.get(0).kind(), Phrase.count(all.size(), "candidate")))
        .orElseGet(Fact::unprinted)
        .key("structure", model.search().map(search -> search.structure().word()).orElse(null))
        .key(
            "candidates",
            found.map(all -> all.stream().map(Facts::candidate).toList()).orElse(null));
  }

  private static ObjectNode candidate(SearchEvidence.Entry entry) {
    return Json.object()
        .put("kind", entry.kind())
        .put("order", entry.order())
        .put("held_out_error", entry.error())
        .put("held_out_fit", entry.simulationFit());
  }

  private Fact order() {
    int order = model.plant().system().order();
    String reason = model.order().reason().in(wording);
    String delays =
        model.delayStates() == 0 ? "" : ", of which " + model.delayStates() + " only delay";
    return Fact.tile("Order", Integer.toString(order), "%s: %s", delays, reason)
        .key("order", order)
        .key("dynamic_order", model.dynamics().core().order())
        .key("order_reason", reason);
  }

  /** A model without inputs is stable by construction. */
  private Fact stability() {
    double radius = model.spectralRadius();
    String word = model.stable() ? "stable" : radius == 1 ? "integrating" : "UNSTABLE";
    // Six decimals, unless those would not tell the radius from 1.
    String number =
        radius != 1 && Math.abs(radius - 1) < 1e-6
            ? Double.toString(radius)
            : formatted("%.6f", radius);
    return (model.hasInputs()
            ? Fact.tile("Stability", word, ", spectral radius %s", number)
            : Fact.unprinted())
        .key("stable", model.stable())
        .key("spectral_radius", radius);
  }

  private Fact continuous() {
    Optional<Continuous> found = model.continuous();
    return Fact.unprinted()
        .key("continuous_order", found.map(each -> each.system().order()).orElse(null))
        .key("continuous_error", found.map(Continuous::error).orElse(null))
        .key(
            "continuous_reason",
            model.find(ContinuousEvidence.class).map(ContinuousEvidence::reason).orElse(null));
  }

  private Fact estimator() {
    Optional<EstimatorChoice> found = model.estimation();
    return found
        .map(each -> Fact.detail("Estimate", "%s: %s", each.estimator().settings(), each.reason()))
        .orElseGet(Fact::unprinted)
        .key("estimator", found.map(each -> each.estimator().name()).orElse(null))
        .key(
            "observer_lags",
            found.map(each -> each.estimator().lags()).filter(lags -> lags > 0).orElse(null))
        .key("estimator_reason", found.map(EstimatorChoice::reason).orElse(null))
        .key("estimator_iterations", found.map(EstimatorChoice::iterations).orElse(null));
  }

  private Fact hankel() {
    Decomposition svd = model.hankel().decomposition();
    HankelShape shape = svd.shape();
    return Fact.detail(
            "Hankel",
            "%,d x %,d, %s kernel, %s",
            shape.rows(),
            shape.columns(),
            svd.kernel(),
            Phrase.count(svd.powerIterations(), "power iteration"))
        .key("hankel", Json.object().put("rows", shape.rows()).put("columns", shape.columns()))
        .key("horizon", model.hasInputs() ? model.response().markov().horizon() : shape.horizon())
        .key("kernel", svd.kernel())
        .key("blas", Backend.name())
        .key("executor_blas", result.executorBlas())
        .key("power_iterations", svd.powerIterations())
        .key("precision", svd.precision().name().toLowerCase(Locale.ROOT))
        .key("seed", result.job().realize().seed());
  }

  private Fact responseError() {
    double error = model.markovError();
    return (model.hasInputs() && model.records().isEmpty()
            ? Fact.tile("Error", formatted("%.3g", error), " of the response")
            : Fact.unprinted())
        .key("markov_error", error);
  }

  private Fact correlations(AmbientEvidence found) {
    HankelShape shape = model.hankel().decomposition().shape();
    return Fact.detail(
            "Band",
            "%.4g to %.4g %s, from correlations at %d lags with %s",
            found.band().low(),
            found.band().high(),
            model.channels().frequencyUnit(),
            shape.horizon(),
            Phrase.count(shape.inputs(), "reference"))
        .key("band", List.of(found.band().low(), found.band().high()))
        .key("estimator", "correlations")
        .key("correlation_dt", found.step())
        .key("references", shape.inputs())
        .key("modal_share_per_output", found.noise().shares());
  }

  private List<Fact> bounds() {
    RunBounds found = result.bounds().orElse(null);
    if (found == null) {
      return List.of(Fact.unprinted().key("bounds", null));
    }
    ObjectNode json =
        Json.object()
            .put("markov_error_norm", found.markovError())
            .put("residual", found.residual());
    List<Fact> facts =
        new ArrayList<>(List.of(Fact.detail("Residual", "|H^ - L~| = %.4g", found.residual())));
    for (Bounds.Bound bound : found.bounds()) {
      json.putObject(bound.name())
          .put("quantity", bound.quantity())
          .put("value", bound.value())
          .put("condition", bound.condition())
          .put("condition_holds", bound.holds())
          .put("failure_probability", bound.failureProbability());
      facts.add(
          Fact.detail(
              "Bound",
              "%-14s %s <= %.4g%s",
              bound.name(),
              bound.quantity(),
              bound.value(),
              bound.holds() ? "" : ", but its condition fails: " + bound.condition()));
    }
    facts.add(Fact.unprinted().key("bounds", json));
    return facts;
  }
}
