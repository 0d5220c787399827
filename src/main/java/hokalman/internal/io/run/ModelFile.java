package hokalman.internal.io.run;

import hokalman.internal.gate.StoredModel;
import hokalman.internal.io.arrays.ArrayFile;
import hokalman.internal.io.arrays.FileKind;
import hokalman.internal.io.arrays.MatWriter;
import hokalman.internal.io.arrays.NpzWriter;
import hokalman.internal.io.arrays.Variable;
import hokalman.internal.io.arrays.VariableWriter;
import hokalman.internal.io.storage.InputFile;
import hokalman.internal.io.storage.Names;
import hokalman.internal.io.storage.Storage;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Continuous;
import hokalman.internal.model.Delays;
import hokalman.internal.model.Figures;
import hokalman.internal.model.InputShapes;
import hokalman.internal.model.ModalConstants;
import hokalman.internal.model.Plant;
import hokalman.internal.model.Predictor;
import hokalman.internal.model.Shifts;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Models as .npz and .mat files. */
public final class ModelFile {
  public static final String IN_RUN_FOLDER = "model.npz";

  private static final String TIMED = "dt_known";

  private final String path;
  private final ArrayFile file;

  private ModelFile(String path, ArrayFile file) {
    this.path = path;
    this.file = file;
  }

  /** Reads the model of a run folder, or a file with A, B, C, dt and, unless it is zero, D. */
  public static Plant read(Storage storage, String runFolderOrFile, Warnings warnings) {
    Plant plant = open(storage, runFolderOrFile, warnings, file -> file.plant(warnings));
    if (plant.system().inputs() == 0) {
      throw new BadInput(
          "%s has no inputs, so it has no response to simulate or to compare. To hold its modes"
              + " against new records, give it to ambient as %s.",
          runFolderOrFile, Setting.BASELINE);
    }
    return plant;
  }

  /** Reads a model together with its modes and gains. */
  public static StoredModel readWhole(Storage storage, String runFolderOrFile, Warnings warnings) {
    return open(
        storage,
        runFolderOrFile,
        warnings,
        model -> {
          Plant plant = model.plant(warnings);
          return new StoredModel(
              runFolderOrFile,
              plant,
              StoredFigures.read(model, plant)
                  .orElseGet(() -> StoredFigures.recover(storage, runFolderOrFile, plant)));
        });
  }

  private static <T> T open(
      Storage storage, String runFolderOrFile, Warnings warnings, Function<ModelFile, T> reader) {
    String path =
        storage.isFolder(runFolderOrFile)
            ? inRunFolder(storage, runFolderOrFile, warnings)
            : runFolderOrFile;
    InputFile input = storage.file(path);
    FileKind kind = FileKind.of(input);
    if (!kind.hasNamedVariables()) {
      throw new BadInput(
          "%s is not a model. Give a run folder, or a .npz or .mat file with A, B, C, D and dt.",
          path);
    }
    try (ArrayFile file = kind.open(input)) {
      return reader.apply(new ModelFile(path, file));
    }
  }

  public static void writeNpz(
      OutputStream out, Plant plant, Figures figures, @Nullable Continuous continuous)
      throws IOException {
    write(new NpzWriter(out), plant, figures, continuous);
  }

  public static void writeMat(
      OutputStream out, Plant plant, Figures figures, @Nullable Continuous continuous)
      throws IOException {
    write(new MatWriter(out), plant, figures, continuous);
  }

