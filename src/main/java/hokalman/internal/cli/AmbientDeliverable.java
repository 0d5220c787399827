package hokalman.internal.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import hokalman.internal.ambient.AmbientResult;
import hokalman.internal.assess.Findings;
import hokalman.internal.assess.Gate;
import hokalman.internal.assess.Verdict;
import hokalman.internal.hankel.HankelShape;
import hokalman.internal.io.run.RunFolder;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Figures;
import hokalman.internal.model.ModeRow;
import hokalman.internal.model.Plant;
import hokalman.internal.problem.Phrase;
import hokalman.internal.report.AmbientReport;
import hokalman.internal.report.Provenance;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.util.List;

/** Modes without inputs, as the command line writes and prints them. */
record AmbientDeliverable(AmbientResult result) implements Deliverable {
  private static final int MOST_MODES = 40;

  @Override
  public Plant plant() {
    return result.plant();
  }

  @Override
  public Figures figures() {
    return result.figures();
  }

  @Override
  public Verdict verdict() {
    return result.verdict();
  }

  @Override
  public List<Gate> gates() {
    return result.gates();
  }

  @Override
  public ObjectNode summary() {
    Channels channels = plant().channels();
    AmbientResult.Analysis analysis = result.analysis();
    HankelShape shape = analysis.decomposition().shape();
    ObjectNode json =
        Summary.begin(passed(), verdict())
            .put("order", plant().system().order())
            .put("dynamic_order", plant().system().order())
            .put("inputs", 0)
            .put("outputs", channels.outputs().size())
            .put("dt", channels.dt())
            .put("frequency_unit", channels.frequencyUnit())
            .putPOJO("band", List.of(analysis.band().low(), analysis.band().high()))
            .put("estimator", "correlations")
            .put("correlation_dt", analysis.step())
            .put("horizon", shape.horizon())
            .put("references", shape.inputs())
            .putPOJO(
                "hankel", Json.object().put("rows", shape.rows()).put("columns", shape.columns()))
            .put("errors_from", AmbientResult.ERRORS_FROM)
            .putNull("fit")
            .putPOJO("modal_share_per_output", result.noise().shares());
    return Summary.end(json, result.warningsIn(Flags.WORDING), gates(), result.drifts(), channels);
  }

  @Override
  public void writeDetails(RunFolder folder) {
    RunFiles.writeSingularValues(folder, result.analysis().decomposition());
  }

  @Override
  public void report(OutputStream out, Provenance provenance) throws IOException {
    AmbientReport.write(out, result, provenance);
  }

  @Override
  public void print(PrintWriter out) {
    Channels channels = plant().channels();
    String unit = channels.frequencyUnit();
    List<ModeRow> rows = figures().modes();
    List<String> modes =
        rows.stream()
            .filter(ModeRow::isResonance)
            .map(
                row ->
                    frequency(row, unit)
                        + ", damping ratio "
                        + Findings.withError(row.mode().damping(), row.dampingError()))
            .toList();
    Printout.verdict(out, verdict());
    Printout.lines(
        out,
        "Modes",
        modes.isEmpty() ? List.of("none") : modes.stream().limit(MOST_MODES).toList());
    if (modes.size() > MOST_MODES) {
      Printout.line(out, "", "and %d higher, in modes.csv", modes.size() - MOST_MODES);
    }
    Printout.lines(
        out,
        "Tones",
        rows.stream().filter(row -> !row.isResonance()).map(row -> frequency(row, unit)).toList());
    Printout.channels(out, channels);
    AmbientResult.Analysis analysis = result.analysis();
    HankelShape shape = analysis.decomposition().shape();
    Printout.line(
        out, "Band", "%.4g to %.4g %s", analysis.band().low(), analysis.band().high(), unit);
    Printout.line(
        out,
        "Hankel",
        "%,d x %,d, of %d lags and %s, at orders up to %d",
        shape.rows(),
        shape.columns(),
        shape.horizon(),
        Phrase.count(shape.inputs(), "reference"),
        analysis.decomposition().choice().order());
    Printout.gates(out, gates());
  }

  private static String frequency(ModeRow row, String unit) {
    return Findings.withError(row.mode().frequency(), row.frequencyError()) + " " + unit;
  }
}
