package hokalman.internal.linalg;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serial;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.Objects;

/** A matrix of floats. */
final class PackedSingles implements Packed {
  @Serial private static final long serialVersionUID = 1;
  private static final int CHUNK_ENTRIES = 1 << 15;

  private final int rows;
  private final int columns;
  private transient float[] data;
  private transient int offset;
  private transient int stride;

  private PackedSingles(int rows, int columns, float[] data, int offset, int stride) {
    this.rows = rows;
    this.columns = columns;
    this.data = data;
    this.offset = offset;
    this.stride = Math.max(1, stride);
  }

  static PackedSingles zeros(int rows, int columns) {
    return new PackedSingles(rows, columns, new float[Matrix.capacity(rows, columns)], 0, rows);
  }

  @Override
  public Precision precision() {
    return Precision.SINGLE;
  }

  @Override
  public int rows() {
    return rows;
  }

  @Override
  public int columns() {
    return columns;
  }

  @Override
  public Packed block(int row, int column, int height, int width) {
    Objects.checkFromIndexSize(row, height, rows);
    Objects.checkFromIndexSize(column, width, columns);
    return new PackedSingles(height, width, data, start(column) + row, stride);
  }

  @Override
  public Packed reshape(int height, int width) {
    if ((long) height * width != (long) rows * columns || (stride != rows && columns > 1)) {
      throw new IllegalArgumentException(
          "cannot view %d x %d as %d x %d".formatted(rows, columns, height, width));
    }
    return new PackedSingles(height, width, data, offset, height);
  }

  @Override
  public void assign(Matrix source) {
    float[] to = data;
    double[] from = source.data();
    for (int j = 0; j < columns; j++) {
      for (int at = start(j), end = at + rows, next = source.start(j); at < end; at++, next++) {
        to[at] = (float) from[next];
      }
    }
  }

  @Override
  public void assign(Packed source) {
    if (!(source instanceof PackedSingles from)) {
      assign(source.toMatrix());
      return;
    }
    for (int j = 0; j < columns; j++) {
      System.arraycopy(from.data, from.start(j), data, start(j), rows);
    }
  }

  @Override
  public void copyTo(Matrix target) {
    float[] from = data;
    double[] to = target.data();
    for (int j = 0; j < columns; j++) {
      for (int at = start(j), end = at + rows, next = target.start(j); at < end; at++, next++) {
        to[next] = from[at];
      }
    }
  }

  @Override
  public Matrix toMatrix() {
    Matrix matrix = Matrix.zeros(rows, columns);
    copyTo(matrix);
    return matrix;
  }

  @Override
  public void clear() {
    for (int j = 0; j < columns; j++) {
      Arrays.fill(data, start(j), start(j) + rows, 0);
    }
  }

  @Override
  public void accumulate(double factor, Packed other) {
    PackedSingles from = (PackedSingles) other;
    float scale = (float) factor;
    int count = rows * columns;
    if (count > SHORT) {
      Backend.blas().saxpy(count, scale, from.data, from.offset, 1, data, offset, 1);
      return;
    }
    for (int i = 0; i < count; i++) {
      data[offset + i] += scale * from.data[from.offset + i];
    }
  }

  @Override
  public void gemm(
      double alpha, Packed a, boolean transposeA, Packed b, boolean transposeB, double beta) {
    PackedSingles left = (PackedSingles) a;
    PackedSingles right = (PackedSingles) b;
    if (left.rows == 0 || left.columns == 0 || columns == 0) {
      return;
    }
    Backend.blas()
        .sgemm(
            transposeA ? "T" : "N",
            transposeB ? "T" : "N",
            rows,
            columns,
            transposeA ? left.rows : left.columns,
            (float) alpha,
            left.data,
            left.offset,
            left.stride,
            right.data,
            right.offset,
            right.stride,
            (float) beta,
            data,
            offset,
            stride);
  }

  @Override
  public void addComplexProducts(int[] terms, Packed a, int signA, Packed b, int signB) {
    PackedSingles left = (PackedSingles) a;
    PackedSingles right = (PackedSingles) b;
    float[] x = left.data;
    float[] y = right.data;
    for (int f = 0; f < columns(); f += 2) {
      int real = start(f);
      int imaginary = start(f + 1);
      int realA = left.start(f);
      int imaginaryA = left.start(f + 1);
      int realB = right.start(f);
      int imaginaryB = right.start(f + 1);
      for (int k = 0; k < terms.length; k += 3) {
        float ar = x[realA + terms[k + 1]];
        float ai = signA * x[imaginaryA + terms[k + 1]];
        float br = y[realB + terms[k + 2]];
        float bi = signB * y[imaginaryB + terms[k + 2]];
        data[real + terms[k]] += ar * br - ai * bi;
        data[imaginary + terms[k]] += ar * bi + ai * br;
      }
    }
  }

  private int start(int column) {
    return offset + column * stride;
  }

  /** In bulk, as a {@link SerializedMatrix} is written. */
  @Serial
  private void writeObject(ObjectOutputStream out) throws IOException {
    out.defaultWriteObject();
    PackedSingles whole = this;
    if (stride != rows) {
      whole = zeros(rows, columns);
      whole.assign(this);
    }
    byte[] bytes = new byte[0];
    for (int at = 0; at < rows * columns; at += bytes.length / Float.BYTES) {
      int count = Math.min(CHUNK_ENTRIES, rows * columns - at);
      if (bytes.length != count * Float.BYTES) {
        bytes = new byte[count * Float.BYTES];
      }
      floats(bytes).put(whole.data, whole.offset + at, count);
      out.writeUnshared(bytes);
    }
  }

  @Serial
  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    in.defaultReadObject();
    data = new float[Matrix.capacity(rows, columns)];
    stride = Math.max(1, rows);
    for (int at = 0; at < rows * columns; ) {
      FloatBuffer chunk = floats((byte[]) in.readUnshared());
      int count = chunk.remaining();
      chunk.get(data, at, count);
      at += count;
    }
  }

  private static FloatBuffer floats(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer();
  }
}
