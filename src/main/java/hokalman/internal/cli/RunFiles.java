package hokalman.internal.cli;

import hokalman.internal.assess.ModeTable;
import hokalman.internal.identify.Outcome;
import hokalman.internal.io.responses.Npy;
import hokalman.internal.io.run.ModelFile;
import hokalman.internal.io.run.RunFolder;
import hokalman.internal.io.text.CsvTable;
import hokalman.internal.model.Mode;
import hokalman.internal.model.Plant;
import hokalman.internal.report.Findings;
import hokalman.internal.report.Report;
import java.io.OutputStream;
import java.util.List;

/** The files of a run folder, but for its summary. */
final class RunFiles {
  private RunFiles() {}

  static void write(RunFolder folder, Result result, boolean report) {
    Outcome outcome = result.outcome();
    writeModel(folder, outcome.plant(), outcome.modes().modes());
    folder.write("modes.csv", out -> modes(out, outcome.modes()));
    folder.write(
        "singular-values.csv", out -> singularValues(out, outcome.decomposition().svd().values()));
    if (outcome.estimation().isPresent()) {
      folder.write("markov.npy", out -> Npy.write(out, outcome.markov()));
    }
    if (report) {
      Findings findings =
          new Findings(
              outcome,
              result.sources(),
              result.warnings(),
              result.gates(),
              result.command(),
              Cli.version());
      folder.write("report.html", out -> Report.write(out, findings));
    }
  }

  static void writeModel(RunFolder folder, Plant plant, List<Mode> modes) {
    folder.write("model.npz", out -> ModelFile.writeNpz(out, plant, modes));
    folder.write("model.mat", out -> ModelFile.writeMat(out, plant, modes));
  }

  private static void modes(OutputStream out, ModeTable modes) {
    CsvTable table =
        new CsvTable(
            out,
            List.of(
                "frequency_hz",
                "damping_ratio",
                "pole_real",
                "pole_imag",
                "strength",
                "consistent_across_orders"));
    for (ModeTable.Row row : modes.rows()) {
      Mode mode = row.mode();
      table.row(
          mode.frequency(),
          mode.damping(),
          mode.poleReal(),
          mode.poleImaginary(),
          mode.strength(),
          row.consistent());
    }
    table.flush();
  }

  private static void singularValues(OutputStream out, double[] values) {
    CsvTable table = new CsvTable(out, List.of("index", "value"));
    for (int i = 0; i < values.length; i++) {
      table.row(i + 1, values[i]);
    }
    table.flush();
  }
}
