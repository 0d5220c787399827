package hokalman.internal.io.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import hokalman.internal.io.format.InputFile;
import hokalman.internal.io.format.Limits;
import hokalman.internal.problem.BadInput;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Serializable;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.zip.GZIPInputStream;

/**
 * How a file's bytes make its text.
 *
 * @param marked the bytes of its byte-order mark
 * @param splittable whether a line starts after every byte 10, so that parts can be read apart
 */
public record Encoding(boolean gzip, String charset, int marked, boolean splittable)
    implements Serializable {
  private static final int SAMPLE = 1 << 16;

  static Encoding of(InputFile file) {
    boolean gzip = Arrays.equals(file.head(2), new byte[] {0x1f, (byte) 0x8b});
    byte[] head =
        file.decode(
            () -> {
              try (InputStream in = bytes(file, gzip, 0, file.size())) {
                return in.readNBytes(SAMPLE);
              }
            });
    String raw = new String(head, ISO_8859_1);
    for (String wide : List.of("UTF-32LE", "UTF-32BE", "UTF-16LE", "UTF-16BE")) {
      String text = new String(head, Charset.forName(wide));
      String mark =
          new String(Character.toString(0xfeff).getBytes(Charset.forName(wide)), ISO_8859_1);
      if (raw.startsWith(mark)) {
        return new Encoding(gzip, wide, mark.length(), false);
      } else if (raw.indexOf(0) >= 0
          && text.chars().filter(c -> c >= '\t' && c < 127).count() > 0.8 * text.length()) {
        return new Encoding(gzip, wide, 0, false);
      }
    }
    if (raw.chars().filter(c -> c < '\t' || (c > '\r' && c < 26)).count() > 2 + raw.length() / 50) {
      throw new BadInput(
          "%s is in no format that can be read%s. Save it as a text table, .npy, .npz, .mat, HDF5,"
              + " WAV, Parquet or a universal file.",
          file.path(), gzip ? " (only text tables may be gzipped)" : "");
    }
    // The sample may end in the middle of a character.
    String utf8 = new String(head, UTF_8);
    int broken = utf8.indexOf(0xfffd);
    boolean valid = broken < 0 || (head.length == SAMPLE && broken == utf8.length() - 1);
    int marked = raw.startsWith("\357\273\277") ? 3 : 0;
    return new Encoding(
        gzip, valid || marked > 0 ? "UTF-8" : "windows-1252", marked, !gzip && raw.contains("\n"));
  }

  /** The lines that start in a range of bytes. */
  Lines lines(InputFile file, long from, long to) {
    long start = lineStart(file, from);
    long end = lineStart(file, to);
    return file.decode(
        () -> {
          InputStream in = bytes(file, gzip, start, end);
          in.skipNBytes(start == 0 ? marked : 0);
          return new Lines(file, new InputStreamReader(in, Charset.forName(charset)));
        });
  }

  private static long lineStart(InputFile file, long place) {
    if (place == 0 || place >= file.size()) {
      return Math.min(place, file.size());
    }
    return file.decode(
        () -> {
          try (InputStream in = new BufferedInputStream(file.stream(place - 1))) {
            long at = place;
            for (int next = in.read(); next >= 0 && next != '\n'; next = in.read()) {
              at++;
            }
            return Math.min(at, file.size());
          }
        });
  }

  private static InputStream bytes(InputFile file, boolean gzip, long from, long to)
      throws IOException {
    InputStream in = file.stream(from, to);
    try {
      return gzip ? new Unpacked(file, in) : in;
    } catch (IOException e) {
      in.close();
      throw e;
    }
  }

  private static final class Unpacked extends GZIPInputStream {
    /** A byte of text may stand for half a number, which takes four bytes of memory. */
    private static final double WEIGHT = 4;

    private final InputFile file;
    private long unpacked;

    Unpacked(InputFile file, InputStream in) throws IOException {
      super(in, 1 << 16);
      this.file = file;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      int count = super.read(into, offset, length);
      unpacked += count;
      long packed = file.size() - in.available();
      Limits.requireModestRatio(file.path(), WEIGHT * (double) packed, WEIGHT * (double) unpacked);
      return count;
    }
  }
}
