package hokalman.internal.model;

import hokalman.internal.linalg.Matrix;
import java.io.Serializable;

/**
 * A model as users store it, in their own units: y = outputOffset + the system's response to (u −
 * inputOffset). The offsets are columns.
 */
public record Plant(StateSpace system, Channels channels, Matrix inputOffset, Matrix outputOffset)
    implements Serializable {

  /** A plant with no offsets. */
  public static Plant of(StateSpace system, Channels channels) {
    return new Plant(
        system, channels, Matrix.zeros(system.inputs(), 1), Matrix.zeros(system.outputs(), 1));
  }

  /** The outputs for inputs with a column for each sample. Advances {@code state} past them. */
  public Matrix respond(Matrix u, Matrix state) {
    return new Simulator(system)
        .run(u.plusColumn(-1, inputOffset), state)
        .plusColumn(1, outputOffset);
  }
}
