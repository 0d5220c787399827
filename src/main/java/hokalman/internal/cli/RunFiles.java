package hokalman.internal.cli;

import hokalman.internal.assess.Assessment;
import hokalman.internal.assess.ModeTable;
import hokalman.internal.io.responses.Npy;
import hokalman.internal.io.run.ModelFile;
import hokalman.internal.io.run.RunFolder;
import hokalman.internal.io.text.CsvTable;
import hokalman.internal.model.Plant;
import hokalman.internal.model.Pole;
import java.io.OutputStream;
import java.util.List;

/** The files of a run folder, but for its summary and its report. */
final class RunFiles {
  private RunFiles() {}

  static void write(RunFolder folder, Assessment assessment) {
    writeModel(folder, assessment.plant(), assessment.modes().modes());
    folder.write("modes.csv", out -> modes(out, assessment.modes()));
    folder.write(
        "singular-values.csv",
        out -> singularValues(out, assessment.decomposition().svd().values()));
    if (assessment.estimation().isPresent()) {
      folder.write("markov.npy", out -> Npy.write(out, assessment.markov()));
    }
  }

  static void writeModel(RunFolder folder, Plant plant, List<Pole> modes) {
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
      Pole mode = row.mode();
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
