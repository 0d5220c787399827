package hokalman.internal.io.arrays;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import hokalman.internal.linalg.Matrix;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.apache.commons.lang3.StringUtils;

/** Streams a NumPy array of doubles, with its last index running fastest. */
public final class NpyWriter {
  private final OutputStream out;
  private final ByteBuffer pending = ByteBuffer.allocate(1 << 16).order(ByteOrder.LITTLE_ENDIAN);

  NpyWriter(OutputStream out, String type, int... shape) throws IOException {
    this.out = out;
    String lengths = StringUtils.join(shape, ',').replace(",", ", ");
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
    if (!pending.hasRemaining()) {
      finish();
    }
    pending.putDouble(value);
  }

  public void putRows(Matrix matrix) throws IOException {
    for (int i = 0; i < matrix.rows(); i++) {
      for (int j = 0; j < matrix.columns(); j++) {
        put(matrix.get(i, j));
      }
    }
  }

  public void putColumns(Matrix matrix) throws IOException {
    for (double value : matrix.toArray()) {
      put(value);
    }
  }

  /** Writes the numbers that are still held back. */
  public void finish() throws IOException {
    out.write(pending.array(), 0, pending.position());
    pending.clear();
  }
}
