package hokalman.internal.io.records;

import static hokalman.testing.Commands.refusal;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import hokalman.internal.io.signals.InputOptions;
import hokalman.internal.model.Channels;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.Records;
import hokalman.testing.Fixtures;
import hokalman.testing.TestSpark;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.storage.StorageLevel;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DatasetRecordsTest {
  private static final RecordColumns COLUMNS = new RecordColumns("force", "y*", "at", "run");
  private static final int LENGTH = 300;

  private final JavaSparkContext spark = TestSpark.context();
  private final SparkSession session =
      SparkSession.builder().sparkContext(spark.sc()).getOrCreate().newSession();

  /**
   * Runs 9 and 10, in stretches over three partitions, with a time made of the sample's index k.
   */
  private Dataset<Row> table(String time) {
    return session
        .range(0, 2 * LENGTH, 1, 3)
        .selectExpr("10 - id div 300 as run", "id % 300 as k")
        .selectExpr(
            "run",
            time + " as at",
            "k as `Force (N)`",
            "run + k / 4 as `y.1`",
            "array(k) as other",
            "0 as other");
  }

  private Records read(Dataset<Row> table) {
    return DatasetRecords.read(
        table, "the table", RecordRequest.of(COLUMNS, Fixtures.NO_OPTIONS), new Warnings());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anyOrderGivesTheSameRecordsAndNothingStaysCached(boolean shuffled) {
    Set<Integer> before = Set.copyOf(spark.getPersistentRDDs().keySet());
    Dataset<Row> table = table("k / 50");
    table = shuffled ? table.repartition(2).sortWithinPartitions(functions.rand(1)) : table;

    Records records = read(table);

    assertThat(records.channels())
        .isEqualTo(new Channels(List.of("Force (N)"), List.of("y.1"), 0.02, true));
    assertThat(records.rollouts())
        .extracting(Records.Rollout::name)
        .containsExactly("the table, rollout 9", "the table, rollout 10");
    for (int r = 0; r < 2; r++) {
      int run = 9 + r;
      assertThat(Fixtures.rows(records, r))
          .isDeepEqualTo(
              IntStream.range(0, LENGTH)
                  .mapToObj(k -> new double[] {k, run + k / 4.0})
                  .toArray(double[][]::new));
    }
    assertThat(spark.getPersistentRDDs().keySet()).isEqualTo(before);
    assertThat(table.storageLevel()).isEqualTo(StorageLevel.NONE());
  }

  @Test
  void theCallersSettingsDoNotChangeTheTimes() {
    // Berlin's clocks skip an hour within these times, which have no zone.
    session.conf().set("spark.sql.session.timeZone", "Europe/Berlin");
    session.conf().set("spark.sql.datetime.java8API.enabled", "true");
    session.conf().set("spark.sql.ansi.enabled", "true");

    assertThat(
            read(table("timestamp_ntz'2026-03-29 00:00' + k * interval 1 minute")).channels().dt())
        .isEqualTo(60);
    assertThat(read(table("timestamp_millis(1767225600000 + 20 * k)")).channels().dt())
        .isEqualTo(0.02);
    refusal(() -> read(table("'noon'")))
        .contains("the table, column --time: null, or text that is no timestamp");
    assertThat(session.conf().get("spark.sql.session.timeZone")).isEqualTo("Europe/Berlin");
  }

  @Test
  void faultsAreNamedWithTheirPlace() {
    Dataset<Row> table = table("k / 50");

    refusal(() -> read(table.where("at != 2")))
        .contains("the table, rollout 9, after 1.98 s: the time has a gap");
    refusal(() -> read(table.withColumn("y.1", functions.expr("nullif(at, 2)"))))
        .contains("the table, at 2.0 s, column y.1: null");
    refusal(() -> read(table.limit(0))).contains("the table has no samples");
    refusal(
            () ->
                DatasetRecords.read(
                    table,
                    "it",
                    RecordRequest.of(
                        new RecordColumns("force", "y*", null, null),
                        new InputOptions(null, 0.1, null)),
                    new Warnings()))
        .contains("no fixed order. Give --time");
    assertThatThrownBy(() -> read(table.drop("run"))).isInstanceOf(NoSuchColumn.class);
  }
}
