package hokalman.internal.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import hokalman.internal.io.format.FileKind;
import hokalman.internal.io.format.InputFile;
import hokalman.internal.io.text.TimeUnits;
import hokalman.internal.model.Channels;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.Records;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * Parquet files as one table, grouped by rollout and sorted by time. Part files usually hold sorted
 * stretches that only need putting in order, so that is tried first, and the rows are shuffled only
 * if it fails.
 */
final class ParquetRecords {
  private static final String TIME = "time";
  private static final String ROLLOUT = "rollout";
  private static final String ROW = "row";
  private static final String FILE = "file";
  private static final String UNSORTED = "unsorted";

  private final JavaSparkContext spark;
  private final String name;
  private final RecordRequest request;
  private final List<String> remarks = new ArrayList<>();
  private final Dataset<Row> table;
  private final Selection selection;

  private ParquetRecords(
      JavaSparkContext spark, String name, Dataset<Row> table, RecordRequest request) {
    this.spark = spark;
    this.name = name;
    this.table = table;
    this.request = request;
    List<Column> columns =
        Arrays.stream(table.schema().fields())
            .map(field -> new Column(field.name(), List.of(), isTimestamp(field.dataType()), true))
            .toList();
    this.selection = Selection.of(name, columns, request, remarks);
  }

