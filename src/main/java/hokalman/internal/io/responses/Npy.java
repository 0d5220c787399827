package hokalman.internal.io.responses;

import hokalman.internal.io.arrays.NpyWriter;
import hokalman.internal.model.Markov;
import java.io.IOException;
import java.io.OutputStream;
import java.util.stream.IntStream;

/** Writes Markov parameters as a NumPy array. */
public final class Npy {
  private Npy() {}

  /** Writes float64 of shape (T, outputs, inputs), one parameter at a time. */
  public static void write(OutputStream out, Markov markov) throws IOException {
    var rows =
        IntStream.range(0, markov.horizon()).mapToObj(t -> markov.at(t).transpose().toArray());
    NpyWriter.write(out, rows, markov.horizon(), markov.outputs(), markov.inputs());
  }
}
