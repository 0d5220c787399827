package hokalman.internal.io;

import hokalman.internal.io.format.FileKind;
import hokalman.internal.io.format.InputFile;
import hokalman.internal.problem.BadInput;
import java.io.Serializable;
import java.util.List;

/**
 * How one file of records is to be read.
 *
 * @param sampleTime what the file states, or NaN
 * @param parts in the order of the file
 */
record FilePlan(
    String path, Selection selection, double sampleTime, List<Part> parts, List<String> remarks)
    implements Serializable {

  /** A run of a file's rows that one task can read alone. */
  interface Part extends Serializable {
    Rows open(Storage storage);

    /** About how many numbers it holds. */
    long values();

    /** Whether reading it again costs no more than reading a stored copy. */
    boolean isCheap();
  }

  static FilePlan of(Storage storage, String path, RecordRequest request) {
    InputFile file = storage.file(path);
    FileKind kind = FileKind.of(file);
    return switch (kind) {
      case TEXT -> TextPart.plan(file, request);
      case PARQUET ->
          throw new BadInput(
              "%s is Parquet, but the first file is not. Read them in separate runs.", path);
      default -> ArrayPart.plan(file, kind, request);
    };
  }
}
