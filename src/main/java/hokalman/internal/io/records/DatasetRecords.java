package hokalman.internal.io.records;

import hokalman.internal.io.signals.Column;
import hokalman.internal.io.signals.Repairs;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.Records;
import hokalman.internal.spark.Parts;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a Spark table, grouped by rollout and sorted by time. Partitions usually hold sorted
 * stretches that only need putting in order, so that is tried first, and the rows are shuffled only
 * if it fails.
 */
public final class DatasetRecords {
  private static final String JAVA_TIME = "spark.sql.datetime.java8API.enabled";

  private final String name;
  private final boolean inFiles;
  private final RecordRequest request;
  private final Warnings warnings;
  private final StructField[] fields;
  private final ColumnChoice choice;
  private final Dataset<Row> table;

  /** The instant that time 0 stands for, if the times are timestamps. */
  private @Nullable OffsetDateTime origin;

  /**
   * With {@code inFiles}, the table comes from a {@link #session}, and its last columns are {@link
   * ParquetRecords#PLACE}.
   */
  DatasetRecords(
      Dataset<Row> all, String name, boolean inFiles, RecordRequest request, Warnings warnings) {
    this.name = name;
    this.inFiles = inFiles;
    this.request = request;
    this.warnings = warnings;
    StructField[] stored = all.schema().fields();
    fields = Arrays.copyOf(stored, stored.length - (inFiles ? ParquetRecords.PLACE.size() : 0));
    List<Column> columns =
        Stream.of(fields)
            .map(
                f ->
                    new Column(
                        f.name(),
                        List.of(),
                        isTimestamp(f.dataType()),
                        true,
                        f.dataType() instanceof NumericType))
            .toList();
    choice = new ColumnChooser(name, columns, "", warnings).choose(request);
    if (choice.time() < 0) {
      throw unordered(name, "a Dataset");
    }
    for (int j : choice.all()) {
      if (fields[j].metadata().contains(ParquetRecords.UNREADABLE)) {
        throw new BadInput(
            "%s: column %s is stored as %s, which cannot be read. Save it as plain numbers, text or"
                + " timestamps.",
            name, fields[j].name(), fields[j].metadata().getString(ParquetRecords.UNREADABLE));
      }
    }
    // Columns go by number from here on, since names may repeat or need quoting.
    Dataset<Row> numbered = all.toDF(ids(IntStream.range(0, stored.length).boxed()));
    table = inFiles ? numbered : adopted(numbered.selectExpr(ids(choice.all().stream())));
  }

  /**
   * Reads a caller's table, in any partitioning and order, and does not cache it. Distributed
   * segments are a persisted RDD, the caller's to free.
   *
   * @param name what messages call the table
   */
  public static Records read(
      Dataset<Row> table, String name, RecordRequest request, Warnings warnings) {
    return new DatasetRecords(table, name, false, request, warnings).records();
  }

  static void requireTime(String name, String kind, RecordColumns columns) {
    if (columns.time() == null || columns.time().equals(ColumnChooser.NONE)) {
      throw unordered(name, kind);
    }
  }

  private static BadInput unordered(String name, String kind) {
    return new BadInput(
        "%s is %s, whose rows come in no fixed order. Give %s, with the column to sort them by,"
            + " and %s if it holds several runs.",
        name, kind, Setting.TIME, Setting.ROLLOUT);
  }

  /** A new session, so that these settings and the caller's do not affect each other. */
  static SparkSession session(SparkContext spark) {
    SparkSession session = SparkSession.builder().sparkContext(spark).getOrCreate().newSession();
    session.conf().set("spark.sql.files.maxPartitionBytes", "48m");
    session.conf().set("spark.sql.legacy.parquet.nanosAsLong", "true");
    session.conf().set("spark.sql.caseSensitive", "true");
    session.conf().set("spark.sql.adaptive.enabled", "false");
    session.conf().set("spark.sql.session.timeZone", "UTC");
    session.conf().set("spark.sql.ansi.enabled", "false");
    // Otherwise the folders asset=1.1 and asset=1.10 are one asset.
    session.conf().set("spark.sql.sources.partitionColumnTypeInference.enabled", "false");
    return session;
  }

  private static Dataset<Row> adopted(Dataset<Row> theirs) {
    SparkSession session = session(theirs.sparkSession().sparkContext());
    session.conf().set(JAVA_TIME, theirs.sparkSession().conf().get(JAVA_TIME));
    return session.createDataFrame(theirs.javaRDD(), theirs.schema());
  }

