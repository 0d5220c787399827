package hokalman.internal.io.arrays;

import hokalman.internal.io.storage.Storage;
import hokalman.internal.linalg.Matrix;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.CheckedOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.io.output.CountingOutputStream;

/** Writes an uncompressed .npz, whose arrays can be read in parallel and without pickle. */
public final class NpzWriter implements VariableWriter {
  private final ZipOutputStream zip;

  public NpzWriter(OutputStream out) {
    zip = new ZipOutputStream(out);
  }

  /** An array of matrices × columns × rows. */
  public void array(String name, List<Matrix> all) throws IOException {
    int[] shape = {all.size(), all.get(0).columns(), all.get(0).rows()};
    entry(name, out -> NpyWriter.write(out, all.stream().map(Matrix::toArray), shape));
  }

  @Override
  public void numbers(String name, int rank, Matrix... parts) throws IOException {
    int[] shape = Arrays.copyOf(new int[] {parts[0].rows(), parts[0].columns()}, rank);
    int count = parts.length;
    Matrix all =
        Matrix.of(
            parts[0].rows(),
            count * parts[0].columns(),
            (i, j) -> parts[j % count].get(i, j / count));
    entry(
        name,
        out -> NpyWriter.write(out, count > 1 ? "<c16" : "<f8", Stream.of(all.toRows()), shape));
  }

  @Override
  public void cube(String name, int rows, int columns, int pages, Entries entries)
      throws IOException {
    IntFunction<double[]> run =
        pair ->
            IntStream.range(0, pages)
                .mapToObj(k -> entries.at(pair / columns, pair % columns, k))
                .flatMapToDouble(value -> DoubleStream.of(value.getReal(), value.getImaginary()))
                .toArray();
    entry(
        name,
        out ->
            NpyWriter.write(
                out,
                "<c16",
                IntStream.range(0, rows * columns).mapToObj(run),
                rows,
                columns,
                pages));
  }

  @Override
  public void texts(String name, List<String> texts) throws IOException {
    int longest = texts.stream().mapToInt(t -> t.codePointCount(0, t.length())).max().orElse(1);
    int width = Math.max(1, longest);
    entry(
        name,
        out -> {
          NpyWriter.write(out, "<U" + width, Stream.empty(), texts.size());
          for (String text : texts) {
            out.write(Arrays.copyOf(text.getBytes(Charset.forName("UTF-32LE")), 4 * width));
          }
        });
  }

  @Override
  public void finish() throws IOException {
    zip.finish();
    zip.flush();
  }

  /** A stored entry's size and checksum come before it, so a first pass finds them. */
  private void entry(String name, Storage.Content bytes) throws IOException {
    CRC32 checksum = new CRC32();
    var measure =
        new CountingOutputStream(
            new CheckedOutputStream(OutputStream.nullOutputStream(), checksum));
    bytes.writeTo(measure);
    ZipEntry entry = new ZipEntry(name + ".npy");
    entry.setMethod(ZipEntry.STORED);
    entry.setSize(measure.getByteCount());
    entry.setCrc(checksum.getValue());
    entry.setTimeLocal(LocalDateTime.of(2000, 1, 1, 0, 0));
    zip.putNextEntry(entry);
    bytes.writeTo(zip);
    zip.closeEntry();
  }
}
