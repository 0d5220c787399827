package hokalman.internal.io.storage;

import static hokalman.testing.Commands.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NamesTest {
  @Test
  void numbersGoByTheirValue() {
    List<String> sorted =
        List.of(
            "run",
            "run.csv",
            "run0",
            "run02",
            "run2",
            "run2a",
            "run2a9",
            "run2a10",
            "run9",
            "run10",
            "run" + "9".repeat(30),
            "run1" + "0".repeat(30),
            "runA");
    List<String> names = new ArrayList<>(sorted);
    Collections.shuffle(names, new Random(1));

    names.sort(Names.NATURAL_ORDER);

    assertThat(names).isEqualTo(sorted);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "a* (m/s²);a1 (m/s²);a1 m/s²",
        "u?;uü;u12",
        "[!a-c]1;d1;b1",
        "{u,y}[0-9];y7;v7",
        "\\\\rig\\t*;\\\\rig\\tag;rigtag",
        "a+b.*;a+b.csv;aab.csv",
        "^$|*;^$|x;x"
      })
  void onlyAGlobsOwnSignsAreSpecial(String glob, String match, String other) {
    assertThat(Names.glob(glob)).accepts(match).rejects(other);
  }

  @ParameterizedTest
  @ValueSource(strings = {"a[1", "a{1,2"})
  void bracketsMustPairUp(String glob) {
    refusal(() -> Names.glob(glob)).contains(glob, "do not pair up");
  }
}
