package hokalman.internal.report;

import hokalman.internal.ambient.AmbientResult;
import hokalman.internal.ambient.NoiseModel;
import hokalman.internal.assess.Findings;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Channels;
import hokalman.internal.model.FrequencyBand;
import hokalman.internal.model.ModeRow;
import hokalman.internal.problem.Phrase;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/** The page by which an engineer judges modes that were found without inputs. */
public final class AmbientReport {
  private static final int MOST_SPECTRA = 6;
  private static final int MOST_SHAPES = 24;

  private final AmbientResult result;
  private final Channels channels;
  private final List<ModeRow> modes;
  private final Axis frequency;

  private AmbientReport(AmbientResult result) {
    this.result = result;
    channels = result.plant().channels();
    modes = result.figures().modes();
    FrequencyBand band = result.analysis().band();
    frequency =
        Axis.linear("Frequency (" + channels.frequencyUnit() + ")")
            .between(band.low(), band.high());
  }

  /** Writes the page as UTF-8 and leaves the stream open. */
  public static void write(OutputStream out, AmbientResult result, Provenance provenance)
      throws IOException {
    AmbientReport page = new AmbientReport(result);
    List<Report.Chapter> chapters = new ArrayList<>();
    chapters.add(new Report.Chapter("modes", "Modes", page::table));
    if (!result.drifts().isEmpty()) {
      chapters.add(
          new Report.Chapter(
              "drift",
              "Drift",
              html ->
                  result.drifts().forEach(each -> DriftSection.write(html, each, page.channels))));
    }
    chapters.add(new Report.Chapter("spectra", "Spectra", page::spectra));
    chapters.add(new Report.Chapter("orders", "Orders", page::diagram));
    chapters.add(new Report.Chapter("shapes", "Shapes", page::shapes));
    chapters.add(
        new Report.Chapter("run", "This run", html -> UseSection.repeat(html, provenance)));
    String title = "Modes of " + Overview.sources(provenance);
    Report.page(out, title, html -> page.overview(html, title, provenance), chapters, provenance);
  }

  private void overview(Html html, String title, Provenance provenance) {
    AmbientResult.Analysis analysis = result.analysis();
    html.markup("<header>").element("h1", title);
    html.paragraph(
        String.join(
            " · ",
            Phrase.count(channels.outputs().size(), "output") + " and no input",
            Text.number(analysis.duration(), 6) + (channels.timed() ? " s" : " samples"),
            "searched from %s to %s %s"
                .formatted(
                    Text.number(analysis.band().low(), 4),
                    Text.number(analysis.band().high(), 4),
                    channels.frequencyUnit())));
    html.close("header");
    Overview.verdict(html, result.verdict(), provenance.wording());
    Overview.notes(html, result.gates(), result.warnings(), provenance.wording());
  }

  private void table(Html html) {
    html.paragraph(
        "Each figure has its standard error, from "
            + AmbientResult.ERRORS_FROM
            + ". A tone is a steady sinusoid, such as a rotor's, and no mode of the structure.");
    html.table(
        List.of("Kind", frequency.label(), "Damping ratio", "Strength"),
        modes.stream()
            .map(
                row ->
                    List.of(
                        row.kind().word(),
                        Findings.withError(row.mode().frequency(), row.frequencyError()),
                        row.isResonance()
                            ? Findings.withError(row.mode().damping(), row.dampingError())
                            : "",
                        Text.number(row.mode().strength(), 2))));
  }

  private void spectra(Html html) {
    NoiseModel noise = result.noise();
    html.paragraph(
        "The saved noise model against the data. A peak that it lacks is a mode that was missed."
            + " Between the peaks it is only a flat floor.");
    // Each output counts alike, whatever its unit.
    Matrix weights =
        Matrix.of(
            1,
            channels.outputs().size(),
            (one, i) -> {
              double mean = StatUtils.mean(noise.measured().row(i));
              return mean > 0 ? 1 / mean / channels.outputs().size() : 0;
            });
    html.row(
        spectrum(
                "All outputs",
                "Relative density",
                weights.times(noise.measured()).row(0),
                weights.times(noise.modelled()).row(0))
            .size(Html.WIDTH, 340));
    html.paragraph("The outputs of whose power the modes explain least:");
    html.grid(
        IntStream.range(0, channels.outputs().size())
            .boxed()
            .sorted(Comparator.comparingDouble(i -> noise.shares()[i]))
            .limit(MOST_SPECTRA)
            .map(
                i ->
                    spectrum(
                        Text.name(channels.outputs().get(i))
                            + ": "
                            + Text.percent(100 * noise.shares()[i]),
                        "Density",
                        noise.measured().row(i),
                        noise.modelled().row(i)))
            .toList(),
        240);
  }

  private Chart spectrum(String title, String label, double[] measured, double[] modelled) {
    double[] x = result.noise().frequencies();
    return new Chart(title, frequency, Axis.log(label))
        .add(Series.line("Data", x, measured).with(Series.Colour.GREY))
        .add(Series.line("Model", x, modelled).with(Series.Colour.BLUE));
  }

  private void diagram(Html html) {
    html.paragraph(
        "The resonances that each order gives. A mode is a column; what wanders is noise.");
    NavigableMap<Integer, List<Double>> diagram = result.analysis().diagram();
    Chart chart =
        new Chart("Stabilization diagram", frequency, Axis.whole("Order"))
            .size(Html.WIDTH, 320)
            .add(
                Series.points(
                    "Resonance",
                    diagram.values().stream().flatMap(List::stream).mapToDouble(f -> f).toArray(),
                    diagram.entrySet().stream()
                        .flatMapToDouble(
                            line -> line.getValue().stream().mapToDouble(f -> line.getKey()))
                        .toArray()));
    modes.forEach(
        row ->
            chart.vertical(
                "",
                row.mode().frequency(),
                row.isResonance() ? Series.Colour.GREEN : Series.Colour.ORANGE));
    html.row(chart);
  }

  private void shapes(Html html) {
    html.paragraph(
        "By output, in the data's own units, with 1 for the largest. The model files hold them all,"
            + " as mode_shapes.");
    double[] x = IntStream.rangeClosed(1, channels.outputs().size()).asDoubleStream().toArray();
    html.grid(
        modes.stream()
            .filter(ModeRow::isResonance)
            .limit(MOST_SHAPES)
            .map(ModeRow::mode)
            .map(
                mode ->
                    new Chart(
                            Text.number(mode.frequency(), 4) + " " + channels.frequencyUnit(),
                            Axis.whole("Output"),
                            Axis.linear("Shape").between(-1.1, 1.1))
                        .add(Series.line("Real", x, mode.shape().column(0)).with(Series.Marker.DOT))
                        .add(
                            Series.line("Imaginary", x, mode.shape().column(1))
                                .with(Series.Colour.SILVER)))
            .toList(),
        200);
  }
}
