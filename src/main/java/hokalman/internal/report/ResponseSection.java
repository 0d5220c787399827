package hokalman.internal.report;

import hokalman.internal.assess.Identified;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Markov;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.Phrase;
import hokalman.internal.report.Pairs.Pair;
import hokalman.internal.report.Series.Colour;
import hokalman.internal.report.Series.Stroke;
import hokalman.internal.response.LineEvidence;
import hokalman.internal.spectra.FrequencyLines;
import hokalman.internal.spectra.Measurement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Impulse and frequency responses, data against model. */
final class ResponseSection {
  private static final int ALL_PAIRS = 4;

  /** Over more degrees than this, a gap between two phases is too small to see. */
  private static final double WIDEST_PHASE = 1500;

  /** The response beyond the horizon matters if it may add this share of the highest peak. */
  private static final double NOTABLE_TAIL = 0.1;

  private static final int LONGEST_TAIL = 30_000;

  private static final List<String> RANKS = List.of(", largest", ", second", ", third");
  private static final List<Colour> COLOURS = List.of(Colour.BLUE, Colour.GREEN, Colour.PURPLE);

  private final Identified identified;
  private final Axes axes;
  private final Responses responses;

  private record Shown(String role, Pair pair) {}

  ResponseSection(Identified identified, Axes axes, Responses responses) {
    this.identified = identified;
    this.axes = axes;
    this.responses = responses;
  }

  void write(Html html) {
    int p = identified.response().markov().outputs();
    int m = identified.response().markov().inputs();
    Optional<LineEvidence> lines = identified.find(LineEvidence.class);
    html.paragraph(
        source(lines.isPresent())
            + " the model differs from it by "
            + Text.percent(100 * identified.markovError())
            + ". Trust the model at frequencies where the difference lies well below the data."
            + " 0 dB is one unit of output per unit of input.");
    if (p * m > 1) {
      html.row(gains(responses.gains()));
    }
    List<Shown> shown = choose(p, m);
    StateSpace system =
        Pairs.part(
            identified.plant().system(),
            shown.stream().mapToInt(each -> each.pair.output()).toArray(),
            shown.stream().mapToInt(each -> each.pair.input()).toArray());
    int horizon = identified.response().markov().horizon();
    // The model's response runs past the horizon, which frees its curves from the ripple of a
    // truncation.
    Markov own = system.markov(horizon + Math.min(LONGEST_TAIL / 3, horizon) * 3);
    List<Transform> peaked = List.of();
    for (int k = 0; k < shown.size(); k++) {
      Pair pair = shown.get(k).pair;
      Matrix given = identified.response().markov().response(pair.output(), pair.input());
      Matrix impulse = Pairs.response(own.head(horizon), k, k);
      if (lines.isPresent()) {
        heading(html.open("div", "group"), shown.get(k));
        Chart phase = onLines(html, lines.get(), pair);
        html.row(phase.size(Html.WIDTH, 240))
            .row(
                impulse("Impulse response", 0, given.row(0), impulse.row(0)).size(Html.WIDTH, 200));
        html.close("div");
        continue;
      }
      Transform data = Transform.of(given);
      Transform cut = Transform.of(impulse);
      boolean ringing = isRinging(impulse, cut);
      if (ringing && peaked.isEmpty()) {
        peaked =
            Transform.ofModel(
                system, identified.spectralRadius(), identified.figures().poles(), axes);
      }
      Transform model =
          ringing ? peaked.get(k) : Transform.onGridOf(horizon, Pairs.response(own, k, k));
      heading(html.open("div", "group"), shown.get(k));
      Chart magnitude = magnitude(data, cut, model, ringing);
      Bands.addMagnitude(magnitude, identified, pair.output(), pair.input(), axes);
      html.row(magnitude);
      details(
          html, given.row(0), impulse.row(0), phase(data, ringing ? cut : model, axes.frequency()));
      html.close("div");
    }
  }

  private String source(boolean lines) {
    if (lines) {
      return "A pair's “Data” is its measured frequency lines. The impulse responses and the"
          + " principal gains rest on those, and on the model beyond them. At the lines,";
    }
    return identified.estimation().isPresent()
        ? "“Data” is the impulse response estimated from the records, and its Fourier transform. It"
            + " has errors of its own, so the simulation is the better test. Over the same"
            + " horizon,"
        : "“Data” is the given impulse response, and its Fourier transform. Over the same horizon,";
  }

  /** Draws the magnitude at the measured lines, and returns the chart of their phase. */
  private Chart onLines(Html html, LineEvidence evidence, Pair pair) {
    FrequencyLines lines = evidence.lines();
    int column = pair.output() + pair.input() * lines.outputs();
    Transform data = Transform.of(lines, column);
    Transform missed = Transform.of(evidence.misses(), column);
    Transform model = data.minus(missed);
    double[] x = lines.frequencies();
    Axis frequency =
        axes.frequency()
            .between(Math.max(x[0], axes.logarithmic() ? x[x[0] > 0 ? 0 : 1] : 0), x[x.length - 1]);
    Chart chart =
        new Chart(
                "Frequency response",
                frequency,
                Axes.magnitude(
                    "Magnitude (dB)", data.decibels(), model.decibels(), missed.decibels()))
            .size(Html.WIDTH, 280);
    chart.add(difference(x, missed.decibels()));
    Measurement measurement = lines.measurement();
    if (measurement != null) {
      double[] noise =
          Arrays.stream(measurement.variances().column(column))
              .map(variance -> 10 * Math.log10(variance))
              .toArray();
      chart.add(
          Series.line("Standard error of the data", x, noise)
              .with(Stroke.DASHED)
              .with(Colour.GREEN));
    }
    html.row(chart.add(data("Data", x, data.decibels())).add(model("Model", x, model.decibels())));
    return phase(data, model, frequency);
  }