  private static void write(
      VariableWriter file, Plant plant, Figures figures, @Nullable Continuous continuous)
      throws IOException {
    StateSpace system = plant.system();
    file.numbers("A", 2, system.a());
    file.numbers("B", 2, system.b());
    file.numbers("C", 2, system.c());
    file.numbers("D", 2, system.d());
    file.scalar("dt", plant.channels().dt());
    file.scalar(TIMED, plant.channels().timed() ? 1 : 0);
    file.numbers("u_offset", 1, plant.inputOffset());
    file.numbers("y_offset", 1, plant.outputOffset());
    file.texts("input_names", plant.channels().inputs());
    file.texts("output_names", plant.channels().outputs());
    file.numbers("input_delays", 1, column(plant.shifts().inputs()));
    file.numbers("output_delays", 1, column(plant.shifts().outputs()));
    Predictor noise = plant.predictor();
    if (noise != null) {
      file.numbers("kalman_A", 2, noise.system().a());
      file.numbers("kalman_B", 2, noise.system().b());
      file.numbers("kalman_C", 2, noise.system().c());
      file.numbers("kalman_D", 2, noise.system().d());
      file.numbers("kalman_K", 2, noise.gain());
      file.numbers("innovation_covariance", 2, noise.covariance());
    }
    if (continuous != null) {
      write(file, continuous, plant.channels().dt());
    }
    StoredFigures.write(file, figures, system.outputs());
    if (InputShapes.areFiner(system)) {
      StoredFigures.writeShapes(
          file, "input_shapes", InputShapes.of(system, figures.poles()), system.inputs());
    }
    ModalConstants constants = figures.constants();
    if (constants != null) {
      file.cube(
          "modal_constants",
          system.outputs(),
          system.inputs(),
          figures.modes().size(),
          (i, j, row) -> constants.at(figures.modes(), row, i, j));
    }
    file.finish();
  }

  private static void write(VariableWriter file, Continuous model, double dt) throws IOException {
    StateSpace system = model.system();
    file.numbers("continuous_A", 2, system.a());
    file.numbers("continuous_B", 2, system.b());
    file.numbers("continuous_C", 2, system.c());
    file.numbers("continuous_D", 2, system.d());
    Shifts shifts = model.shifts();
    Delays rest = model.delays().less(shifts);
    file.numbers("continuous_input_delays", 1, column(shifts.inputs()).times(dt));
    file.numbers("continuous_output_delays", 1, column(shifts.outputs()).times(dt));
    file.numbers(
        "continuous_pair_delays",
        2,
        Matrix.of(system.outputs(), system.inputs(), rest::of).times(dt));
  }

  private static String inRunFolder(Storage storage, String folder, Warnings warnings) {
    String model = Storage.child(folder, IN_RUN_FOLDER);
    boolean unfinished = new FolderCommit(storage, folder).isUnfinished();
    if (!unfinished && !storage.exists(model)) {
      throw new BadInput(
          "%s has no %s. Give the folder of a finished run, a fleet's members/NAME, or a .npz or"
              + " .mat file.",
          folder, IN_RUN_FOLDER);
    }
    RunFolder.requireFinished(storage, folder, warnings);
    return model;
  }

  private Plant plant(Warnings warnings) {
    Matrix a = matrix(required("A"));
    int order = a.rows();
    Matrix b = matrix(required("B"));
    Matrix c = matrix(required("C"));
    // A vector has no orientation in NumPy.
    b = b.rows() != order && required("B").rank() < 2 ? b.transpose() : b;
    c = c.columns() != order && required("C").rank() < 2 ? c.transpose() : c;
    double dt = sampleTime();
    Matrix d = feedthrough(c.rows(), b.columns(), warnings);
    boolean fits =
        a.columns() == order
            && b.rows() == order
            && c.columns() == order
            && d.rows() == c.rows()
            && d.columns() == b.columns();
    if (!fits || d.rows() == 0) {
      throw new BadInput(
          "%s: A (%s), B (%s), C (%s) and D (%s) do not fit together. They must be n x n, n x"
              + " inputs, outputs x n and outputs x inputs.",
          path, size(a), size(b), size(c), size(d));
    }
    boolean timed = file.scalar(TIMED).orElse(1) != 0;
    Channels numbered = Channels.numbered(b.columns(), c.rows());
    List<String> inputs = file.names("input_names", b.columns()).orElse(numbered.inputs());
    List<String> outputs = file.names("output_names", c.rows()).orElse(numbered.outputs());
    Channels channels = new Channels(inputs, outputs, dt, timed);
    return new Plant(
        new StateSpace(a, b, c, d),
        channels,
        offset("u_offset", b.columns()),
        offset("y_offset", c.rows()),
        new Shifts(delays("input_delays", b.columns()), delays("output_delays", c.rows())),
        file.find("kalman_K").map(gain -> predictor(d)).orElse(null));
  }

  private Predictor predictor(Matrix d) {
    Matrix a = matrix(required("kalman_A"));
    int n = a.rows();
    return new Predictor(
        new StateSpace(
            sized("kalman_A", n, n),
            sized("kalman_B", n, d.columns()),
            sized("kalman_C", d.rows(), n),
            file.find("kalman_D").isEmpty() ? d : sized("kalman_D", d.rows(), d.columns())),
        sized("kalman_K", n, d.rows()),
        sized("innovation_covariance", d.rows(), d.rows()));
  }