  Records records() {
    Dataset<Row> rows = chosenColumns();
    try {
      return assemble(rows, inFiles);
    } catch (RecordAssembler.Unsorted e) {
      long parts = table.count() * choice.channels().size() / request.sizes().partition() + 1;
      Dataset<Row> ranges = rows.repartitionByRange((int) parts, rows.col("label"), rows.col("t"));
      return assemble(ranges.sortWithinPartitions("label", "t"), false);
    }
  }

  private Records assemble(Dataset<Row> rows, boolean asStored) {
    RecordSource source =
        new RecordSource(
            name, "", RecordSource.RowOrder.BY_TIME, origin, false, Double.NaN, List.of());
    Parts<Slicer.Item> items =
        new Parts.Distributed<>(DatasetSamples.slice(rows, source, choice, asStored, request));
    return RecordAssembler.assemble(name, items.onDisk("slices"), request.like(choice), warnings);
  }

  /** The columns that {@link DatasetSamples} reads. */
  private Dataset<Row> chosenColumns() {
    List<String> chosen = new ArrayList<>();
    for (int j : choice.channels()) {
      DataType type = fields[j].dataType();
      boolean text = type.equals(DataTypes.StringType);
      if (!(type instanceof NumericType)
          && !type.equals(DataTypes.BooleanType)
          && !(text
              && (request.repairs().cuts()
                  || fields[j].metadata().contains(ParquetRecords.PARTITION)))) {
        throw new BadInput(
            "%s: column %s holds %s, not numbers. Leave it out, or convert it.%s",
            name,
            fields[j].name(),
            type.simpleString(),
            text ? Phrase.of(" If its text is mostly numbers, give %s.", Repairs.SKIP) : "");
      }
      chosen.add("double(c" + j + ")");
    }
    chosen.add(seconds() + " as t");
    chosen.add((choice.rollout() < 0 ? "''" : "string(c" + choice.rollout() + ")") + " as label");
    chosen.addAll(inFiles ? List.of(ids(Stream.of(fields.length, fields.length + 1))) : List.of());
    return table.selectExpr(chosen.toArray(String[]::new));
  }

  /**
   * The SQL expression for the time in seconds. The first time is subtracted from times since 1970
   * before they become doubles, which would round them.
   */
  private String seconds() {
    StructField field = fields[choice.time()];
    boolean nanoseconds = field.metadata().contains(ParquetRecords.NANOSECONDS);
    boolean stamped =
        isTimestamp(field.dataType()) || field.dataType().equals(DataTypes.StringType);
    if (!stamped && !(field.dataType() instanceof NumericType)) {
      throw new BadInput(
          "%s: column %s holds %s, not times. Give another %s.",
          name, field.name(), field.dataType().simpleString(), Setting.TIME);
    }
    String time = stamped ? "unix_micros(timestamp(c" + choice.time() + "))" : "c" + choice.time();
    double[] some =
        table
            .selectExpr("double(" + time + ")")
            .na()
            .drop()
            .takeAsList(Column.FIRST_VALUES)
            .stream()
            .mapToDouble(row -> row.getDouble(0))
            .toArray();
    double first = some.length == 0 ? 0 : some[0];
    Column column = new Column(field.name(), List.of(), false, true, true);
    double unit =
        stamped
            ? 1e-6
            : nanoseconds
                ? 1e-9
                : column.secondsPerUnit(name, some, OptionalDouble.empty(), warnings);
    boolean dated =
        stamped || (nanoseconds && field.metadata().getBoolean(ParquetRecords.NANOSECONDS));
    long shift = first > 1e11 && (dated || !nanoseconds) ? (long) first : 0;
    if (dated) {
      origin =
          Instant.EPOCH
              .plus(shift, stamped ? ChronoUnit.MICROS : ChronoUnit.NANOS)
              .atOffset(ZoneOffset.UTC);
    }
    return "double(" + time + " - " + shift + ") * " + unit + "D";
  }

  private static String[] ids(Stream<Integer> columns) {
    return columns.map(j -> "c" + j).toArray(String[]::new);
  }

  private static boolean isTimestamp(DataType type) {
    return type.typeName().startsWith("timestamp") || type.equals(DataTypes.DateType);
  }
}
