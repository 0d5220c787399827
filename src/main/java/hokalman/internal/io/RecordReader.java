package hokalman.internal.io;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import hokalman.internal.io.format.FileKind;
import hokalman.internal.model.Channels;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.Records;
import hokalman.internal.records.Segment;
import hokalman.internal.records.Segments;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/** Reads records: small ones on the driver, without Spark, and large ones on the executors. */
public final class RecordReader {
  /** Of more files than this, the headers too are read by the executors. */
  private static final int MAX_PLANNED_HERE = 64;

  private final Storage storage;
  private final List<String> files;
  private final RecordRequest request;
  private final @Nullable Double dt;
  private final Warnings warnings;
  private final List<FilePlan> plans = new ArrayList<>();

  /** A part, with its number among those of all the files. */
  @DefaultSerializer(JavaSerializer.class)
  private record Job(int number, FilePlan.Part part, Selection selection) implements Serializable {
    Pieces pieces(Storage storage, int segmentValues) {
      return new Pieces(number, selection, segmentValues, () -> part.open(storage));
    }
  }

  @DefaultSerializer(JavaSerializer.class)
  private record Planned(@Nullable FilePlan plan, @Nullable BadInput fault)
      implements Serializable {}

  private RecordReader(
      Storage storage,
      List<String> files,
      RecordRequest request,
      @Nullable Double dt,
      Warnings warnings) {
    this.storage = storage;
    this.files = files;
    this.dt = dt;
    this.warnings = warnings;
    plans.add(FilePlan.of(storage, files.get(0), request));
    this.request = request.like(plans.get(0));
  }

  /**
   * Reads files, folders and globs. Distributed segments are a persisted RDD, the caller's to free.
   */
  public static Records read(
      Storage storage,
      Supplier<JavaSparkContext> spark,
      List<String> paths,
      InputOptions options,
      RecordColumns columns,
      Warnings warnings) {
    return read(storage, spark, paths, options, columns, warnings, RecordRequest.Sizes.USUAL);
  }

  static Records read(
      Storage storage,
      Supplier<JavaSparkContext> spark,
      List<String> paths,
      InputOptions options,
      RecordColumns columns,
      Warnings warnings,
      RecordRequest.Sizes sizes) {
    List<String> files = storage.expand(paths);
    if (files.isEmpty()) {
      throw new BadInput("No records are named. Give at least one file.");
    }
    RecordRequest request =
        new RecordRequest(columns, options.variable(), sizes, List.of(), List.of());
    if (FileKind.of(storage.file(files.get(0))) == FileKind.PARQUET) {
      return ParquetRecords.read(storage, spark, paths, request, options.dt(), warnings);
    }
    RecordReader reader = new RecordReader(storage, files, request, options.dt(), warnings);
    return reader.local().orElseGet(() -> reader.distributed(spark.get()));
  }

  /** Reads on the driver, and gives up as soon as that is too much. */
  private Optional<Records> local() {
    Assembly assembly = new Assembly(warnings);
    List<Pieces.Piece> pieces = new ArrayList<>();
    long room = request.sizes().local();
    int number = 0;
    for (int i = 0; i < files.size(); i++) {
      FilePlan plan = plan(i);
      List<Pieces.Report> reports = new ArrayList<>();
      for (FilePlan.Part part : plan.parts()) {
        if (part instanceof ArrayPart && part.values() > room) {
          return Optional.empty();
        }
        Pieces items =
            new Job(number++, part, plan.selection()).pieces(storage, request.sizes().segment());
        try {
          while (room >= 0 && items.hasNext()) {
            Pieces.Item item = items.next();
            if (item instanceof Pieces.Piece piece) {
              pieces.add(piece);
              room -= (long) piece.u().columns() * plan.selection().channels().size();
            } else {
              reports.add((Pieces.Report) item);
            }
          }
        } finally {
          items.close();
        }
        if (room < 0) {
          return Optional.empty();
        }
      }
      assembly.add(plan, reports, false);
    }
    List<Segment> segments =
        pieces.stream().map(piece -> Assembly.segment(piece, assembly.places())).toList();
    return Optional.of(
        new Records(
            assembly.channels(plans.get(0).selection(), dt),
            assembly.rollouts(),
            Segments.local(segments)));
  }

  private Records distributed(JavaSparkContext spark) {
    Broadcast<Storage.Portable> portable = spark.broadcast(storage.portable());
    planTheRest(spark, portable);
    List<List<Job>> tasks = tasks(spark.defaultParallelism());
    int segmentValues = request.sizes().segment();
    JavaRDD<Pieces.Item> items =
        spark
            .parallelize(tasks, tasks.size())
            .flatMap(List::iterator)
            .flatMap(
                job -> {
                  Pieces pieces = job.pieces(portable.value().open(), segmentValues);
                  TaskContext.get()
                      .addTaskCompletionListener((TaskCompletionListener) task -> pieces.close());
                  return pieces;
                });
    boolean costly = tasks.stream().flatMap(List::stream).anyMatch(job -> !job.part().isCheap());
    try (Survey survey = new Survey(spark, items, costly)) {
      Assembly assembly = new Assembly(warnings);
      int first = 0;
      for (FilePlan plan : plans) {
        assembly.add(plan, survey.reports().subList(first, first + plan.parts().size()), false);
        first += plan.parts().size();
      }
      Selection selection = plans.get(0).selection();
      Channels channels = assembly.channels(selection, dt);
      return new Records(
          channels,
          assembly.rollouts(),
          survey.segments(assembly, selection.channels().size(), request.sizes()));
    }
  }

  private FilePlan plan(int file) {
    if (file == plans.size()) {
      plans.add(FilePlan.of(storage, files.get(file), request));
    }
    return plans.get(file);
  }

  private void planTheRest(JavaSparkContext spark, Broadcast<Storage.Portable> portable) {
    List<String> rest = new ArrayList<>(files.subList(plans.size(), files.size()));
    if (rest.size() <= MAX_PLANNED_HERE) {
      IntStream.range(0, files.size()).forEachOrdered(this::plan);
      return;
    }
    RecordRequest asked = request;
    JavaRDD<Planned> results =
        spark
            .parallelize(rest)
            .map(
                path -> {
                  try {
                    return new Planned(FilePlan.of(portable.value().open(), path, asked), null);
                  } catch (BadInput fault) {
                    return new Planned(null, fault);
                  }
                });
    for (Planned result : results.collect()) {
      if (result.fault() != null) {
        throw result.fault();
      }
      plans.add(Objects.requireNonNull(result.plan()));
    }
  }

  /** Packs small parts together, but not so far that cores stand idle. */
  private List<List<Job>> tasks(int cores) {
    long total =
        plans.stream()
            .flatMap(plan -> plan.parts().stream())
            .mapToLong(FilePlan.Part::values)
            .sum();
    long budget = Math.min(request.sizes().partition(), total / cores + 1);
    List<List<Job>> tasks = new ArrayList<>();
    long load = 0;
    int number = 0;
    for (FilePlan plan : plans) {
      for (FilePlan.Part part : plan.parts()) {
        if (tasks.isEmpty() || load + part.values() > budget) {
          tasks.add(new ArrayList<>());
          load = 0;
        }
        tasks.get(tasks.size() - 1).add(new Job(number++, part, plan.selection()));
        load += part.values();
      }
    }
    return tasks;
  }
}
