package hokalman.internal.io.arrays;

import hokalman.internal.linalg.Matrix;
import java.io.IOException;
import java.util.List;

/** Writes named variables, to the same bytes whenever they are the same. */
public interface VariableWriter {
  void scalar(String name, double value) throws IOException;

  void vector(String name, Matrix column) throws IOException;

  void matrix(String name, Matrix matrix) throws IOException;

  void complex(String name, Matrix real, Matrix imaginary) throws IOException;

  void texts(String name, List<String> texts) throws IOException;

  /** Ends the file, and leaves its stream open. */
  void finish() throws IOException;
}
