package hokalman.internal.io.arrays;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import hokalman.internal.io.storage.InputFile;
import hokalman.internal.io.text.Encoding;
import hokalman.internal.model.Motion;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Universal files. Each dataset 58 is a vector named after its response point. Those of time, and
 * the frequency responses, are also put together as one array of responses × references each.
 */
final class UniversalReader {
  private static final int MAX_LINE = 4096;

  private final InputFile file;
  private final InputStream in;
  private final @Nullable String charset;
  private int lineNumber;

  private UniversalReader(InputFile file, InputStream in, @Nullable String charset) {
    this.file = file;
    this.charset = charset;
    this.in = new BufferedInputStream(in, 1 << 16);
  }

  static ArrayFile open(InputFile file, @Nullable String charset) {
    List<UniversalFunction> functions =
        file.read(0, file.size(), in -> new UniversalReader(file, in, charset).functions());
    ArrayFile arrays = new ArrayFile(file);
    functions.forEach(
        each -> each.objection().ifPresent(reason -> arrays.cannotRead(each.name(), reason)));
    List<UniversalFunction> usable =
        functions.stream().filter(each -> each.objection().isEmpty()).toList();
    if (usable.isEmpty()) {
      throw new BadInput(
          "%s has no dataset 58 with a time response or a complex frequency response.%s Export"
              + " one.",
          file.path(), arrays.unread());
    }
    Set<String> taken = new HashSet<>();
    for (UniversalFunction function : usable) {
      Variable data = function.data();
      if (Double.isNaN(data.metadata().step()) && data.metadata().places().isEmpty()) {
        throw new BadInput(
            "%s: \"%s\" has no even step. Export it on an even grid.",
            file.path(), function.title());
      }
      String name = function.name();
      name = taken.add(name) ? name : name + "#" + (arrays.variables().size() + 1);
      arrays.add(data.named(name));
    }
    for (boolean complex : new boolean[] {false, true}) {
      grid(usable.stream().filter(f -> f.data().complex() == complex).toList(), arrays)
          .ifPresent(arrays::add);
    }
    return arrays;
  }

  /** The functions as one array, if each pair of points has exactly one and they are alike. */
  private static Optional<Variable> grid(List<UniversalFunction> functions, ArrayFile arrays) {
    List<String> outputs = functions.stream().map(UniversalFunction::response).distinct().toList();
    List<String> inputs = functions.stream().map(UniversalFunction::reference).distinct().toList();
    Map<List<String>, Variable> byPair = new HashMap<>();
    functions.forEach(f -> byPair.put(List.of(f.reference(), f.response()), f.data()));
    if (functions.isEmpty()
        || byPair.size() != functions.size()
        || functions.size() != (long) inputs.size() * outputs.size()) {
      return Optional.empty();
    }
    Variable first = functions.get(0).data();
    for (UniversalFunction function : functions) {
      Variable.Metadata own = function.data().metadata();

      if (!own.equals(first.metadata()) || !function.data().shape().equals(first.shape())) {
        arrays.cannotRead(
            function.name(),
            Phrase.of(
                    "has %,d values from %s in steps of %s, but %s has %,d from %s in steps of %s,"
                        + " so they are no one response.",
                    function.data().count(),
                    own.start(),
                    own.step(),
                    functions.get(0).name(),
                    first.count(),
                    first.metadata().start(),
                    first.metadata().step())
                .toString());
        return Optional.empty();
      }
    }
    double[] all =
        inputs.stream()
            .flatMap(input -> outputs.stream().map(output -> byPair.get(List.of(input, output))))
            .flatMapToDouble(data -> Arrays.stream(data.load()))
            .toArray();
    List<Integer> shape = List.of(inputs.size(), outputs.size(), first.length(0));
    String name = first.complex() ? "frequency_responses" : "time_responses";
    var metadata =
        first
            .metadata()
            .named(
                "inputs,outputs,time",
                inputs.contains("") ? List.of() : inputs,
                outputs.contains("") ? List.of() : outputs);
    Motion measured = functions.get(0).measured();
    boolean alike = functions.stream().allMatch(function -> function.measured() == measured);
    return Optional.of(
        Variable.of(name, shape, first.complex(), all)
            .with(metadata.measuring(alike ? measured : null)));
  }

  private List<UniversalFunction> functions() throws IOException {
    List<UniversalFunction> functions = new ArrayList<>();
    String previous = "";
    // Looking for "-1" and then "58" passes over other datasets, padding and stray bytes alike.
    for (String line = line(); line != null; line = line()) {
      if (previous.stripTrailing().endsWith("-1") && line.matches(" *58(b .*| *)")) {
        functions.add(UniversalFunction.read(this, line));
      }
      previous = line;
    }
    return functions;
  }

  static boolean isDelimiter(String line) {
    return line.strip().equals("-1");
  }

  /** Decodes lines that were read with one character for each byte. */
  List<String> decoded(String raw) {
    byte[] bytes = raw.getBytes(ISO_8859_1);
    try {
      return Encoding.charsetOf(bytes, charset)
          .newDecoder()
          .decode(ByteBuffer.wrap(bytes))
          .toString()
          .lines()
          .toList();
    } catch (CharacterCodingException e) {
      throw new BadInput(
          "%s: the header that ends at line %d has a byte that cannot be decoded. Give the file's"
              + " %s.",
          file.path(), lineNumber, Setting.ENCODING);
    }
  }

  InputFile file() {
    return file;
  }

  BadInput damaged(String what) {
    return file.damaged("near line " + lineNumber + ", " + what);
  }

  byte[] bytes(int count) throws IOException {
    return file.exactly(in, count);
  }

  /** A line of a dataset, which cannot be the last of the file. */
  String requiredLine() throws IOException {
    String line = line();
    if (line == null || (in.available() == 0 && !isDelimiter(line))) {
      throw file.truncated();
    }
    return line;
  }

  /**
   * Reads a line with one character for each byte. A Reader would buffer the binary numbers that
   * follow some lines.
   */
  private @Nullable String line() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(96);
    int next = in.read();
    if (next < 0) {
      return null;
    }
    for (; next >= 0 && next != '\n' && bytes.size() < MAX_LINE; next = in.read()) {
      if (next != '\r') {
        bytes.write(next);
      }
    }
    lineNumber++;
    return bytes.toString(ISO_8859_1);
  }
}
