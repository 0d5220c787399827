package hokalman.internal.linalg;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serial;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;

/**
 * A matrix on the wire. A view sends only its own entries, and they are copied in bulk: Java's own
 * serialization of a {@code double[]} converts one number at a time, several times slower.
 */
final class SerializedMatrix implements Serializable {
  @Serial private static final long serialVersionUID = 1;
  private static final int CHUNK_ENTRIES = 1 << 14;

  private transient Matrix matrix;

  SerializedMatrix(Matrix matrix) {
    this.matrix = matrix;
  }

  @Serial
  private void writeObject(ObjectOutputStream out) throws IOException {
    out.defaultWriteObject();
    out.writeInt(matrix.rows());
    out.writeInt(matrix.columns());
    long left = (long) matrix.rows() * matrix.columns();
    Matrix runs = matrix.stride() == matrix.rows() ? matrix.reshape((int) left, 1) : matrix;
    byte[] bytes = new byte[0];
    int row = 0;
    int column = 0;
    while (left > 0) {
      int count = (int) Math.min(CHUNK_ENTRIES, left);
      if (bytes.length != count * Double.BYTES) {
        bytes = new byte[count * Double.BYTES];
      }
      DoubleBuffer chunk = doubles(bytes);
      while (chunk.hasRemaining()) {
        int run = Math.min(chunk.remaining(), runs.rows() - row);
        chunk.put(runs.data(), runs.start(column) + row, run);
        row += run;
        if (row == runs.rows()) {
          row = 0;
          column++;
        }
      }
      out.writeUnshared(bytes);
      left -= count;
    }
  }

  @Serial
  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    in.defaultReadObject();
    int rows = in.readInt();
    int columns = in.readInt();
    matrix = Matrix.zeros(rows, columns);
    for (int at = 0; at < rows * columns; ) {
      DoubleBuffer chunk = doubles((byte[]) in.readUnshared());
      int count = chunk.remaining();
      chunk.get(matrix.data(), at, count);
      at += count;
    }
  }

  @Serial
  private Object readResolve() {
    return matrix;
  }

  private static DoubleBuffer doubles(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer();
  }
}