  static Records read(
      Storage storage,
      Supplier<JavaSparkContext> context,
      List<String> paths,
      RecordRequest request,
      @Nullable Double dt,
      Warnings warnings) {
    String name = Names.list(paths);
    if (request.columns().time() == null || request.columns().time().equals(Selection.NONE)) {
      throw new BadInput(
          "%s is Parquet, whose rows come in no fixed order. Give --time, with the column to sort"
              + " them by, and --rollout if it holds several runs.",
          name);
    }
    JavaSparkContext spark = context.get();
    try {
      return new ParquetRecords(spark, name, open(storage, spark, paths), request)
          .records(dt, warnings);
    } catch (BadInput | UncheckedIOException e) {
      throw e;
    } catch (Exception e) {
      // Spark's exceptions are checked ones that Scala does not declare.
      for (String path : storage.expand(paths)) {
        requireWhole(storage.file(path));
      }
      if (e instanceof org.apache.spark.sql.AnalysisException
          || String.valueOf(e.getMessage()).contains("FAILED_READ_FILE")) {
        throw new BadInput(
            "%s cannot be read as one Parquet table: %s Check that its files are whole and have the"
                + " same columns.",
            name, String.valueOf(e.getMessage()).lines().findFirst().orElse(""));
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

  private static Dataset<Row> open(Storage storage, JavaSparkContext spark, List<String> paths) {
    // A session of its own, so that these settings do not reach the caller's.
    SparkSession session =
        SparkSession.builder().sparkContext(spark.sc()).getOrCreate().newSession();
    session.conf().set("spark.sql.files.maxPartitionBytes", "48m");
    session.conf().set("spark.sql.legacy.parquet.nanosAsLong", "true");
    session.conf().set("spark.sql.caseSensitive", "true");
    session.conf().set("spark.sql.adaptive.enabled", "false");
    session.conf().set("spark.sql.session.timeZone", "UTC");
    session.conf().set("spark.sql.ansi.enabled", "false");
    // Given a folder, Spark also finds the columns that its sub-folders' names hold.
    boolean folder = paths.size() == 1 && storage.isFolder(paths.get(0));
    return session
        .read()
        .parquet(
            (folder ? paths : storage.expand(paths))
                .stream()
                    .map(path -> storage.canonical(path).replaceAll("[\\\\*?\\[\\]{}]", "\\\\$0"))
                    .toArray(String[]::new));
  }

  private Records records(@Nullable Double dt, Warnings warnings) {
    Dataset<Row> rows = chosenColumns();
    try (Survey survey = survey(rows, true)) {
      if (isInOrder(survey.reports())) {
        return assemble(survey, dt, warnings);
      }
    }
    int partitions =
        (int) (table.count() * selection.channels().size() / request.sizes().partition()) + 1;
    Dataset<Row> sorted =
        rows.repartitionByRange(partitions, rows.col(ROLLOUT), rows.col(TIME))
            .sortWithinPartitions(ROLLOUT, TIME);
    try (Survey survey = survey(sorted, false)) {
      return assemble(survey, dt, warnings);
    }
  }

  private Records assemble(Survey survey, @Nullable Double dt, Warnings warnings) {
    Assembly assembly = new Assembly(warnings);
    assembly.add(
        new FilePlan(name, selection, Double.NaN, List.of(), remarks), survey.reports(), true);
    Channels channels = assembly.channels(selection, dt);
    StructField time = field(selection.time());
    // Parquet has no type for durations, so pandas and Arrow store theirs as bare counts.
    if (dt == null
        && channels.dt() >= 10
        && time.dataType().equals(DataTypes.LongType)
        && TimeUnits.seconds(time.name()).isEmpty()) {
      warnings.add(
          Concern.READING,
          "%s: the whole numbers in column %s give a sample time of %s s. If they count a smaller"
              + " unit, as a pandas timedelta does, give --dt.",
          name,
          time.name(),
          Clock.brief(channels.dt()));
    }
    return new Records(
        channels,
        assembly.rollouts(),
        survey.segments(assembly, selection.channels().size(), request.sizes()));
  }

  /** The channels as doubles, then the time in seconds, the rollout, the row and the file. */
  private Dataset<Row> chosenColumns() {
    List<org.apache.spark.sql.Column> chosen = new ArrayList<>();
    for (int column : selection.channels()) {
      DataType type = field(column).dataType();
      if (!(type instanceof NumericType) && !type.equals(DataTypes.BooleanType)) {
        throw new BadInput(
            "%s: column %s holds %s, not numbers. Leave it out, or convert it.",
            name, field(column).name(), type.simpleString());
      }
      chosen.add(column(column).cast(DataTypes.DoubleType).as("channel" + chosen.size()));
    }
    chosen.add(seconds().as(TIME));
    chosen.add(
        (selection.rollout() < 0 ? functions.lit("") : column(selection.rollout()))
            .cast(DataTypes.StringType)
            .as(ROLLOUT));
    chosen.add(functions.col("_metadata.row_index").as(ROW));
    chosen.add(functions.col("_metadata.file_name").as(FILE));
    return table.select(chosen.toArray(org.apache.spark.sql.Column[]::new));
  }

  /** Times since 1970 are counted from one of them, before a double rounds them. */
  private org.apache.spark.sql.Column seconds() {
    StructField field = field(selection.time());
    org.apache.spark.sql.Column time = column(selection.time());
    boolean stamped =
        isTimestamp(field.dataType()) || field.dataType().equals(DataTypes.StringType);
    if (stamped) {
      time = functions.unix_micros(time.cast(DataTypes.TimestampType));
    } else if (!(field.dataType() instanceof NumericType)) {
      throw new BadInput(
          "%s: column %s holds %s, not times. Give another --time.",
          name, field.name(), field.dataType().simpleString());
    }
    List<Row> some = table.select(time.cast(DataTypes.DoubleType)).na().drop().takeAsList(1);
    double first = some.isEmpty() ? 0 : some.get(0).getDouble(0);
    double unit =
        stamped
            ? 1e-6
            : new Column(field.name(), List.of(), false, true).secondsPerUnit(name, first, remarks);
    return (first > 1e11 ? time.minus((long) first) : time)
        .cast(DataTypes.DoubleType)
        .multiply(unit);
  }

  private Survey survey(Dataset<Row> rows, boolean asStored) {
    Selection chosen = selection;
    String source = name;
    int segmentValues = request.sizes().segment();
    JavaRDD<Pieces.Item> items =
        rows.queryExecution()
            .toRdd()
            .toJavaRDD()
            .mapPartitionsWithIndex(
                (part, cursor) ->
                    new Pieces(
                        part,
                        chosen,
                        segmentValues,
                        () -> new Cursor(source, chosen, cursor, asStored)),
                false);
    return new Survey(spark, items, true);
  }

  /** Whether each rollout's pieces rise in time and do not overlap. A fault will be met again. */
  private static boolean isInOrder(List<Pieces.Report> reports) {
    if (reports.stream().anyMatch(report -> report.fault() != null)) {
      return true;
    }
    Map<String, List<Clock>> clocks = new HashMap<>();
    for (Pieces.Report report : reports) {
      if (report.remarks().contains(UNSORTED)) {
        return false;
      }
      for (Pieces.Span span : report.spans()) {
        clocks
            .computeIfAbsent(span.rollout(), key -> new ArrayList<>())
            .add(Objects.requireNonNull(span.clock()));
      }
    }
    return clocks.values().stream()
        .flatMap(
            list ->
                list.stream()
                    .sorted(Comparator.comparingDouble(Clock::first))
                    .reduce(Clock::then)
                    .stream())
        .allMatch(clock -> clock.shortest().size() >= 0);
  }

  private StructField field(int column) {
    return table.schema().fields()[column];
  }

  private org.apache.spark.sql.Column column(int column) {
    return table.col("`" + field(column).name().replace("`", "``") + "`");
  }

  private static boolean isTimestamp(DataType type) {
    return type.typeName().startsWith("timestamp") || type.equals(DataTypes.DateType);
  }

  /** Reads Spark's own rows, which spares boxing every number. */
  private static final class Cursor implements Rows {
    private final String table;
    private final List<String> names;
    private final int width;
    private final Iterator<InternalRow> rows;
    private final boolean asStored;
    private UTF8String label = UTF8String.EMPTY_UTF8;
    private String rollout = "";
    private double time = Double.NEGATIVE_INFINITY;
    private long index = -1;
    private boolean afresh;
    private boolean unsorted;

    Cursor(String table, Selection selection, Iterator<InternalRow> rows, boolean asStored) {
      this.table = table;
      this.names =
          Stream.of(selection.inputs(), selection.outputs(), List.of("--time", "--rollout"))
              .flatMap(List::stream)
              .toList();
      this.width = selection.channels().size();
      this.rows = rows;
      this.asStored = asStored;
    }

    @Override
    public boolean next(double[] channels) {
      if (!rows.hasNext()) {
        return false;
      }
      InternalRow row = rows.next();
      for (int i = 0; i < width; i++) {
        channels[i] = number(row, i);
      }
      if (row.isNullAt(width + 1)) {
        throw fault(row, width + 1, "null");
      }
      boolean sameRollout = row.getUTF8String(width + 1).equals(label);
      if (!sameRollout) {
        label = row.getUTF8String(width + 1).copy();
        rollout = label.toString();
      }
      double before = time;
      time = number(row, width);
      afresh = asStored && row.getLong(width + 2) != index + 1;
      index = row.getLong(width + 2);
      // There is no use in reading on: the table will be sorted and read again.
      unsorted = asStored && sameRollout && !afresh && time < before;
      return !unsorted;
    }

    private double number(InternalRow row, int column) {
      if (row.isNullAt(column) || !Double.isFinite(row.getDouble(column))) {
        String absent = column == width ? "null, or text that is no timestamp," : "null";
        throw fault(
            row, column, row.isNullAt(column) ? absent : String.valueOf(row.getDouble(column)));
      }
      return row.getDouble(column);
    }

    private BadInput fault(InternalRow row, int column, String value) {
      return new BadInput(
          "%s, file %s, row %d, column %s: %s is not a usable value. Fill it in, or cut the record"
              + " in two there.",
          table,
          row.getUTF8String(width + 3),
          row.getLong(width + 2) + 1,
          names.get(column),
          value);
    }

    @Override
    public String rollout() {
      return rollout;
    }

    @Override
    public double time() {
      return time;
    }

    @Override
    public long row() {
      return 0;
    }

    @Override
    public boolean startsAfresh() {
      return afresh;
    }

    @Override
    public List<String> remarks() {
      return unsorted ? List.of(UNSORTED) : List.of();
    }

    @Override
    public void close() {}
  }
}
