package hokalman.internal.report;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.StateSpace;
import hokalman.internal.pipeline.Outcome;
import hokalman.internal.report.Pairs.Pair;
import hokalman.internal.report.Series.Colour;
import hokalman.internal.report.Series.Stroke;
import java.util.List;

/** Impulse and frequency responses, data against model. */
final class ResponseSection {
  private static final int ALL_PAIRS = 4;

  /** A phase that wraps more often than this is a blur. */
  private static final int MOST_WRAPS = 25;

  /** The model's response beyond the horizon gets a curve if it changes this share of the peak. */
  private static final double NOTABLE_TAIL = 0.05;

  private static final List<String> RANKS = List.of("largest", "second", "third");
  private static final List<Colour> COLOURS = List.of(Colour.BLUE, Colour.GREEN, Colour.PURPLE);

  private final Outcome outcome;
  private final Axes axes;
  private final Responses responses;

  ResponseSection(Outcome outcome, Axes axes, Responses responses) {
    this.outcome = outcome;
    this.axes = axes;
    this.responses = responses;
  }

  void write(Html html) {
    int p = outcome.markov().outputs();
    int m = outcome.markov().inputs();
    html.paragraph(
        (outcome.estimation().isPresent()
                ? "“Data” is the impulse response estimated from the records, and its Fourier"
                    + " transform. It has errors of its own, so the simulation is the better test. "
                : "“Data” is the given impulse response, and its Fourier transform. ")
            + "Over the same horizon, the model differs from it by "
            + Text.percent(100 * outcome.markovError())
            + ". Trust the model at frequencies where the difference lies well below the data."
            + " 0 dB is one unit of output per unit of input.");
    if (p * m > 1) {
      html.row(gains(responses.gains()));
    }
    if (p * m <= ALL_PAIRS) {
      for (int k = 0; k < p * m; k++) {
        pair(html, responses.pairs().get(k / m, k % m), "");
      }
      return;
    }
    List<Pair> ranked = responses.pairs().ranked();
    if (!ranked.isEmpty()) {
      pair(html, ranked.get(0), "Worst pair: ");
    }
    if (ranked.size() > 2) {
      pair(html, ranked.get(ranked.size() / 2), "Median pair: ");
    }
    if (ranked.size() > 1) {
      pair(html, ranked.get(ranked.size() - 1), "Best pair: ");
    }
  }

  private Chart gains(PrincipalGains gains) {
    boolean whole =
        gains.outputs() == outcome.markov().outputs()
            && gains.inputs() == outcome.markov().inputs();
    String title =
        whole
            ? "Principal gains of all channels together"
            : "Principal gains of the strongest "
                + Text.count(gains.inputs(), "input")
                + " and "
                + Text.count(gains.outputs(), "output");
    double[] x = axes.frequencies(gains.cycles());
    double[] difference = gains.difference().row(0);
    Axis y =
        Axes.magnitude("Gain (dB)", gains.data().toArray(), gains.model().toArray(), difference);
    Chart chart = new Chart(title, axes.frequency(), y).size(Html.WIDTH, 330);
    for (int i = 0; i < gains.data().rows(); i++) {
      String rank = gains.data().rows() == 1 ? "" : ", ".concat(RANKS.get(i));
      chart.add(data("Data".concat(rank), x, gains.data().row(i)));
      chart.add(model("Model".concat(rank), x, gains.model().row(i)).with(COLOURS.get(i)));
    }
    return chart.add(difference(x, difference));
  }

  private void pair(Html html, Pair pair, String role) {
    StateSpace system =
        Pairs.part(outcome.plant().system(), new int[] {pair.output()}, new int[] {pair.input()});
    Matrix given = Pairs.response(outcome.markov(), pair.output(), pair.input());
    Matrix own = system.markov(given.columns()).blocks();
    html.open("div", "group").markup("<h3>").text(role);
    html.text(Text.name(axes.channels().inputs().get(pair.input()))).text(" → ");
    html.text(Text.name(axes.channels().outputs().get(pair.output())));
    html.element("small", "error ".concat(Text.percent(100 * pair.error()))).close("h3");
    Transform data = Transform.of(given);
    Transform model = Transform.of(own);
    html.row(magnitude(data, model, system, own));
    html.row(impulse(given.row(0), own.row(0)), phase(data, model)).close("div");
  }

  private Chart impulse(double[] data, double[] model) {
    double[] times = axes.times(0, data.length);
    return new Chart(
            "Impulse response", axes.time("Time"), Axes.signal("Output per input", data, model))
        .size(Html.WIDTH / 2, 240)
        .add(data("Data", times, data))
        .add(model("Model", times, model));
  }

  private Chart magnitude(Transform data, Transform model, StateSpace system, Matrix impulse) {
    double[] x = axes.frequencies(data.cycles());
    double[] given = data.decibels();
    double[] own = model.decibels();
    double[] difference = data.minus(model).decibels();
    boolean cut = isCutShort(impulse);
    Transform whole =
        cut
            ? Transform.ofModel(system, outcome.spectralRadius(), outcome.modes().modes(), axes)
            : model;
    double[] uncut = cut ? whole.decibels() : own;
    Axis y = Axes.magnitude("Magnitude (dB)", given, own, difference, uncut);
    Chart chart = new Chart("Frequency response", axes.frequency(), y).size(Html.WIDTH, 280);
    chart.add(data("Data", x, given)).add(difference(x, difference));
    if (cut) {
      chart.add(
          model("Model, with no horizon", axes.frequencies(whole.cycles()), uncut)
              .with(Colour.BLACK));
    }
    return chart.add(model(cut ? "Model, over the horizon" : "Model", x, own));
  }

  /** Whether the model still rings at the horizon, so that its true peaks are higher. */
  private boolean isCutShort(Matrix impulse) {
    int horizon = impulse.columns();
    double end = impulse.columnRange(horizon - Math.max(2, horizon / 10), horizon).maxAbs();
    return !outcome.stable()
        || (Math.pow(outcome.spectralRadius(), horizon) > NOTABLE_TAIL
            && end * horizon > NOTABLE_TAIL * impulse.maxAbs());
  }

  private Chart phase(Transform data, Transform model) {
    double[] x = axes.frequencies(data.cycles());
    double[] given = data.degrees();
    double[] own = model.degrees();
    int wraps = 0;
    for (int f = 1; f < own.length; f++) {
      wraps += Math.abs(own[f] - own[f - 1]) > 180 ? 1 : 0;
    }
    Axis y = Axis.linear("Phase (degrees)").between(-200, 200);
    if (wraps <= MOST_WRAPS) {
      return new Chart("Phase", axes.frequency(), y)
          .size(Html.WIDTH / 2, 240)
          .add(data("Data", x, given))
          .add(model("Model", x, own));
    }
    for (int f = 0; f < own.length; f++) {
      double turn = given[f] - own[f];
      given[f] = turn - 360 * Math.rint(turn / 360);
    }
    return new Chart("Phase error", axes.frequency(), y)
        .size(Html.WIDTH / 2, 240)
        .add(model("Data less model", x, given).with(Colour.VERMILION));
  }

  private static Series data(String name, double[] x, double[] y) {
    return Series.line(name, x, y).with(Stroke.WIDE).with(Colour.SILVER);
  }

  private static Series model(String name, double[] x, double[] y) {
    return Series.line(name, x, y).with(Stroke.THIN).with(Colour.BLUE);
  }

  private static Series difference(double[] x, double[] y) {
    return Series.line("Difference", x, y).with(Stroke.THIN).with(Colour.ORANGE);
  }
}
