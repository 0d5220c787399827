package hokalman.internal.io.records;

import hokalman.internal.io.arrays.FileKind;
import hokalman.internal.io.records.FilePlan.Stretch;
import hokalman.internal.io.storage.Storage;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.Records;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/** Reads records: small ones on the driver, without Spark, and large ones on the executors. */
public final class RecordReader {
  /** Of more files than this, the headers too are read by the executors. */
  private static final int MAX_PLANNED_HERE = 64;

  /**
   * More files than this are read by the executors, however small, since each costs its opening.
   */
  private static final int MAX_READ_HERE = 500;

  private final Storage storage;
  private final List<String> files;
  private final RecordRequest request;
  private final Warnings warnings;
  private final List<FilePlan> plans = new ArrayList<>();

  private RecordReader(
      Storage storage, List<String> files, RecordRequest request, Warnings warnings) {
    this.storage = storage;
    this.files = files;
    this.warnings = warnings;
    plans.add(FilePlan.of(storage, files.get(0), request));
    this.request = request.like(plans.get(0).choice());
  }

  /**
   * Reads files, folders and globs. Distributed segments are a persisted RDD, the caller's to free.
   */
  public static Records read(
      Storage storage,
      Supplier<JavaSparkContext> spark,
      List<String> paths,
      RecordRequest request,
      Warnings warnings) {
    List<String> files = storage.expand(paths);
    if (files.isEmpty()) {
      throw new BadInput("No records are named. Give at least one file.");
    }
    if (FileKind.of(storage.file(files.get(0))) == FileKind.PARQUET) {
      return ParquetRecords.read(storage, spark, paths, files, request, warnings);
    }
    RecordReader reader = new RecordReader(storage, files, request, warnings);
    long each = reader.plan(0).stretches(0).stream().mapToLong(Stretch::values).sum();
    if (files.size() > MAX_READ_HERE && each < request.sizes().partition() / 8) {
      return reader.fileByFile(spark.get(), each);
    }
    return reader.local().orElseGet(() -> reader.distributed(spark.get()));
  }

  /** Reads on the driver, and gives up as soon as that is too much. */
  private Optional<Records> local() {
    Assembly assembly = new Assembly(request, warnings);
    List<Slice> slices = new ArrayList<>();
    long room = request.sizes().local();
    for (int file = 0; file < files.size(); file++) {
      FilePlan plan = plan(file);
      List<Cutter.Item> items = new ArrayList<>();
      for (Stretch stretch : plan.stretches(file)) {
        if (plan.division().counted() && stretch.values() > room) {
          return Optional.empty();
        }
        try (Cutter cutter = stretch.cutter(storage, request.sizes().segment())) {
          for (Cutter.Item item : (Iterable<Cutter.Item>) cutter.items()::iterator) {
            items.add(item);
            if (item instanceof Slice slice) {
              slices.add(slice);
              room -= (long) slice.length() * request.width();
            }
            if (room < 0) {
              return Optional.empty();
            }
          }
        }
      }
      assembly.addFile(plan.cover(), Tally.of(items.iterator()));
    }
    return Optional.of(Survey.local(assembly, slices));
  }

  private Records distributed(JavaSparkContext spark) {
    Broadcast<Storage.Portable> portable = spark.broadcast(storage.portable());
    planInTasks(spark, portable);
    List<List<Stretch>> byFile =
        IntStream.range(0, files.size()).mapToObj(file -> plan(file).stretches(file)).toList();
    List<List<Stretch>> tasks =
        pack(byFile.stream().flatMap(List::stream).toList(), spark.defaultParallelism());
    int segmentValues = request.sizes().segment();
    JavaRDD<Cutter.Item> items =
        spark
            .parallelize(tasks, tasks.size())
            .flatMap(List::iterator)
            .flatMap(
                stretch ->
                    items(stretch.cutter(portable.value().open(), segmentValues)).iterator());
    boolean costly = !plans.stream().allMatch(plan -> plan.division().cheap());
    Assembly assembly = new Assembly(request, warnings);
    return Survey.read(
        items,
        costly,
        assembly,
        tallies -> {
          Iterator<Tally> rest = tallies.iterator();
          for (int file = 0; file < files.size(); file++) {
            assembly.addFile(
                plan(file).cover(), byFile.get(file).stream().map(s -> rest.next()).toList());
          }
        });
  }

  /** Each task opens and reads some whole files, of about {@code each} numbers. */
  private Records fileByFile(JavaSparkContext spark, long each) {
    Broadcast<Storage.Portable> portable = spark.broadcast(storage.portable());
    RecordRequest asked = request;
    long tasks =
        Math.max(spark.defaultParallelism(), each * files.size() / request.sizes().partition() + 1);
    JavaRDD<Cutter.Item> items =
        spark
            .parallelize(files, (int) tasks)
            .flatMap(path -> whole(portable.value().open(), path, asked));
    Assembly assembly = new Assembly(request, warnings);
    return Survey.read(
        items,
        true,
        assembly,
        tallies ->
            tallies.forEach(
                tally -> {
                  FilePlan.Cover cover = tally.end().cover();
                  if (cover == null) {
                    throw Objects.requireNonNull(tally.end().fault());
                  }
                  assembly.addFile(cover, List.of(tally));
                }));
  }

  private static Iterator<Cutter.Item> whole(Storage storage, String path, RecordRequest request) {
    FilePlan plan;
    try {
      plan = FilePlan.of(storage, path, request);
    } catch (BadInput fault) {
      return List.<Cutter.Item>of(Cutter.Ending.at(fault)).iterator();
    }
    Stretch all = new Stretch(path, plan, 0, plan.division().size());
    Cutter cutter = all.cutter(storage, request.sizes().segment());
    return items(cutter)
        .map(item -> item instanceof Cutter.Ending end ? end.under(plan.cover()) : item)
        .iterator();
  }

  private static Stream<Cutter.Item> items(Cutter cutter) {
    TaskContext.get().addTaskCompletionListener((TaskCompletionListener) task -> cutter.close());
    return cutter.items();
  }

  private FilePlan plan(int file) {
    if (file == plans.size()) {
      plans.add(FilePlan.of(storage, files.get(file), request));
    }
    return plans.get(file);
  }

  /** Plans up to the first faulty file, whose fault the driver then meets for itself. */
  private void planInTasks(JavaSparkContext spark, Broadcast<Storage.Portable> portable) {
    List<String> rest = new ArrayList<>(files.subList(plans.size(), files.size()));
    RecordRequest asked = request;
    Function<String, @Nullable FilePlan> planner =
        path -> {
          try {
            return FilePlan.of(portable.value().open(), path, asked);
          } catch (BadInput fault) {
            return null;
          }
        };
    if (rest.size() > MAX_PLANNED_HERE) {
      List<FilePlan> planned = spark.parallelize(rest).map(planner).collect();
      planned.stream().takeWhile(Objects::nonNull).forEach(plans::add);
    }
  }

  /** Packs small stretches together, but not so far that cores stand idle. */
  private List<List<Stretch>> pack(List<Stretch> stretches, int cores) {
    long total = stretches.stream().mapToLong(Stretch::values).sum();
    long budget = Math.min(request.sizes().partition(), total / cores + 1);
    List<List<Stretch>> tasks = new ArrayList<>();
    long load = 0;
    for (Stretch stretch : stretches) {
      if (tasks.isEmpty() || load + stretch.values() > budget) {
        tasks.add(new ArrayList<>());
        load = 0;
      }
      tasks.get(tasks.size() - 1).add(stretch);
      load += stretch.values();
    }
    return tasks;
  }
}