  private List<Shown> choose(int p, int m) {
    List<Shown> shown = new ArrayList<>();
    if (p * m <= ALL_PAIRS) {
      for (int k = 0; k < p * m; k++) {
        shown.add(new Shown("", responses.pairs().get(k / m, k % m)));
      }
      return shown;
    }
    List<Pair> ranked = responses.pairs().ranked();

    shown.add(new Shown("Worst pair: ", ranked.get(0)));
    if (ranked.size() > 2) {
      shown.add(new Shown("Median pair: ", ranked.get(ranked.size() / 2)));
    }
    if (ranked.size() > 1) {
      shown.add(new Shown("Best pair: ", ranked.get(ranked.size() - 1)));
    }
    return shown;
  }

  private Chart gains(PrincipalGains gains) {
    boolean whole =
        gains.outputs() == identified.response().markov().outputs()
            && gains.inputs() == identified.response().markov().inputs();
    String title =
        whole
            ? "Principal gains of all channels together"
            : "Principal gains of the strongest "
                + Phrase.count(gains.inputs(), "input")
                + " and "
                + Phrase.count(gains.outputs(), "output");
    double[] x = axes.frequencies(gains.cycles());
    double[] difference = gains.difference().row(0);
    Axis y =
        Axes.magnitude("Gain (dB)", gains.data().toArray(), gains.model().toArray(), difference);
    Chart chart = new Chart(title, axes.frequency(), y).size(Html.WIDTH, 330);
    chart.add(difference(x, difference));
    List<String> ranks =
        gains.data().rows() == 1 ? List.of("") : RANKS.subList(0, gains.data().rows());
    for (int i = 0; i < ranks.size(); i++) {
      chart.add(data("Data".concat(ranks.get(i)), x, gains.data().row(i)));
    }
    for (int i = 0; i < ranks.size(); i++) {
      chart.add(model("Model".concat(ranks.get(i)), x, gains.model().row(i)).with(COLOURS.get(i)));
    }
    return chart;
  }

  private void heading(Html html, Shown shown) {
    html.markup("<h3>").text(shown.role);
    html.text(shown.pair.name(axes.channels()));
    html.element("small", "error ".concat(Text.percent(100 * shown.pair.error()))).close("h3");
  }

  private void details(Html html, double[] data, double[] model, Chart phase) {
    Chart whole = impulse("Impulse response", 0, data, model);
    if (data.length <= 4 * Axes.CLOSE_UP) {
      html.row(whole.size(Html.WIDTH / 2, 240), phase.size(Html.WIDTH / 2, 240));
      return;
    }
    int from = Axes.closeUp(data);
    int to = from + Axes.CLOSE_UP;
    Chart closeUp =
        impulse(
            "Close-up",
            from,
            Arrays.copyOfRange(data, from, to),
            Arrays.copyOfRange(model, from, to));
    html.row(
        whole.size(Html.WIDTH / 3, 240),
        closeUp.size(Html.WIDTH / 3, 240),
        phase.size(Html.WIDTH / 3, 240));
  }

  private Chart impulse(String title, int from, double[] data, double[] model) {
    double[] times = axes.times(from, data.length);
    return new Chart(title, axes.time("Time"), Axes.signal("Output per input", data, model))
        .add(data("Data", times, data))
        .add(model("Model", times, model));
  }

  /** {@code cut} is the model over the horizon, as the data is. */
  private Chart magnitude(Transform data, Transform cut, Transform model, boolean ringing) {
    double[] x = axes.frequencies(data.cycles());
    double[] given = data.decibels();
    double[] own = model.decibels();
    double[] shortened = ringing ? cut.decibels() : own;
    double[] difference = data.minus(cut).decibels();
    Axis y = Axes.magnitude("Magnitude (dB)", given, own, difference, shortened);
    Chart chart = new Chart("Frequency response", axes.frequency(), y).size(Html.WIDTH, 280);
    chart.add(difference(x, difference)).add(data("Data", x, given));
    if (ringing) {
      chart.add(model("Model, cut off like the data", x, shortened).with(Colour.PURPLE));
    }
    return chart.add(model("Model", axes.frequencies(model.cycles()), own));
  }

  /** Whether the model still rings at the horizon, so that cutting it off lowers its peaks. */
  private boolean isRinging(Matrix impulse, Transform cut) {
    int horizon = impulse.columns();
    double end = impulse.columnRange(horizon - Math.max(2, horizon / 10), horizon).maxAbs();
    double peak = cut.largestPart();
    return !identified.stable() || end / (1 - identified.spectralRadius()) > NOTABLE_TAIL * peak;
  }

  private Chart phase(Transform data, Transform model, Axis frequency) {
    double[] x = axes.frequencies(data.cycles());
    double[] own = model.degrees();
    double[] given = data.degreesNear(own);
    Axis y = Axis.linear("Phase (degrees)");
    if (Range.of(own).width() <= WIDEST_PHASE) {
      return new Chart("Phase", frequency, y)
          .add(data("Data", x, given))
          .add(model("Model", x, own));
    }
    for (int f = 0; f < own.length; f++) {
      given[f] -= own[f];
    }
    return new Chart("Phase error", frequency, y).add(difference(x, given));
  }

  private static Series data(String name, double[] x, double[] y) {
    return Series.line(name, x, y).with(Stroke.WIDE).with(Colour.SILVER);
  }

  private static Series model(String name, double[] x, double[] y) {
    return Series.line(name, x, y).with(Colour.BLUE);
  }

  private static Series difference(double[] x, double[] y) {
    return Series.line("Difference", x, y).with(Stroke.THIN).with(Colour.ORANGE);
  }
}