  private Matrix sized(String name, int rows, int columns) {
    return finite(name, part(name, rows, columns, 0));
  }

  /** The real or the imaginary parts of a matrix of this size. They need not be finite. */
  Matrix part(String name, int rows, int columns, int part) {
    Variable variable = required(name);
    if (variable.rank() > 2
        || variable.count() != (long) rows * columns
        || (variable.rank() == 2 && rows > 1 && columns > 1 && variable.length(0) != rows)) {
      throw new BadInput(
          "%s: %s must be %d x %d. The file is damaged, or was changed.",
          path, variable, rows, columns);
    }
    double[] values = variable.load();
    int parts = variable.complex() ? 2 : 1;
    int down = rows > 1 && columns > 1 ? (int) variable.stride(0) : 1;
    int across = rows > 1 && columns > 1 ? (int) variable.stride(variable.rank() - 1) : 1;
    return Matrix.of(
        rows, columns, (i, j) -> part < parts ? values[parts * (i * down + j * across) + part] : 0);
  }

  ArrayFile arrays() {
    return file;
  }

  private List<Integer> delays(String name, int channels) {
    double[] values = offset(name, channels).toArray();
    if (Arrays.stream(values).anyMatch(delay -> delay < 0 || delay != (int) delay)) {
      throw new BadInput("%s: %s must be whole numbers of samples, from 0.", path, name);
    }
    return Arrays.stream(values).mapToObj(delay -> (int) delay).toList();
  }

  private static Matrix column(List<Integer> values) {
    return Matrix.of(values.size(), 1, (i, one) -> values.get(i));
  }

  private double sampleTime() {
    double dt = file.scalar("dt", "Ts").orElse(0);
    if (dt == 0) {
      throw new BadInput(
          "%s has no dt, or dt = 0, so its model may be continuous-time. Discretize it (c2d in"
              + " MATLAB) and save the sample time as dt.",
          path);
    }
    if (!(dt > 0 && Double.isFinite(dt))) {
      throw new BadInput("%s has dt = %s. Save the sample time in seconds, or 1.", path, dt);
    }
    return dt;
  }

  private Matrix feedthrough(int outputs, int inputs, Warnings warnings) {
    Optional<Variable> variable = file.find("D");
    if (variable.isEmpty()) {
      warnings.add(Concern.READING, "%s has no D, so it is taken as zero.", path);
      return Matrix.zeros(outputs, inputs);
    }
    Matrix d = matrix(variable.get());
    if (variable.get().count() == 1 && d.get(0, 0) == 0) {
      return Matrix.zeros(outputs, inputs);
    }
    return variable.get().rank() < 2 && outputs == 1 ? d.transpose() : d;
  }

  private Matrix offset(String name, int channels) {
    Optional<Variable> variable = file.find(name);
    if (variable.isEmpty()) {
      return Matrix.zeros(channels, 1);
    }
    if (variable.get().count() != channels) {
      throw new BadInput(
          "%s: %s must have one number for each of %d channels.", path, variable.get(), channels);
    }
    return Matrix.wrap(channels, 1, matrix(variable.get()).toArray());
  }

  private Variable required(String name) {
    return file.find(name)
        .orElseThrow(
            () ->
                new BadInput(
                    "%s has no matrix %s; it has %s. Save A, B, C, D and dt as plain arrays (from"
                        + " ssdata in MATLAB).",
                    path, name, Names.list(file.variables())));
  }

  private Matrix matrix(Variable variable) {
    if (variable.rank() > 2 || variable.complex()) {
      throw new BadInput("%s: %s must be a real matrix.", path, variable);
    }
    int rows = variable.rank() > 0 ? variable.length(0) : 1;
    int columns = variable.rank() > 1 ? variable.length(1) : 1;
    return finite(variable.name(), part(variable.name(), rows, columns, 0));
  }

  private Matrix finite(String name, Matrix matrix) {
    if (!matrix.isFinite()) {
      throw new BadInput("%s: %s has entries that are not finite.", path, name);
    }
    return matrix;
  }

  private static String size(Matrix matrix) {
    return matrix.rows() + " x " + matrix.columns();
  }
}
