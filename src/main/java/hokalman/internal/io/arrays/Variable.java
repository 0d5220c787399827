package hokalman.internal.io.arrays;

import hokalman.internal.io.storage.Limits;
import hokalman.internal.model.Motion;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A numeric array in a file, not yet read.
 *
 * @param shape as MATLAB or NumPy shows it
 * @param columnMajor whether the first index runs fastest in the file
 */
public record Variable(
    String name,
    List<Integer> shape,
    boolean columnMajor,
    boolean complex,
    Access access,
    Source source,
    Metadata metadata) {

  /** What it costs to start reading in the middle. */
  public enum Access {
    /** Nothing. */
    SEEK,
    /** Nothing, once the whole array has been loaded. */
    MEMORY,
    /** As much as reading up to there. */
    STREAM
  }

  /** Opens a stream of the numbers, after skipping some. */
  @FunctionalInterface
  public interface Source {
    NumberStream open(long skipped);
  }

  /**
   * What a format says of an array.
   *
   * @param layout its axes as the user would name them, or empty
   * @param step the seconds between samples, or the hertz between complex ones; NaN if unknown
   * @param start the time or the frequency of the first sample; 0 if unknown
   * @param places the frequency of each line, if they are listed; or else empty
   * @param measured what the outputs are, if the inputs are forces
   */
  public record Metadata(
      String layout,
      List<String> inputs,
      List<String> outputs,
      double step,
      double start,
      List<Double> places,
      @Nullable Motion measured) {
    public static final Metadata NONE = new Metadata("", Double.NaN);

    public Metadata(
        String layout,
        List<String> inputs,
        List<String> outputs,
        double step,
        double start,
        List<Double> places) {
      this(layout, inputs, outputs, step, start, places, null);
    }

    public Metadata(String layout, List<String> inputs, List<String> outputs, double step) {
      this(layout, inputs, outputs, step, 0, List.of());
    }

    /** The same with this layout, and these names of inputs and outputs. */
    public Metadata named(String axes, List<String> from, List<String> to) {
      return new Metadata(axes, from, to, step, start, places, measured);
    }

    Metadata measuring(@Nullable Motion motion) {
      return new Metadata(layout, inputs, outputs, step, start, places, motion);
    }

    Metadata(String layout, double step) {
      this(layout, List.of(), List.of(), step);
    }
  }

  /** An array in memory, with its last index running fastest. */
  public static Variable of(String name, List<Integer> shape, boolean complex, double[] values) {
    Source source = skipped -> NumberStream.of(i -> values[i], skipped);
    return new Variable(name, shape, false, complex, Access.MEMORY, source, Metadata.NONE);
  }

  /** An array that is loaded whole when it is first read, with its first index running fastest. */
  static Variable loaded(String name, List<Integer> shape, boolean complex, Source source) {
    return new Variable(name, shape, true, complex, Access.MEMORY, source, Metadata.NONE);
  }

  Variable named(String other) {
    return new Variable(other, shape, columnMajor, complex, access, source, metadata);
  }

  public Variable with(Metadata known) {
    return new Variable(name, shape, columnMajor, complex, access, source, known);
  }

  /** With each number changed as it is read. */
  Variable map(DoubleUnaryOperator change) {
    Source changed =
        skipped -> {
          NumberStream stored = source.open(skipped);
          return new NumberStream() {
            @Override
            public void read(double[] into, int offset, int count) {
              stored.read(into, offset, count);
              for (int i = offset; i < offset + count; i++) {
                into[i] = change.applyAsDouble(into[i]);
              }
            }

            @Override
            public void close() {
              stored.close();
            }
          };
        };
    return new Variable(name, shape, columnMajor, complex, access, changed, metadata);
  }

  /** The same numbers in the same order, in another shape. */
  public Variable reshaped(List<Integer> lengths) {
    return new Variable(name, lengths, columnMajor, complex, access, source, metadata);
  }

  public int rank() {
    return shape.size();
  }

  public int length(int axis) {
    return shape.get(axis);
  }

  /** The number of entries, or {@code Long.MAX_VALUE} if there are more. */
  public long count() {
    return (long) shape.stream().mapToDouble(length -> length).reduce(1, (a, b) -> a * b);
  }

  public boolean isVector() {
    return count() > 1 && shape.stream().anyMatch(length -> length == count());
  }

  /** The distance in the file, in entries, from one index of an axis to the next. */
  public long stride(int axis) {
    List<Integer> faster = columnMajor ? shape.subList(0, axis) : shape.subList(axis + 1, rank());
    return faster.stream().mapToLong(length -> length).reduce(1, (a, b) -> a * b);
  }

  /** All the numbers, in the order of the file. */
  public double[] load() {
    double numbers = (complex ? 2.0 : 1.0) * (double) count();
    Limits.requireMemory(this, numbers);
    double[] all = new double[(int) numbers];
    try (NumberStream values = source.open(0)) {
      values.read(all, 0, all.length);
    }
    return all;
  }

  @Override
  public String toString() {
    String size = shape.stream().map(String::valueOf).collect(Collectors.joining(" x "));
    return name + " (" + (size.isEmpty() ? "scalar" : size) + (complex ? ", complex)" : ")");
  }
}
