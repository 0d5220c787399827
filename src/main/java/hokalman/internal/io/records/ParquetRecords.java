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
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.datasources.parquet.ParquetToSparkSchemaConverter;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** Opens Parquet files as one table. */
final class ParquetRecords {
  /** In a column's metadata: that Spark gives its timestamps as nanoseconds since 1970. */
  static final String NANOSECONDS = "hokalman.nanoseconds";

  /** In a column's metadata: its type, if that is one that Spark cannot read. */
  static final String UNREADABLE = "hokalman.unreadable";

  /** Hadoop's checksums of local files cannot spell a colon. */
  private static final Map<String, String> UNCHECKED =
      Map.of(
          "fs.file.impl", RawLocalFileSystem.class.getName(), "fs.file.impl.disable.cache", "true");

  private static final Pattern PARTITIONED = Pattern.compile("(.*?)((?:/[^/=]+=[^/]*)*)/[^/]*");

  private ParquetRecords() {}

  static Records read(
      Storage storage,
      Supplier<JavaSparkContext> context,
      List<String> paths,
      List<String> files,
      RecordRequest request,
      Warnings warnings) {
    String name = Names.list(paths);
    DatasetRecords.requireTime(name, "Parquet", request.columns());
    SparkSession session = DatasetRecords.session(context.get().sc());
    String[] whole = files.stream().map(storage::qualified).toArray(String[]::new);
    try {
      StructType schema = schema(session, storage.file(files.get(0)), whole[0]);
      DataFrameReader reader = session.read().options(UNCHECKED).schema(schema);
      base(whole, schema).ifPresent(folder -> reader.option("basePath", folder));
      return new DatasetRecords(
              reader.parquet(Stream.of(whole).map(ParquetRecords::literal).toArray(String[]::new)),
              name,
              true,
              request,
              warnings)
          .records();
    } catch (BadInput | UncheckedIOException e) {
      throw e;
    } catch (Exception e) {
      // Spark's exceptions are checked ones that Scala does not declare.
      files.forEach(path -> requireWhole(storage.file(path)));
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

  /**
   * Converts each column by itself, so that one which Spark does not know matters only if it is
   * used.
   */
  private static StructType schema(SparkSession session, InputFile file, String path) {
    requireWhole(file);
    Configuration configuration = new Configuration(session.sparkContext().hadoopConfiguration());
    UNCHECKED.forEach(configuration::set);
    MessageType stored =
        file.decode(
            () -> {
              try (ParquetFileReader footer =
                  ParquetFileReader.open(HadoopInputFile.fromPath(new Path(path), configuration))) {
                return footer.getFileMetaData().getSchema();
              }
            });
    var converter = new ParquetToSparkSchemaConverter(session.sessionState().conf());
    return new StructType(
        stored.getFields().stream()
            .map(column -> field(converter, column))
            .toArray(StructField[]::new));
  }

  private static StructField field(ParquetToSparkSchemaConverter converter, Type column) {
    MetadataBuilder notes = new MetadataBuilder();
    if (column.getLogicalTypeAnnotation()
            instanceof LogicalTypeAnnotation.TimestampLogicalTypeAnnotation stamp
        && stamp.getUnit() == LogicalTypeAnnotation.TimeUnit.NANOS) {
      notes.putBoolean(NANOSECONDS, true);
    }
    DataType type = DataTypes.BinaryType;
    try {
      type = converter.convert(new MessageType("table", column)).fields()[0].dataType();
    } catch (Exception unknown) {
      notes.putString(
          UNREADABLE, Objects.toString(column.getLogicalTypeAnnotation(), "a type of its own"));
    }
    // Spark 4 knows times of day, but refuses a table that has them.
    if (type.typeName().matches("time(\\(.*)?")) {
      type = DataTypes.BinaryType;
      notes.putString(UNREADABLE, "TIME");
    }
    return new StructField(column.getName(), type, true, notes.build());
  }

  /**
   * The folder above those named key=value, if the files agree on it, and the keys are new columns.
   */
  private static Optional<String> base(String[] files, StructType schema) {
    Set<List<String>> forms =
        Stream.of(files)
            .map(PARTITIONED::matcher)
            .filter(Matcher::matches)
            .map(file -> List.of(file.group(1), file.group(2).replaceAll("=[^/]*", "")))
            .collect(Collectors.toSet());
    return forms.stream()
        .filter(form -> forms.size() == 1 && !form.get(1).isEmpty())
        .filter(
            form ->
                !List.of(schema.fieldNames())
                    .containsAll(List.of(form.get(1).substring(1).split("/", -1))))
        .map(form -> form.get(0) + "/")
        .findFirst();
  }

  /**
   * Spark takes every path for a glob. Told not to, it reads those that look like one several
   * times.
   */
  private static String literal(String path) {
    String escaped = path.replaceAll("[\\\\*?\\[\\]{}]", "\\\\$0");
    if (!escaped.equals(path) && new Path(path).toUri().getPath().contains(":")) {
      throw new BadInput(
          "%s has both a colon and one of *?[]{} in it, which Spark cannot open. Rename it.", path);
    }
    return escaped;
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
