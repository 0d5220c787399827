package hokalman.internal.linalg;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.Serial;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;

/**
 * A dense, mutable, column-major matrix in one JVM.
 *
 * <p>{@link #block}, {@link #rowRange} and {@link #columnRange} return views that share storage.
 * Every other method that returns a matrix allocates it. Not thread-safe for writing.
 */
@DefaultSerializer(JavaSerializer.class)
public final class Matrix implements Serializable {
  /** The most entries that one matrix can hold: the JVM's limit on an array. */
  public static final long MAX_ENTRIES = Integer.MAX_VALUE - 8;

  @Serial private static final long serialVersionUID = 1;

  private final int rows;
  private final int columns;
  private final double[] data;
  private final int offset;
  private final int stride;

  private Matrix(int rows, int columns, double[] data, int offset, int stride) {
    this.rows = rows;
    this.columns = columns;
    this.data = data;
    this.offset = offset;
    this.stride = Math.max(1, stride);
  }

  /** A function of an entry's position. */
  @FunctionalInterface
  public interface Entries {
    double at(int row, int column);
  }

  public static Matrix zeros(int rows, int columns) {
    return new Matrix(rows, columns, new double[capacity(rows, columns)], 0, rows);
  }

  /** The length of a matrix's array. */
  static int capacity(int rows, int columns) {
    long entries = (long) rows * columns;
    if (rows < 0 || columns < 0 || entries > MAX_ENTRIES) {
      throw new IllegalArgumentException(
          "no array holds a %d x %d matrix".formatted(rows, columns));
    }
    // netlib's bounds checks want a whole stride after the start of a view's last column.
    return (int) (entries + (columns > 1 ? Math.min(rows, MAX_ENTRIES - entries) : 0));
  }

  public static Matrix identity(int size) {
    return of(size, size, (i, j) -> i == j ? 1 : 0);
  }

  /** Calls {@code entries} once for each position, column by column. */
  public static Matrix of(int rows, int columns, Entries entries) {
    Matrix result = zeros(rows, columns);
    int at = 0;
    for (int j = 0; j < columns; j++) {
      for (int i = 0; i < rows; i++) {
        result.data[at++] = entries.at(i, j);
      }
    }
    return result;
  }

  public static Matrix ofRows(double[]... rows) {
    return of(rows.length, rows.length == 0 ? 0 : rows[0].length, (i, j) -> rows[i][j]);
  }

  /** Uses a column-major array as storage, without copying it. */
  public static Matrix wrap(int rows, int columns, double[] data) {
    Objects.checkFromIndexSize(0, Math.multiplyExact(rows, columns), data.length);
    return new Matrix(rows, columns, data, 0, rows);
  }

  /** The parts, one below the other. */
  public static Matrix stack(List<Matrix> parts) {
    Matrix result = zeros(parts.stream().mapToInt(Matrix::rows).sum(), parts.get(0).columns);
    int row = 0;
    for (Matrix part : parts) {
      result.rowRange(row, row + part.rows).assign(part);
      row += part.rows;
    }
    return result;
  }

  /** The parts, side by side. */
  public static Matrix join(List<Matrix> parts) {
    Matrix result = zeros(parts.get(0).rows, parts.stream().mapToInt(Matrix::columns).sum());
    int column = 0;
    for (Matrix part : parts) {
      result.columnRange(column, column + part.columns).assign(part);
      column += part.columns;
    }
    return result;
  }

  public int rows() {
    return rows;
  }

  public int columns() {
    return columns;
  }

  /** The storage, for inner loops: column j starts at {@code start(j)}. */
  public double[] data() {
    return data;
  }

  public int start(int column) {
    return offset + column * stride;
  }

  /** The distance in {@link #data} from one column to the next. */
  public int stride() {
    return stride;
  }

  public double get(int row, int column) {
    return data[offset + row + column * stride];
  }

