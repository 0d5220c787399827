package hokalman.internal.io.arrays;

import hokalman.internal.linalg.Matrix;
import java.io.IOException;
import java.util.List;
import org.apache.commons.math3.complex.Complex;

/** Writes named variables. The same variables always give the same bytes. */
public interface VariableWriter {
  /**
   * A scalar, a column or a matrix, for a rank of 0, 1 or 2.
   *
   * @param parts the numbers, or their real and their imaginary parts
   */
  void numbers(String name, int rank, Matrix... parts) throws IOException;

  /** A complex array of three dimensions. */
  void cube(String name, int rows, int columns, int pages, Entries entries) throws IOException;

  /** The entries of such an array. */
  interface Entries {
    Complex at(int row, int column, int page);
  }

  void texts(String name, List<String> texts) throws IOException;

  /** Ends the file, and leaves its stream open. */
  void finish() throws IOException;

  default void scalar(String name, double value) throws IOException {
    numbers(name, 0, Matrix.ofRows(new double[] {value}));
  }
}
