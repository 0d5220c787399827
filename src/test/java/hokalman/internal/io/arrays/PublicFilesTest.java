package hokalman.internal.io.arrays;

import static hokalman.testing.Fixtures.NO_OPTIONS;
import static hokalman.testing.Fixtures.STORAGE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import hokalman.internal.cli.Flags;
import hokalman.internal.io.records.RecordColumns;
import hokalman.internal.io.responses.MarkovData;
import hokalman.internal.io.responses.MarkovFormat;
import hokalman.internal.io.responses.MarkovReader;
import hokalman.internal.io.signals.InputOptions;
import hokalman.internal.io.storage.InputFile;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Markov;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.Records;
import hokalman.testing.Fixtures;
import hokalman.testing.PublicData;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;

/** Files that MATLAB, NumPy, analysers and recorders wrote. The figures are from SciPy and h5py. */
class PublicFilesTest {
  private static String path(String name) {
    return PublicData.file(name).toString();
  }

  /** The sum of the entries, each times its place from 1 with the last index running fastest. */
  private static double fingerprint(Variable array) {
    double[] values = array.load();
    int parts = array.complex() ? 2 : 1;
    double sum = 0;
    for (int place = 0; place < array.count(); place++) {
      long at = 0;
      for (int axis = array.rank() - 1, rest = place; axis >= 0; rest /= array.length(axis--)) {
        at += rest % array.length(axis) * array.stride(axis);
      }
      sum +=
          (place + 1)
              * (values[(int) at * parts] + (parts - 1) * 2 * values[(int) at * parts + parts - 1]);
    }
    return sum;
  }

  @ParameterizedTest
  @CsvFileSource(resources = "/io/public-arrays.csv", numLinesToSkip = 1)
  void everyArrayHasItsShapeAndValues(
      String name, String variable, String shape, double fingerprint) {
    InputFile file = STORAGE.file(path(name));
    try (ArrayFile arrays = FileKind.of(file).open(file)) {
      Variable array = arrays.find(variable).orElseThrow();

      assertThat(array.shape().stream().map(String::valueOf).collect(Collectors.joining("x")))
          .isEqualTo(shape);
      assertThat(fingerprint(array)).isCloseTo(fingerprint, within(1e-9 * Math.abs(fingerprint)));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "formats/Sample_UFF58b_bin.uff,79292,1.52588e-5,-0.004314688965678215",
    "formats/time-history-not-all-columns-filled.uff,13,5e-5,-5.84096",
    "formats/dataset58_time.unv,4096,4.88281e-4,-0.139475"
  })
  void universalFilesEndAtTheirStatedCount(String name, int count, double dt, double last) {
    MarkovData data = Fixtures.markov(path(name));

    assertThat(data.markov().horizon()).isEqualTo(count);
    assertThat(data.channels().dt()).isEqualTo(dt);
    assertThat(data.markov().get(count - 1, 0, 0)).isEqualTo(last);
  }

  @Test
  void sofaDirectionsAndWavFilesAreInputs() {
    MarkovData head = Fixtures.markov(path("impulse/MIT_KEMAR_normal_pinna.sofa"));
    MarkovData room =
        MarkovReader.read(
            STORAGE,
            List.of(path("impulse/rir_source_1.wav"), path("impulse/rir_source_2.wav")),
            NO_OPTIONS,
            Fixtures.IMPULSE,
            new Warnings());

    assertThat(head.channels()).isEqualTo(Channels.numbered(710, 2).withSampleTime(1.0 / 44100));
    assertThat(head.markov().get(40, 1, 700)).isEqualTo(0.1002197265625);
    assertThat(room.channels()).isEqualTo(Channels.numbered(2, 32).withSampleTime(1.0 / 48000));
    assertThat(room.markov().get(2000, 30, 1)).isEqualTo(-2 / 32768.0);
  }

  @Test
  void theHammerTestIsARecordAndAFrequencyResponse() {
    String path = path("impulse/case1.mat");
    Records record =
        Fixtures.records(
            path, new RecordColumns("Time_chan_1", "Time_chan_2", "Time_domain", null));
    MarkovData response =
        Fixtures.markov(
            path,
            new InputOptions(null, null, "Hf_chan_2"),
            Fixtures.format(null, MarkovFormat.Response.FREQUENCY));

    assertThat(record.samples()).isEqualTo(4096);
    assertThat(record.channels().dt()).isEqualTo(1.0 / 1280);
    assertThat(response.channels().dt()).isEqualTo(0.001);
    assertThat(response.markov().get(7, 0, 0)).isCloseTo(-2.8363858132030417, within(1e-10));
  }

  @Test
  void aUniversalFrequencyResponseHasItsGrid() {
    MarkovData data =
        Fixtures.markov(
            path("impulse/dataset58_FRF.unv"),
            NO_OPTIONS,
            Fixtures.format(null, MarkovFormat.Response.FREQUENCY));
    // Its lines end at 799.5 Hz, far from real, so they need room above.
    assertThat(data.channels().dt()).isEqualTo(1 / (4 * 799.5));
  }

  @Test
  void aTableOfStepResponsesHasAnIndexColumn() {
    Markov markov =
        Fixtures.markov(
                path("impulse/distill2.dat"),
                NO_OPTIONS,
                Fixtures.format("time,inputs=3,outputs", MarkovFormat.Response.STEP))
            .markov();

    assertThat(List.of(markov.horizon(), markov.outputs(), markov.inputs()))
        .containsExactly(251, 2, 3);
    assertThat(markov.get(1, 0, 2)).isEqualTo(1.1186733e+05 - 1.1997313e+05);
  }

  @Test
  void theSteelFrameHasItsColumnsInOrder() {
    Records records =
        Fixtures.records(
            path("records/flexible_structure_dat.mat"),
            new RecordColumns("1-2", "3-30", null, null));
    double[] row = Fixtures.rows(records, 0)[5000];

    assertThat(records.channels()).isEqualTo(Channels.numbered(2, 28));
    assertThat(new double[] {row[1], row[2], row[29]})
        .containsExactly(-0.95883, -1.83368, 0.583869);
  }

  @ParameterizedTest
  @CsvSource({
    "CD_player_arm.dat,1-2,3-4,2048",
    "flexible_structure_dat.mat,1-2,3-30,8523",
    "glassfurnace.dat,2-4,5-10,1247",
    "winding.dat,1-5,6-7,2500",
    "dryer2.dat,2-4,5-7,867",
    "powerplant.dat,2-6,7-9,200",
    "dryer.dat,1,2,1000",
    "flutter.dat,1,2,1024",
    "robot_arm.dat,1,2,1024",
    "ballbeam.dat,1,2,1000",
    "steamgen.dat,2-5,6-9,9600",
    "destill.dat,2-6,22-24,90"
  })
  void everyRecordHasAllItsRows(String name, String inputs, String outputs, long rows) {
    Warnings warnings = new Warnings();
    Records records =
        Fixtures.records(
            path("records/" + name),
            NO_OPTIONS,
            new RecordColumns(inputs, outputs, null, null),
            warnings);

    assertThat(records.samples()).isEqualTo(rows);
    assertThat(warnings.in(Flags.WORDING)).isEmpty();
  }
}
