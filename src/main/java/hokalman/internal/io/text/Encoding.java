package hokalman.internal.io.text;

import hokalman.internal.io.storage.InputFile;
import hokalman.internal.problem.BadInput;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.Serializable;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.input.BOMInputStream;
import org.apache.tika.parser.txt.CharsetDetector;
import org.apache.tika.parser.txt.CharsetMatch;

/**
 * How a file's bytes make its text.
 *
 * @param splittable whether a row starts after every byte 10, so that parts can be read apart
 */
public record Encoding(boolean gzip, String charset, boolean splittable) implements Serializable {
  private static final int SAMPLE = 1 << 16;
  private static final ByteOrderMark[] MARKS = {
    ByteOrderMark.UTF_8,
    ByteOrderMark.UTF_16LE,
    ByteOrderMark.UTF_16BE,
    ByteOrderMark.UTF_32LE,
    ByteOrderMark.UTF_32BE
  };
  private static final Pattern ASCII = Pattern.compile("[\\t-~]{3}");

  /**
   * The likeliest form of Unicode that gives some ASCII, as every table has, or else Windows-1252.
   * Numbers are no language, so the detector's other guesses are wrong: it takes a table with one °
   * for Big5.
   */
  public static Charset charsetOf(byte[] sample) {
    return Stream.of(new CharsetDetector(0).setText(sample).detectAll())
        .map(CharsetMatch::getName)
        .filter(name -> name.startsWith("UTF-"))
        .map(Charset::forName)
        .filter(charset -> ASCII.matcher(new String(sample, charset)).find())
        .findFirst()
        .orElse(Charset.forName("windows-1252"));
  }

  static Encoding of(InputFile file) {
    boolean gzip = Arrays.equals(file.head(2), new byte[] {0x1f, (byte) 0x8b});
    return file.read(0, file.size(), bytes -> of(file.path(), gzip, unmarked(bytes, gzip)));
  }

  private static Encoding of(String path, boolean gzip, BOMInputStream in) throws IOException {
    byte[] sample = in.readNBytes(SAMPLE);
    String charset = in.hasBOM() ? in.getBOMCharsetName() : charsetOf(sample).name();
    String text = new String(sample, Charset.forName(charset));
    if (text.chars().filter(c -> c < '\t' || (c > '\r' && c < 26)).count()
        > 2 + text.length() / 50) {
      throw new BadInput(
          "%s is in no format that can be read%s. Save it as a text table, .npy, .npz, .mat, HDF5,"
              + " WAV, Parquet or a universal file.",
          path, gzip ? " (only text tables may be gzipped)" : "");
    }
    return new Encoding(
        gzip, charset, !gzip && !charset.matches("UTF-(16|32).*") && text.contains("\n"));
  }

  Reader reader(InputStream bytes) throws IOException {
    return new InputStreamReader(unmarked(bytes, gzip), charset);
  }

  private static BOMInputStream unmarked(InputStream bytes, boolean gzip) throws IOException {
    InputStream plain = gzip ? new GZIPInputStream(bytes, SAMPLE) : bytes;
    return BOMInputStream.builder().setByteOrderMarks(MARKS).setInputStream(plain).get();
  }
}
