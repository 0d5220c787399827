package hokalman.internal.fleet;

import hokalman.internal.gate.Drift;
import hokalman.internal.io.storage.Names;
import hokalman.internal.io.storage.Storage;
import hokalman.internal.problem.Phrase;
import hokalman.internal.spark.Lazily;
import hokalman.internal.spark.Rdds;
import hokalman.internal.spark.Resources;
import hokalman.internal.spark.Shared;
import hokalman.internal.spark.SparkScope;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Collectors;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/**
 * The tracks of many stored runs, joined for each asset. Tasks read the runs' tables, and each
 * asset's rows are shuffled to one task, which writes them. The driver gets only what is plotted
 * and stored.
 *
 * @param parts by their assets' names
 */
public record Trend(List<String> runs, List<String> covariates, List<Part> parts) {
  /** The bytes of the runs' tables that a task is sent, unless one asset has more. */
  private static final long BYTES_PER_TASK = 16 << 20;

  /**
   * One asset's share.
   *
   * @param table the path of its rows
   * @param tracks null if it has too few members to be a baseline
   */
  public record Part(
      String table,
      @Nullable AssetBaseline tracks,
      TrackTable.Shapes shapes,
      AssetSummary summary,
      List<Change> drifts)
      implements Serializable {}

  /**
   * A significant relative change of a frequency over the runs, which the covariates do not
   * explain.
   */
  public record Change(
      String asset, int track, double frequency, double shift, double error, String sentence)
      implements Serializable {}

  /**
   * A {@link NightTrack} as bytes. To size its buffers, a wide shuffle walks through every object
   * again and again, which took four times as long as reading the table.
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Packed(String asset, byte[] bytes) implements Serializable {
    static Packed of(NightTrack track) {
      return new Packed(track.asset(), SerializationUtils.serialize(track));
    }

    /** Spark's Commons Lang could not load this jar's classes, so the stream is opened here. */
    NightTrack open() {
      try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(bytes))) {
        return (NightTrack) in.readObject();
      } catch (IOException | ClassNotFoundException impossible) {
        throw new IllegalStateException(impossible);
      }
    }
  }

  private record Work(
      Storage.Portable storage,
      List<String> runs,
      List<String> covariates,
      String scratch,
      double level)
      implements Serializable {}

  /**
   * {@code latest} is the last of the runs. Tasks write their parts of the table into {@code
   * scratch}.
   */
  public static Trend of(
      JavaSparkContext spark,
      Storage storage,
      List<String> runs,
      FleetBaseline latest,
      String scratch) {
    long bytes =
        runs.stream()
            .mapToLong(run -> storage.file(Storage.child(run, TrackTable.FILE)).size())
            .sum();
    int tasks = (int) Math.max(Resources.of(spark).cores(), bytes / BYTES_PER_TASK);
    try (SparkScope scope = new SparkScope(spark)) {
      scope.announce("Joining the tracks of " + Phrase.count(runs.size(), "run"));
      Shared<Work> work =
          scope.broadcast(
              new Work(
                  storage.portable(),
                  runs,
                  latest.covariates(),
                  scratch,
                  Drift.FALSE_ALARMS / latest.assets().size()));
      JavaRDD<Packed> read =
          Rdds.mapPartitions(
              scope.parts(runs.size()),
              (run, unused) ->
                  Lazily.map(
                      NightTrack.read(
                          work.value().storage.open(),
                          run,
                          work.value().runs.get(run),
                          work.value().covariates),
                      Packed::of));
      JavaRDD<Part> parts =
          Rdds.mapPartitions(
              scope.shuffle(read, each -> Math.floorMod(each.asset().hashCode(), tasks), tasks),
              (task, arrived) ->
                  Lazily.map(
                      Lazily.all(arrived).stream()
                          .collect(Collectors.groupingBy(Packed::asset))
                          .values()
                          .iterator(),
                      own ->
                          AssetTrend.of(
                                  own.stream().map(Packed::open).toList(), work.value().covariates)
                              .finish(
                                  work.value().storage.open(),
                                  Storage.child(work.value().scratch, UUID.randomUUID().toString()),
                                  work.value().level)));
      return new Trend(
          runs,
          latest.covariates(),
          BatchedCollect.collect(scope, parts).stream()
              .sorted(Comparator.comparing(part -> part.summary.name(), Names.NATURAL_ORDER))
              .toList());
    }
  }

  /** Joins the parts' tables under one header. */
  public void writeTable(Storage storage, OutputStream out) throws IOException {
    ByteArrayOutputStream header = new ByteArrayOutputStream();
    TrackTable.begin(header, covariates).flush();
    header.writeTo(out);
    for (Part part : parts) {
      try (InputStream in = storage.file(part.table).stream(header.size())) {
        in.transferTo(out);
      }
    }
  }

  public List<Change> drifts() {
    return parts.stream().flatMap(part -> part.drifts.stream()).toList();
  }

  /** The assets that drifted most come first. */
  public List<AssetSummary> summaries() {
    return parts.stream()
        .sorted(
            Comparator.comparingDouble(
                part ->
                    -part.drifts.stream()
                        .mapToDouble(drift -> Math.abs(drift.shift))
                        .max()
                        .orElse(0)))
        .map(Part::summary)
        .sorted(AssetSummary.URGENCY)
        .toList();
  }

  /**
   * As a baseline. Each asset's model, for its gains and dead times, is that of another baseline.
   */
  public List<Asset> assets(Map<String, Asset> models) {
    return parts.stream()
        .map(
            part ->
                new Asset(
                    part.summary.name(),
                    Optional.ofNullable(models.get(part.summary.name()))
                        .map(Asset::model)
                        .orElse(null),
                    part.tracks))
        .toList();
  }
}
