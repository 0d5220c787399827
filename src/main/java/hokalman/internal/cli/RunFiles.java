package hokalman.internal.cli;

import hokalman.internal.assess.Identified;
import hokalman.internal.io.responses.Npy;
import hokalman.internal.io.run.GainsFile;
import hokalman.internal.io.run.ModelFile;
import hokalman.internal.io.run.RunFolder;
import hokalman.internal.io.run.ShapeFiles;
import hokalman.internal.io.run.StoredFigures;
import hokalman.internal.io.storage.Storage;
import hokalman.internal.io.text.CsvTable;
import hokalman.internal.model.Continuous;
import hokalman.internal.model.Figures;
import hokalman.internal.model.Plant;
import hokalman.internal.model.ShapeTable;
import java.io.OutputStream;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The files of a run folder, but for its summary and its report. */
final class RunFiles {
  private RunFiles() {}

  /** What every model's folder has, a fleet member's too. */
  static void write(BiConsumer<String, Storage.Content> folder, Identified model) {
    writeModel(folder, model.plant(), model.figures(), model.continuous().orElse(null));
    folder.accept("modes.csv", out -> StoredFigures.writeTable(out, model.figures().modes()));
    model
        .records()
        .ifPresent(
            found ->
                folder.accept(
                    GainsFile.NAME,
                    out ->
                        GainsFile.write(
                            out, model.channels(), model.figures().gains(), found.pairs())));
  }

  /** What only a run of one model has. */
  static void writeDetails(RunFolder folder, Identified model) {
    folder.write(
        "singular-values.csv",
        out -> singularValues(out, model.hankel().decomposition().svd().values()));
    model
        .estimation()
        .ifPresent(found -> folder.write("markov.npy", out -> Npy.write(out, found.markov())));
    ShapeTable shapes = model.shapes();
    if (!shapes.modes().isEmpty()) {
      folder.write("modes.unv", out -> ShapeFiles.writeUniversal(out, shapes));
      folder.write("mac.csv", out -> ShapeFiles.writeMac(out, shapes));
    }
  }

  static void writeModel(
      BiConsumer<String, Storage.Content> folder,
      Plant plant,
      Figures figures,
      @Nullable Continuous continuous) {
    folder.accept("model.npz", out -> ModelFile.writeNpz(out, plant, figures, continuous));
    folder.accept("model.mat", out -> ModelFile.writeMat(out, plant, figures, continuous));
  }

  private static void singularValues(OutputStream out, double[] values) {
    CsvTable table = new CsvTable(out, List.of("index", "value"));
    for (int i = 0; i < values.length; i++) {
      table.row(i + 1, values[i]);
    }
    table.flush();
  }
}
