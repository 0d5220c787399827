package hokalman.internal.io.records;

import static hokalman.testing.Fixtures.STORAGE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import hokalman.internal.cli.Flags;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Channels;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.Records;
import hokalman.internal.records.Segment;
import hokalman.testing.Fixtures;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecordReaderTest {
  private static final String TABLE =
      "run,Force (N),v2,v1,level\nb,1,2,3,4\na,5,6,7,8\nb,9,10,11,12\n";

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "rollouts.npz,3",
    "rollouts.mat,3",
    "rollouts-v7.3.mat,3",
    "record-by-rows.npz,1",
    "record-fortran.npz,1",
    "record-vectors.mat,1",
    "record.h5,1"
  })
  void readsArraysInAnyArrangement(String name, int rollouts) {
    Records records = Fixtures.records(Fixtures.resource(name));

    assertThat(records.rollouts()).hasSize(rollouts);
    assertThat(records.channels().inputs()).containsExactly("u1", "u2");
    assertThat(records.channels().dt()).isEqualTo(0.02);
    for (int r = 0; r < rollouts; r++) {
      double[][] rows = Fixtures.rows(records, r);
      assertThat(rows.length).isEqualTo(20);
      for (int k = 0; k < 20; k++) {
        assertThat(rows[k])
            .containsExactly(
                new double[] {1000 * r + 10 * k, 1000 * r + 10 * k + 1, -k}, within(0.0));
      }
    }
  }

  @Test
  void truthValuesAreZeroAndOne() {
    Records records =
        Fixtures.records(
            Fixtures.resource("record-odd.h5"), new RecordColumns("valve", "whole", null, null));

    assertThat(Fixtures.rows(records, 0))
        .isDeepEqualTo(new double[][] {{1, 1}, {0, 2}, {0, 3}, {1, 4}, {1, 5}});
  }

  @Test
  void samplesThatWereNeverWrittenAreNotZeros() {
    assertThatThrownBy(
            () ->
                Fixtures.records(
                    Fixtures.resource("record-odd.h5"),
                    new RecordColumns("valve", "cut", null, null)))
        .isInstanceOf(BadInput.class)
        .hasMessageContaining("parts of cut were never written");
  }

  @Test
  void anArrayOfDatesIsNotLeftOutInSilence() {
    Warnings warnings = new Warnings();
    Records records =
        Fixtures.records(
            Fixtures.resource("record-dates.npz"),
            Fixtures.NO_OPTIONS,
            Fixtures.DEFAULT_COLUMNS,
            warnings);

    assertThat(records.channels().timed()).isFalse();
    assertThat(warnings.in(Flags.WORDING)).singleElement().asString().contains("t holds dates");
  }

  @Test
  void readsAChunkedDatasetInSlabs() {
    double[][] rows =
        Fixtures.rows(
            Fixtures.records(
                Fixtures.resource("long-chunked.h5"), new RecordColumns("1", "2", null, null)),
            0);

    assertThat(
            IntStream.range(0, 600_000)
                .filter(k -> rows[k][0] != k % 251 || rows[k][1] != (k + 1) % 251))
        .isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "force;v*;1 3 2",
        "2,5;3-4;1 4 2 3",
        "LEVEL;v{1,2},Force (N);4 3 2 1",
        "level;none;4"
      })
  void choosesColumnsByNameNumberRangeAndGlob(String inputs, String outputs, String first) {
    Records records =
        Fixtures.records(
            Fixtures.write(folder.resolve("a.csv"), TABLE),
            new RecordColumns(inputs, outputs, null, "run"));

    assertThat(Fixtures.rows(records, 0)[0])
        .containsExactly(
            Stream.of(first.split(" ", -1)).mapToDouble(Double::parseDouble).toArray());
    assertThat(records.rollouts()).extracting(Records.Rollout::length).containsExactly(2L, 1L);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "speed;5;Its columns are 1 (run), 2 (Force (N))",
        "0;5;count from 1 to 5",
        "2-4;4;one role",
        "1;5;is not a number"
      })
  void refusesAWrongChoice(String inputs, String outputs, String message) {
    String path = Fixtures.write(folder.resolve("a.csv"), TABLE);
    assertThatThrownBy(() -> Fixtures.records(path, new RecordColumns(inputs, outputs, null, null)))
        .isInstanceOf(BadInput.class)
        .hasMessageContaining(message);
  }

  @Test
  void eachFileIsARolloutWithItsChannelsMatchedByName() {
    Fixtures.write(folder.resolve("run10.csv"), "t,y,ub,ua\n5,6,5,4\n7,0,0,0\n");
    Fixtures.write(folder.resolve("run9.csv"), "t,ua,ub,y\n0,1,2,3\n2,0,0,0\n");

    Records records = Fixtures.records(folder.toString());

    assertThat(Fixtures.rows(records, 0)[0]).containsExactly(1, 2, 3);
    assertThat(Fixtures.rows(records, 1)[0]).containsExactly(4, 5, 6);
    Fixtures.write(folder.resolve("run11.csv"), "t,ua,ub,y\n0,1,2,3\n3,0,0,0\n");
    assertThatThrownBy(() -> Fixtures.records(folder.toString()))
        .hasMessageContainingAll("run11.csv", "3 s", "2 s");
  }

  @Test
  void aNanInAnArrayIsNamedByRolloutAndRow() {
    List<Segment> rollouts =
        IntStream.range(0, 2)
            .mapToObj(
                r ->
                    new Segment(
                        r,
                        0,
                        Matrix.zeros(1, 9),
                        Matrix.of(3, 9, (i, k) -> r == 1 && i == 2 && k == 6 ? Double.NaN : 1)))
            .toList();
    String path = folder.resolve("a.npz").toString();
    STORAGE.write(path, out -> RecordWriter.write(out, rollouts, Channels.numbered(1, 3)));

    assertThatThrownBy(() -> Fixtures.records(path))
        .hasMessageContaining("rollout 2, row 7, column 3 of y");
  }

  @Test
  void rolloutsComeBackWithTheirNamesAndSampleTime() {
    Channels channels = new Channels(List.of("valve", "pump"), List.of("level"), 0.25, true);
    List<Segment> rollouts =
        IntStream.range(0, 3)
            .mapToObj(
                r ->
                    new Segment(
                        r,
                        0,
                        Matrix.of(2, 5, (i, k) -> 100 * r + 10 * k + i),
                        Matrix.of(1, 5, (i, k) -> -k - r - 1)))
            .toList();
    String path = folder.resolve("records.npz").toString();
    STORAGE.write(path, out -> RecordWriter.write(out, rollouts, channels));

    Records records = Fixtures.records(path);

    assertThat(records.channels()).isEqualTo(channels);
    assertThat(records.rollouts()).extracting(Records.Rollout::length).containsExactly(5L, 5L, 5L);
    assertThat(Fixtures.rows(records, 2)[3]).containsExactly(230, 231, -6);
  }
}
