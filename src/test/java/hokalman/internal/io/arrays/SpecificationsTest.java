package hokalman.internal.io.arrays;

import static org.assertj.core.api.Assertions.assertThat;

import hokalman.internal.io.records.RecordColumns;
import hokalman.internal.io.records.RecordReader;
import hokalman.internal.io.records.RecordRequest;
import hokalman.internal.io.responses.MarkovData;
import hokalman.internal.io.responses.MarkovFormat;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Markov;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.Records;
import hokalman.testing.Commands;
import hokalman.testing.Fixtures;
import hokalman.testing.TestSpark;
import hokalman.testing.Universal;
import hokalman.testing.Universal.Abscissa;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the formats allow beyond their usual files. */
class SpecificationsTest {
  private static final double[] RAMP = IntStream.range(0, 40).asDoubleStream().toArray();
  private static final Abscissa SECONDS = new Abscissa(17, "s", 0, 0.001);
  private static final RecordColumns BY_NUMBER = new RecordColumns("1", "2", null, null);

  @TempDir Path dir;

  @ParameterizedTest
  @ValueSource(strings = {"log-grown.h5", "log-preallocated.h5"})
  void chunksAreNumberedAsHdf5Does(String name) {
    Markov g =
        Fixtures.markov(
                Fixtures.resource(name),
                Fixtures.NO_OPTIONS,
                Fixtures.format("outputs,time", MarkovFormat.Response.IMPULSE))
            .markov();
    assertThat(g.blocks().toRows()).isDeepEqualTo(Matrix.of(3, 20, (i, t) -> 100 * i + t).toRows());
  }

  @ParameterizedTest
  @ValueSource(strings = {"fire.sofa", "fir-e.sofa"})
  void eachEmitterOfEachMeasurementIsAnInput(String name) {
    Markov g = Fixtures.markov(Fixtures.resource(name)).markov();
    assertThat(g.inputs()).isEqualTo(4);
    assertThat(g.blocks().toRows())
        .isDeepEqualTo(
            Matrix.of(3, 20, (r, k) -> 1000 * (k % 4 / 2) + 100 * (k % 2) + 10 * r + k / 4)
                .toRows());
  }

  @Test
  void aMatlabObjectIsNamedWithTheLineThatExportsIt() {
    Commands.refusal(() -> Fixtures.records(Fixtures.resource("iddata.mat")))
        .contains("data is a MATLAB iddata object", "u = data.InputData");
  }

  @ParameterizedTest
  @CsvSource({"1, ms, 1", "25, s, 0.001"})
  void aUniversalFunctionHasItsOwnUnit(int type, String unit, double step) {
    MarkovData data =
        Fixtures.markov(
            file(Universal.function(type, 1, 1, new Abscissa(17, unit, 0, step), false, RAMP)));
    assertThat(data.channels().dt()).isEqualTo(0.001);
    assertThat(data.markov().blocks().row(0)).containsExactly(RAMP);
  }

  @ParameterizedTest
  @CsvSource({"28, 17, s, type 28", "0, 18, Hz, over frequency"})
  void otherFunctionsAreNoResponses(int type, int abscissa, String unit, String reason) {
    String path =
        file(Universal.function(type, 1, 1, new Abscissa(abscissa, unit, 0, 1), false, RAMP));
    Commands.refusal(() -> Fixtures.markov(path)).contains(reason);
  }

  @Test
  void channelsAreAlignedByTheirStartsAndMustShareARate() {
    String first = Universal.function(1, 1, 0, SECONDS, false, RAMP);
    Records late =
        Fixtures.records(
            file(
                first
                    + Universal.function(
                        1, 2, 0, new Abscissa(17, "s", 0.005, 0.001), false, RAMP)),
            BY_NUMBER);
    assertThat(late.samples()).isEqualTo(35);
    assertThat(Fixtures.rows(late, 0)[0]).containsExactly(5, 0);

    String rates =
        file(first + Universal.function(1, 2, 0, new Abscissa(17, "s", 0, 0.002), false, RAMP));
    Commands.refusal(() -> Fixtures.records(rates, BY_NUMBER))
        .contains("every 0.001 s", "every 0.002 s");
  }

  @Test
  void parquetKeepsItsNanosecondsAndItsFoldersWhateverElseItHolds() throws IOException {
    for (String run : List.of("run=1", "run=2")) {
      Fixtures.write(
          dir.resolve(run + "/12:30.parquet"),
          Files.readAllBytes(Path.of(Fixtures.resource("record-odd.parquet"))));
    }
    Warnings warnings = new Warnings();
    Records records = parquet(new RecordColumns(null, null, "at", "run"), warnings);

    assertThat(records.lengths()).containsExactly(20, 20);
    assertThat(records.channels().dt()).isEqualTo(0.02);
    assertThat(Fixtures.rows(records, 1)[3]).containsExactly(30, 31, -3);
    assertThat(warnings.list()).isEmpty();
    Commands.refusal(() -> parquet(new RecordColumns("id", null, "at", "run"), warnings))
        .contains("column id", "cannot be read");
  }

  private Records parquet(RecordColumns columns, Warnings warnings) {
    return RecordReader.read(
        Commands.storage(),
        TestSpark::context,
        List.of(dir + "/*/*.parquet"),
        RecordRequest.of(columns, Fixtures.NO_OPTIONS),
        warnings);
  }

  private String file(String text) {
    return Fixtures.write(dir.resolve("a.uff"), text);
  }
}
