package hokalman.internal.io.arrays;

import java.util.List;
import java.util.stream.IntStream;

/**
 * The axes of a SOFA file's Data.IR, which its DataType gives: (M, R, N) for FIR, (M, R, N, E) for
 * FIR-E, and (M, R, E, N) for the older FIRE. Each emitter E of each measurement M is an input, and
 * each receiver R an output.
 */
final class SofaAxes {
  private static final String USUAL = "inputs,outputs,time";

  private SofaAxes() {}

  static Variable arranged(Variable stored, String dataType, double dt) {
    if (stored.rank() != 4) {
      return stored.with(new Variable.Meaning(USUAL, dt));
    }
    int timeAxis = dataType.equalsIgnoreCase("FIR-E") ? 2 : 3;
    int emitters = stored.length(5 - timeAxis);
    int receivers = stored.length(1);
    int samples = stored.length(timeAxis);
    if (stored.length(0) == 1) {
      String layout = timeAxis == 2 ? "outputs,time,inputs" : "outputs,inputs,time";
      return stored.reshaped(stored.shape().subList(1, 4)).with(new Variable.Meaning(layout, dt));
    }
    List<Integer> shape =
        List.of(Math.multiplyExact(stored.length(0), emitters), receivers, samples);
    long[] strides = IntStream.of(0, 5 - timeAxis, 1, timeAxis).mapToLong(stored::stride).toArray();
    Variable.Source permuted =
        skipped -> {
          double[] all = stored.load();
          return NumberStream.of(
              i -> {
                int input = i / samples / receivers;
                return all[
                    (int)
                        (input / emitters * strides[0]
                            + input % emitters * strides[1]
                            + i / samples % receivers * strides[2]
                            + i % samples * strides[3])];
              },
              skipped);
        };
    Variable whole =
        emitters == 1
            ? stored.reshaped(shape)
            : new Variable(
                stored.name(),
                shape,
                false,
                false,
                Variable.Access.MEMORY,
                permuted,
                stored.meaning());
    return whole.with(new Variable.Meaning(USUAL, dt));
  }
}
