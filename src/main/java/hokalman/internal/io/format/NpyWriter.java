package hokalman.internal.io.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import hokalman.internal.linalg.Matrix;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.stream.Collectors;

/** Streams a NumPy array of doubles, with its last index running fastest. */
public final class NpyWriter {
  private final OutputStream out;
  private final double[] pending = new double[1 << 13];
  private final byte[] bytes = new byte[pending.length * Double.BYTES];
  private int count;

  NpyWriter(OutputStream out, String type, int... shape) throws IOException {
    this.out = out;
    String lengths =
        Arrays.stream(shape).mapToObj(String::valueOf).collect(Collectors.joining(", "));
    String header =
        "{'descr': '%s', 'fortran_order': False, 'shape': (%s%s), }"
            .formatted(type, lengths, shape.length == 1 ? "," : "");
    header += " ".repeat(63 - (header.length() + 10) % 64) + "\n";
    out.write("\223NUMPY\1\0".getBytes(ISO_8859_1));
    out.write(header.length());
    out.write(header.length() >> 8);
    out.write(header.getBytes(ISO_8859_1));
  }

  public static NpyWriter real(OutputStream out, int... shape) throws IOException {
    return new NpyWriter(out, "<f8", shape);
  }

  public void put(double value) throws IOException {
    if (count == pending.length) {
      finish();
    }
    pending[count++] = value;
  }

  public void putRows(Matrix matrix) throws IOException {
    for (int i = 0; i < matrix.rows(); i++) {
      for (int j = 0; j < matrix.columns(); j++) {
        put(matrix.get(i, j));
      }
    }
  }

  public void putColumns(Matrix matrix) throws IOException {
    for (int j = 0; j < matrix.columns(); j++) {
      for (int i = 0; i < matrix.rows(); i++) {
        put(matrix.get(i, j));
      }
    }
  }

  /** Writes the numbers that are still held back. */
  public void finish() throws IOException {
    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer().put(pending, 0, count);
    out.write(bytes, 0, count * Double.BYTES);
    count = 0;
  }
}
