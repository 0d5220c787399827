package hokalman.internal.io.responses;

import hokalman.internal.io.arrays.NpyWriter;
import hokalman.internal.model.Markov;
import java.io.IOException;
import java.io.OutputStream;

/** Writes Markov parameters as a NumPy array. */
public final class Npy {
  private Npy() {}

  /** Writes float64 of shape (T, outputs, inputs), one parameter at a time. */
  public static void write(OutputStream out, Markov markov) throws IOException {
    NpyWriter array = NpyWriter.real(out, markov.horizon(), markov.outputs(), markov.inputs());
    for (int t = 0; t < markov.horizon(); t++) {
      array.putRows(markov.at(t));
    }
    array.finish();
  }
}