  public void set(int row, int column, double value) {
    data[offset + row + column * stride] = value;
  }

  public void add(int row, int column, double value) {
    data[offset + row + column * stride] += value;
  }

  public Matrix block(int row, int column, int height, int width) {
    Objects.checkFromIndexSize(row, height, rows);
    Objects.checkFromIndexSize(column, width, columns);
    int first = height == 0 || width == 0 ? 0 : start(column) + row;
    return new Matrix(height, width, data, first, height == 0 ? 1 : stride);
  }

  public Matrix rowRange(int from, int to) {
    return block(from, 0, to - from, columns);
  }

  public Matrix columnRange(int from, int to) {
    return block(0, from, rows, to - from);
  }

  /** The same entries, in the same column-major order, in another shape. A view if it can be. */
  public Matrix reshape(int height, int width) {
    if ((long) height * width != (long) rows * columns) {
      throw new IllegalArgumentException(
          "cannot reshape %s to %d x %d".formatted(this, height, width));
    }
    Matrix packed = stride == rows || columns <= 1 ? this : copy();
    return new Matrix(height, width, packed.data, packed.offset, height);
  }

  /** Overwrites the entries with those of {@code source}. */
  public void assign(Matrix source) {
    requireShapeOf(source);
    for (int j = 0; j < columns && rows > 0; j++) {
      System.arraycopy(source.data, source.start(j), data, start(j), rows);
    }
  }

  /** Adds {@code factor} times {@code other} to this matrix. */
  public void accumulate(double factor, Matrix other) {
    requireShapeOf(other);
    for (int j = 0; j < columns; j++) {
      int to = start(j);
      int from = other.start(j);
      for (int i = 0; i < rows; i++) {
        data[to + i] += factor * other.data[from + i];
      }
    }
  }

  public Matrix copy() {
    Matrix result = zeros(rows, columns);
    result.assign(this);
    return result;
  }

  /** The upper triangle, without the rows that would be all zeros. */
  public Matrix upper() {
    Matrix result = zeros(Math.min(rows, columns), columns);
    for (int j = 0; j < columns && rows > 0; j++) {
      System.arraycopy(data, start(j), result.data, result.start(j), Math.min(j + 1, result.rows));
    }
    return result;
  }

  public Matrix transpose() {
    Matrix result = zeros(columns, rows);
    transposeInto(result);
    return result;
  }

  /** Overwrites {@code result} with the transpose. */
  public void transposeInto(Matrix result) {
    int tile = 32;
    for (int j0 = 0; j0 < columns; j0 += tile) {
      int j1 = Math.min(columns, j0 + tile);
      for (int i = 0; i < rows; i++) {
        int to = result.start(i);
        for (int j = j0; j < j1; j++) {
          result.data[to + j] = get(i, j);
        }
      }
    }
  }

  public Matrix plus(Matrix other) {
    Matrix result = copy();
    result.accumulate(1, other);
    return result;
  }

  /** This matrix with {@code factor} times a column added to each of its own. */
  public Matrix plusColumn(double factor, Matrix column) {
    Matrix result = copy();
    for (int j = 0; j < columns; j++) {
      for (int i = 0; i < rows; i++) {
        result.add(i, j, factor * column.get(i, 0));
      }
    }
    return result;
  }

  public Matrix minus(Matrix other) {
    Matrix result = copy();
    result.accumulate(-1, other);
    return result;
  }

  public Matrix times(double factor) {
    Matrix result = zeros(rows, columns);
    result.accumulate(factor, this);
    return result;
  }

  public Matrix times(Matrix right) {
    Matrix result = zeros(rows, right.columns);
    Blas.gemm(1, this, false, right, false, 0, result);
    return result;
  }

  /** The product of this matrix's transpose and {@code right}. */
  public Matrix transposeTimes(Matrix right) {
    Matrix result = zeros(columns, right.columns);
    Blas.gemm(1, this, true, right, false, 0, result);
    return result;
  }

