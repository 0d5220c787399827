package hokalman.internal.io.text;

import static hokalman.testing.Fixtures.STORAGE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import hokalman.internal.io.records.RecordColumns;
import hokalman.internal.model.Channels;
import hokalman.internal.records.Records;
import hokalman.testing.Fixtures;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CsvTableTest {
  @TempDir Path folder;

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
