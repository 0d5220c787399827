package hokalman.internal.io.arrays;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.stream.Stream;
import org.apache.commons.io.EndianUtils;
import org.apache.commons.io.function.IOConsumer;
import org.apache.commons.lang3.StringUtils;

/** Writes a NumPy array, with its last index running fastest. */
public final class NpyWriter {
  private NpyWriter() {}

  /** Writes doubles, which come in runs of any length. */
  public static void write(OutputStream out, Stream<double[]> runs, int... shape)
      throws IOException {
    write(out, "<f8", runs, shape);
  }

  static void write(OutputStream out, String type, Stream<double[]> runs, int... shape)
      throws IOException {
    String lengths = StringUtils.join(shape, ',').replace(",", ", ");
    String header =
        "{'descr': '%s', 'fortran_order': False, 'shape': (%s%s), }"
            .formatted(type, lengths, shape.length == 1 ? "," : "");
    header += " ".repeat(63 - (header.length() + 10) % 64) + "\n";
    out.write("\223NUMPY\1\0".getBytes(ISO_8859_1));
    EndianUtils.writeSwappedShort(out, (short) header.length());
    out.write(header.getBytes(ISO_8859_1));
    IOConsumer.forEach(
        runs,
        run -> {
          ByteBuffer bytes =
              ByteBuffer.allocate(run.length * Double.BYTES).order(ByteOrder.LITTLE_ENDIAN);
          bytes.asDoubleBuffer().put(run);
          out.write(bytes.array());
        });
  }
}
