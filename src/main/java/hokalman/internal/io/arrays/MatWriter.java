package hokalman.internal.io.arrays;

import static java.nio.charset.StandardCharsets.UTF_8;

import hokalman.internal.linalg.Matrix;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.Deflater;
import org.apache.commons.math3.complex.Complex;
import us.hebi.matlab.mat.format.CharEncoding;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.format.Mat5Writer;
import us.hebi.matlab.mat.types.Cell;
import us.hebi.matlab.mat.types.Sinks;

/** Writes an uncompressed MAT-file of version 5, which MATLAB, Octave and SciPy all load. */
public final class MatWriter implements VariableWriter {
  private static final Pattern BEYOND_BMP = Pattern.compile("[\\x{10000}-\\x{10ffff}]");
  private static final Pattern ESCAPE = Pattern.compile("\\\\U(00(?:0[1-9A-F]|10)[0-9A-F]{4})");

  private final Mat5Writer writer;

  public MatWriter(OutputStream out) throws IOException {
    // The library's own header has the time of day in it.
    ByteBuffer header = ByteBuffer.allocate(128).order(Mat5.DEFAULT_ORDER);
    header.put("%-116s".formatted("MATLAB 5.0 MAT-file, written by hokalman").getBytes(UTF_8));
    header.putLong(0).putShort((short) 0x0100).putShort((short) (('M' << 8) | 'I'));
    out.write(header.array());
    writer =
        Mat5.newWriter(Sinks.wrapNonSeeking(out).order(Mat5.DEFAULT_ORDER))
            .setDeflateLevel(Deflater.NO_COMPRESSION);
  }

  @Override
  public void numbers(String name, int rank, Matrix... parts) throws IOException {
    int rows = parts[0].rows();
    int columns = parts[0].columns();
    boolean complex = parts.length > 1;
    try (var array = complex ? Mat5.newComplex(rows, columns) : Mat5.newMatrix(rows, columns)) {
      for (int j = 0; j < columns; j++) {
        for (int i = 0; i < rows; i++) {
          array.setDouble(i, j, parts[0].get(i, j));
          if (complex) {
            array.setImaginaryDouble(i, j, parts[1].get(i, j));
          }
        }
      }
      writer.writeArray(name, array);
    }
  }

  @Override
  public void cube(String name, int rows, int columns, int pages, Entries entries)
      throws IOException {
    try (var array = Mat5.newComplex(new int[] {rows, columns, pages})) {
      for (int at = 0; at < rows * columns * pages; at++) {
        Complex value = entries.at(at % rows, at / rows % columns, at / rows / columns);
        array.setDouble(at, value.getReal());
        array.setImaginaryDouble(at, value.getImaginary());
      }
      writer.writeArray(name, array);
    }
  }

  @Override
  public void texts(String name, List<String> texts) throws IOException {
    try (Cell cell = Mat5.newCell(texts.size(), 1)) {
      for (int i = 0; i < texts.size(); i++) {
        // Octave takes a length in characters for one in bytes, which fails for accents in UTF-8.
        boolean ascii = texts.get(i).chars().allMatch(c -> c < 128);
        cell.set(
            i,
            Mat5.newString(escaped(texts.get(i)), ascii ? CharEncoding.Utf8 : CharEncoding.Utf16));
      }
      writer.writeArray(name, cell);
    }
  }

  /**
   * Escapes each character beyond U+FFFF as Python does. MATLAB counts it as two characters and
   * SciPy as one, and each refuses a file with the other's count.
   */
  private static String escaped(String text) {
    return BEYOND_BMP
        .matcher(text)
        .replaceAll(found -> "\\\\U%08X".formatted(found.group().codePointAt(0)));
  }

  static String unescaped(String text) {
    return ESCAPE
        .matcher(text)
        .replaceAll(found -> Character.toString(Integer.parseInt(found.group(1), 16)));
  }

  @Override
  public void finish() throws IOException {
    writer.flush();
  }
}
