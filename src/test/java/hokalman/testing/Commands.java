package hokalman.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import hokalman.internal.cli.Cli;
import hokalman.internal.cli.Flags;
import hokalman.internal.io.responses.MarkovFormat;
import hokalman.internal.io.responses.MarkovReader;
import hokalman.internal.io.responses.Npy;
import hokalman.internal.io.run.ModelFile;
import hokalman.internal.io.signals.InputOptions;
import hokalman.internal.io.storage.Storage;
import hokalman.internal.io.text.CsvTable;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Figures;
import hokalman.internal.model.Markov;
import hokalman.internal.model.Plant;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Warnings;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.api.AbstractStringAssert;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** Runs commands inside the tests' JVM, on the shared Spark context. */
public final class Commands {
  private Commands() {}

  /** What a command left behind. */
  public record Ran(int code, String out, String err) {
    public Ran ok() {
      assertThat(code).as(err).isZero();
      return this;
    }

    /** Asserts exit code 3, with a message that holds these words. */
    public void rejected(String... words) {
      assertThat(code).as(out + err).isEqualTo(3);
      assertThat(err.substring(err.indexOf("Gate failed: "))).contains(words);
    }

    /** Asserts exit code 2, with one message that holds these words. */
    public void refused(String... words) {
      assertThat(code).as(out + err).isEqualTo(2);
      assertThat(err.lines().filter(line -> !line.startsWith("Warning: "))).hasSize(1);
      assertThat(err).contains(words).doesNotContain("Exception");
      assertThat(out).isEmpty();
    }
  }

  /** Text is split at blanks. Anything else, such as a path, is one argument. */
  public static Ran run(Object... parts) {
    TestSpark.context();
    List<String> args =
        Stream.of(parts)
            .flatMap(
                part ->
                    part instanceof String text
                        ? Stream.of(text.split(" ")).filter(word -> !word.isEmpty())
                        : Stream.of(part.toString()))
            .toList();
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int code = Cli.run(args, new PrintWriter(out), new PrintWriter(err)).code();
    return new Ran(code, out.toString(), err.toString());
  }

  public static JsonNode summary(Path run) {
    try {
      return new ObjectMapper().readTree(run.resolve("summary.json").toFile());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static Plant model(Path run) {
    return ModelFile.read(storage(), run.toString(), new Warnings());
  }

  public static Markov markov(Path npy) {
    MarkovFormat plain =
        new MarkovFormat("time,outputs,inputs", false, false, MarkovFormat.Response.IMPULSE, null);
    return MarkovReader.read(
            storage(),
            List.of(npy.toString()),
            new InputOptions(null, null, null),
            plain,
            new Warnings())
        .markov();
  }

  public static Path save(Path file, Markov markov) {
    storage().write(file.toString(), out -> Npy.write(out, markov));
    return file;
  }

  public static Path save(Path file, Plant plant) {
    storage()
        .write(
            file.toString(), out -> ModelFile.writeNpz(out, plant, Figures.of(plant, 100), null));
    return file;
  }

  /** A table with a column for each row of {@code signals}. */
  public static Path save(Path file, String header, Matrix... signals) {
    Matrix all = Matrix.stack(List.of(signals));
    storage()
        .write(
            file.toString(),
            out -> {
              CsvTable table = new CsvTable(out, List.of(header.split(",")));
              IntStream.range(0, all.columns()).forEach(t -> table.row(all.column(t)));
              table.flush();
            });
    return file;
  }

  /** The rows of a table after its header, as cells. */
  public static List<List<String>> rows(Path csv) {
    try {
      return Files.readAllLines(csv).stream()
          .skip(1)
          .map(line -> List.of(line.split(",")))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static Storage storage() {
    return new Storage(() -> TestSpark.context().hadoopConfiguration());
  }

  /** Asserts that the work is refused, and gives the message as the command line words it. */
  public static AbstractStringAssert<?> refusal(ThrowingCallable work) {
    return assertThat(
        BadInput.behind(catchThrowable(work)).orElseThrow().phrase().in(Flags.WORDING));
  }
}
