package hokalman.internal.io.storage;

import static hokalman.testing.Fixtures.STORAGE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import hokalman.internal.io.responses.MarkovData;
import hokalman.internal.io.responses.MarkovReader;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Warnings;
import hokalman.testing.Fixtures;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StorageTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"", "file://", "faulty:"})
  void expandsFoldersAndGlobsInNaturalOrder(String scheme) {
    for (String name :
        List.of("a/run10.csv", "a/run2.csv", "a/_SUCCESS", "a/.hidden", "b/run1.txt")) {
      Fixtures.write(folder.resolve(name), "1");
    }
    Storage storage = FaultyFileSystem.storage();
    String root = scheme + folder;

    assertThat(storage.expand(List.of(root + "/a")))
        .containsExactly(root + "/a/run2.csv", root + "/a/run10.csv");
    assertThat(storage.expand(List.of(root + "/{b,a}/run[0-9].*", root + "/b/")))
        .containsExactly(root + "/a/run2.csv", root + "/b/run1.txt");
    assertThatThrownBy(() -> storage.expand(List.of(root + "/*/*.npy")))
        .isInstanceOf(BadInput.class)
        .hasMessageContaining("No file matches");
  }

  @Test
  void aLocalNameMayHaveBlanksColonsAndBrackets() {
    String path = Fixtures.write(folder.resolve("test [2] 12:30 100%/a{1}.csv"), "text");

    assertThat(STORAGE.expand(List.of(path))).containsExactly(path);
    assertThat(STORAGE.expand(List.of(folder + "/test [2] 12:30 100%/*.csv")))
        .containsExactly(path);
    assertThat(STORAGE.readSmall(path)).asString(UTF_8).isEqualTo("text");
  }

  @Test
  void aFailedWriteKeepsTheOldFileAndLeavesNoOther() {
    String path = Fixtures.write(folder.resolve("a.csv"), "old");
    Storage.Content failing =
        out -> {
          out.write(new byte[1 << 17]);
          throw new IOException("No space left on device");
        };

    assertThatThrownBy(() -> STORAGE.write(path, failing))
        .isInstanceOf(UncheckedIOException.class)
        .hasMessageContainingAll(path, "No space");

    assertThat(folder.toFile().list()).containsExactly("a.csv");
    assertThat(Path.of(path)).hasContent("old");
  }

  @ParameterizedTest
  @ValueSource(strings = {"g-uint16.npz", "g-v7.mat", "g-chunked.h5", "g-v7.3.mat", "g-half.npy"})
  void readsBinaryFormatsThroughHadoop(String name) {
    String path = "faulty:" + Path.of(Fixtures.resource(name)).toAbsolutePath();

    MarkovData data =
        MarkovReader.read(
            FaultyFileSystem.storage(),
            List.of(path),
            Fixtures.NO_OPTIONS,
            Fixtures.IMPULSE,
            new Warnings());

    assertThat(data.markov().get(4, 2, 1)).isEqualTo(421);
  }

  @Test
  void datesExpandAndGlobsStay() {
    assertThat(
            PathTemplate.expand(
                "in/{date-1}/{a,b}/{word}/{date}/{date-31}/{timestamp}",
                LocalDate.of(2024, 3, 1),
                Instant.parse("2026-01-02T03:04:05.6Z")))
        .isEqualTo("in/2024-02-29/{a,b}/{word}/2024-03-01/2024-01-30/20260102T030405Z");
  }

  @Test
  void filesThatAreStillArrivingAreNoRecords() {
    for (String name :
        List.of("a.csv", "b.csv._COPYING_", "old_$folder$", "c.csv.part", "~$a.csv")) {
      Fixtures.write(folder.resolve(name), "1");
    }
    assertThat(STORAGE.expand(List.of(folder.toString(), folder + "/*")))
        .containsExactly(folder + "/a.csv");
    assertThat(STORAGE.expand(List.of(folder + "/*.part"))).containsExactly(folder + "/c.csv.part");
  }

  @Test
  void aFileBesideTheFoldersOfAGlobIsPassedOver() {
    Fixtures.write(folder.resolve("monday/run.csv"), "1");
    Fixtures.write(folder.resolve("notes.txt"), "1");
    Storage storage = FaultyFileSystem.storage();
    assertThat(storage.expand(List.of("faulty:" + folder + "/*/run.csv")))
        .containsExactly("faulty:" + folder + "/monday/run.csv");
    assertThat(storage.exists("faulty:" + folder + "/notes.txt/run.csv")).isFalse();
  }

  @Test
  void aPipeIsNotCalledEmpty() throws Exception {
    String pipe = folder.resolve("pipe").toString();
    assertThat(new ProcessBuilder("mkfifo", pipe).start().waitFor()).isZero();
    assertThatThrownBy(() -> STORAGE.file(pipe)).hasMessageContaining("is a pipe");
  }
}
