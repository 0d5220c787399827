package hokalman.internal.cli;

import hokalman.internal.assess.Assessment;
import hokalman.internal.io.responses.Npy;
import hokalman.internal.io.run.ModelFile;
import hokalman.internal.io.run.RunFolder;
import hokalman.internal.io.run.StoredFigures;
import hokalman.internal.io.text.CsvTable;
import hokalman.internal.model.Figures;
import hokalman.internal.model.Plant;
import java.io.OutputStream;
import java.util.List;

/** The files of a run folder, but for its summary and its report. */
final class RunFiles {
  private RunFiles() {}

  static void write(RunFolder folder, Assessment assessment) {
    writeModel(folder, assessment.plant(), assessment.figures());
    folder.write("modes.csv", out -> StoredFigures.writeTable(out, assessment.figures().modes()));
    folder.write(
        "singular-values.csv",
        out -> singularValues(out, assessment.decomposition().svd().values()));
    assessment
        .estimation()
        .ifPresent(found -> folder.write("markov.npy", out -> Npy.write(out, found.markov())));
  }

  static void writeModel(RunFolder folder, Plant plant, Figures figures) {
    folder.write("model.npz", out -> ModelFile.writeNpz(out, plant, figures));
    folder.write("model.mat", out -> ModelFile.writeMat(out, plant, figures));
  }

  private static void singularValues(OutputStream out, double[] values) {
    CsvTable table = new CsvTable(out, List.of("index", "value"));
    for (int i = 0; i < values.length; i++) {
      table.row(i + 1, values[i]);
    }
    table.flush();
  }
}
