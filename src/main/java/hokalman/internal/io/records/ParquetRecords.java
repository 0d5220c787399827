package hokalman.internal.io.records;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import hokalman.internal.io.arrays.FileKind;
import hokalman.internal.io.storage.InputFile;
import hokalman.internal.io.storage.Names;
import hokalman.internal.io.storage.Storage;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.Records;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.SparkSession;

/** Opens Parquet files as one table. */
final class ParquetRecords {
  private ParquetRecords() {}

  static Records read(
      Storage storage,
      Supplier<JavaSparkContext> context,
      List<String> paths,
      RecordRequest request,
      Warnings warnings) {
    String name = Names.list(paths);
    DatasetRecords.requireTime(name, "Parquet", request.columns());
    SparkSession session = DatasetRecords.session(context.get().sc());
    // Given a folder, Spark also finds the columns that its sub-folders' names hold.
    boolean folder = paths.size() == 1 && storage.isFolder(paths.get(0));
    Stream<String> whole =
        (folder ? paths : storage.expand(paths)).stream().map(storage::canonical);
    var literal =
        whole.map(path -> path.replaceAll("[\\\\*?\\[\\]{}]", "\\\\$0")).toArray(String[]::new);
    try {
      return new DatasetRecords(session.read().parquet(literal), name, true, request, warnings)
          .records();
    } catch (BadInput | UncheckedIOException e) {
      throw e;
    } catch (Exception e) {
      // Spark's exceptions are checked ones that Scala does not declare.
      storage.expand(paths).forEach(path -> requireWhole(storage.file(path)));
      String message = String.valueOf(e.getMessage());
      if (e instanceof AnalysisException || message.contains("FAILED_READ_FILE")) {
        throw new BadInput(
            "%s cannot be read as one Parquet table: %s Check that its files are whole and have the"
                + " same columns.",
            name, message.lines().findFirst().orElse(""));
      }
      throw e;
    }
  }

  private static void requireWhole(InputFile file) {
    if (FileKind.of(file) != FileKind.PARQUET) {
      throw new BadInput("%s is not Parquet, but the first file is. Move it away.", file.path());
    }
    if (!new String(file.bytes(file.size() - 4, 4), ISO_8859_1).equals("PAR1")) {
      throw file.truncated();
    }
  }
}