  /** The product of this matrix and the transpose of {@code right}. */
  public Matrix timesTranspose(Matrix right) {
    Matrix result = zeros(rows, right.rows);
    Blas.gemm(1, this, false, right, true, 0, result);
    return result;
  }

  /** This square matrix to a power, by repeated squaring. */
  public Matrix power(long exponent) {
    if (exponent < 2) {
      return exponent == 0 ? identity(rows) : copy();
    }
    Matrix half = exponent < 4 ? this : power(exponent / 2);
    Matrix square = new Transition(half).times(half);
    return exponent % 2 == 0 ? square : new Transition(square).times(this);
  }

  public Matrix scaleRows(double[] factors) {
    return of(rows, columns, (i, j) -> factors[i] * get(i, j));
  }

  public Matrix scaleColumns(double[] factors) {
    return of(rows, columns, (i, j) -> factors[j] * get(i, j));
  }

  /** The sum of the products of corresponding entries. */
  public double dot(Matrix other) {
    requireShapeOf(other);
    double sum = 0;
    for (int j = 0; j < columns; j++) {
      int at = start(j);
      int otherAt = other.start(j);
      for (int i = 0; i < rows; i++) {
        sum += data[at + i] * other.data[otherAt + i];
      }
    }
    return sum;
  }

  /** The largest magnitude; NaN if any entry is NaN. */
  public double maxAbs() {
    // Non-negative doubles order as their bits do, with NaN above infinity.
    long largest = 0;
    for (int j = 0; j < columns; j++) {
      for (int at = start(j), end = at + rows; at < end; at++) {
        largest = Math.max(largest, Double.doubleToRawLongBits(data[at]) & Long.MAX_VALUE);
      }
    }
    return Double.longBitsToDouble(largest);
  }

  public boolean isFinite() {
    return Double.isFinite(maxAbs());
  }

  /** The Frobenius norm, without overflow or underflow on the way. */
  public double norm() {
    double plain = sumOfSquares(1);
    if (plain > 1e-280 && plain < 1e280) {
      return Math.sqrt(plain);
    }
    double largest = maxAbs();
    if (largest == 0 || !Double.isFinite(largest)) {
      return largest;
    }
    double scale = Math.scalb(1.0, -Math.getExponent(largest));
    return Math.sqrt(sumOfSquares(scale)) / scale;
  }

  private double sumOfSquares(double scale) {
    double total = 0;
    for (int j = 0; j < columns; j++) {
      double sum = 0;
      for (int at = start(j), end = at + rows; at < end; at++) {
        double value = scale * data[at];
        sum += value * value;
      }
      total += sum;
    }
    return total;
  }

  public double[] row(int row) {
    double[] result = new double[columns];
    for (int j = 0, at = offset + row; j < columns; j++, at += stride) {
      result[j] = data[at];
    }
    return result;
  }

  public double[] column(int column) {
    return columnRange(column, column + 1).toArray();
  }

  /** The entries in column-major order, in a new array. */
  public double[] toArray() {
    double[] result = new double[rows * columns];
    wrap(rows, columns, result).assign(this);
    return result;
  }

  public double[][] toRows() {
    double[][] result = new double[rows][];
    for (int i = 0; i < rows; i++) {
      result[i] = row(i);
    }
    return result;
  }

  @Override
  public String toString() {
    return rows + " x " + columns;
  }

  private void requireShapeOf(Matrix other) {
    if (rows != other.rows || columns != other.columns) {
      throw new IllegalArgumentException("shapes differ: %s and %s".formatted(this, other));
    }
  }

  @Serial
  private Object writeReplace() {
    return new SerializedMatrix(this);
  }

  @Serial
  private void readObject(ObjectInputStream in) throws InvalidObjectException {
    throw new InvalidObjectException("a matrix travels as a SerializedMatrix");
  }
}
