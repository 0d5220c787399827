package hokalman.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import hokalman.internal.io.records.RecordColumns;
import hokalman.internal.io.records.RecordReader;
import hokalman.internal.io.records.RecordRequest;
import hokalman.internal.io.responses.MarkovData;
import hokalman.internal.io.responses.MarkovFormat;
import hokalman.internal.io.responses.MarkovReader;
import hokalman.internal.io.signals.InputOptions;
import hokalman.internal.io.storage.Storage;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.Records;
import hokalman.internal.records.Segment;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.zip.GZIPOutputStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/** Short ways to write files and to read them with the product. */
public final class Fixtures {
  public static final Storage STORAGE =
      new Storage(
          () -> {
            throw new AssertionError("local files must not start Hadoop");
          });
  public static final InputOptions NO_OPTIONS = new InputOptions(null, null, null);
  public static final RecordColumns DEFAULT_COLUMNS = new RecordColumns(null, null, null, null);
  public static final MarkovFormat IMPULSE = format(null, MarkovFormat.Response.IMPULSE);

  private Fixtures() {}

  public static MarkovFormat format(@Nullable String layout, MarkovFormat.Response response) {
    return new MarkovFormat(layout, false, false, response, null);
  }

  public static String write(Path file, byte[] bytes) {
    STORAGE.write(file.toString(), out -> out.write(bytes));
    return file.toString();
  }

  public static String write(Path file, String text) {
    return write(file, text.getBytes(UTF_8));
  }

  public static byte[] bytes(Storage.Content content) {
    try (ByteArrayOutputStream out = new ByteArrayOutputStream()) {
      content.writeTo(out);
      return out.toByteArray();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static byte[] gzip(byte[] plain) {
    return bytes(
        out -> {
          try (GZIPOutputStream zip = new GZIPOutputStream(out)) {
            zip.write(plain);
          }
        });
  }

  /** A file that NumPy, SciPy, h5py or PyArrow wrote: see make.py beside it. */
  public static String resource(String name) {
    return Path.of("src/test/resources/io", name).toString();
  }

  public static MarkovData markov(String path) {
    return markov(path, NO_OPTIONS, IMPULSE);
  }

  public static MarkovData markov(String path, InputOptions options, MarkovFormat format) {
    return MarkovReader.read(STORAGE, List.of(path), options, format, new Warnings());
  }

  public static Records records(String path) {
    return records(path, DEFAULT_COLUMNS);
  }

  public static Records records(String path, RecordColumns columns) {
    return records(path, NO_OPTIONS, columns, new Warnings());
  }

  /** Reads small records, which must not start Spark. */
  public static Records records(
      String path, InputOptions options, RecordColumns columns, Warnings warnings) {
    Supplier<JavaSparkContext> never =
        () -> {
          throw new AssertionError("small records must not start Spark");
        };
    return RecordReader.read(
        STORAGE, never, List.of(path), RecordRequest.of(columns, options), warnings);
  }

  /** One rollout, a row for each sample, with the inputs and then the outputs. */
  public static double[][] rows(Records records, int rollout) {
    double[][] rows = new double[(int) records.rollouts().get(rollout).length()][];
    for (Segment segment : records.segments().collect()) {
      for (int k = 0; segment.rollout() == rollout && k < segment.length(); k++) {
        assertThat(rows[(int) segment.start() + k]).as("segments overlap").isNull();
        rows[(int) segment.start() + k] =
            DoubleStream.concat(
                    Arrays.stream(segment.u().column(k)), Arrays.stream(segment.y().column(k)))
                .toArray();
      }
    }
    return rows;
  }
}
