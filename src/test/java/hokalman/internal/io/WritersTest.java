package hokalman.internal.io;

import static hokalman.internal.io.Fixtures.STORAGE;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Markov;
import hokalman.internal.records.Records;
import hokalman.internal.records.Segment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WritersTest {
  @TempDir Path folder;

  @Test
  void markovParametersAreRowMajorBehindAnAlignedHeader() {
    Markov markov = new Markov(Matrix.of(3, 8, (i, j) -> 100 * (j >> 1) + 10 * i + j % 2), 2);

    byte[] bytes = Fixtures.bytes(out -> Npy.write(out, markov));

    assertThat(new String(bytes, 0, 128, ISO_8859_1)).contains("'shape': (4, 3, 2)").endsWith("\n");
    double[] first = new double[7];
    ByteBuffer.wrap(bytes, 128, 56).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer().get(first);
    assertThat(first).containsExactly(0, 1, 10, 11, 20, 21, 100);
    Markov read = Fixtures.markov(Fixtures.write(folder.resolve("g.npy"), bytes)).markov();
    assertThat(read.blocks().toRows()).isDeepEqualTo(markov.blocks().toRows());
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

  @Test
  void tablesKeepEveryDigitAndRunNoFormula() {
    double[] numbers = {0, 0.1 + 0.2, -1e-300};
    String path = folder.resolve("table.csv").toString();
    STORAGE.write(
        path,
        out -> {
          CsvTable table = new CsvTable(out, List.of("time", "=cmd|x", "a,\"b\""));
          table.row(numbers);
          table.row(0.5, -2, 3L);
          table.flush();
        });

    assertThat(new String(STORAGE.readSmall(path), UTF_8))
        .startsWith("time,'=cmd|x,\"a,\"\"b\"\"\"\n")
        .endsWith("0.5,-2,3\n");
    Records records = Fixtures.records(path, new RecordColumns("=cmd|x", "a,\"b\"", null, null));
    assertThat(records.channels())
        .isEqualTo(new Channels(List.of("=cmd|x"), List.of("a,\"b\""), 0.5, true));
    assertThat(Fixtures.rows(records, 0)[0]).containsExactly(numbers[1], numbers[2]);
  }
}
