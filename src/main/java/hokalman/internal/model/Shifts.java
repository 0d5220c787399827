package hokalman.internal.model;

import hokalman.internal.linalg.Matrix;
import java.io.Serializable;
import java.util.Collections;
import java.util.List;

/** Samples by which the user must delay each input and each output of a model's A, B, C and D. */
public record Shifts(List<Integer> inputs, List<Integer> outputs) implements Serializable {
  public static Shifts none(int outputs, int inputs) {
    return new Shifts(Collections.nCopies(inputs, 0), Collections.nCopies(outputs, 0));
  }

  /** Markov parameters with these delays taken out. Zeros fill the end. */
  public Markov advance(Markov late) {
    int m = late.inputs();
    Delays delays = pairs();
    return delays.isNone()
        ? late
        : new Markov(
            Matrix.of(
                late.outputs(),
                m * late.horizon(),
                (i, j) ->
                    j / m + delays.of(i, j % m) < late.horizon()
                        ? late.get(j / m + delays.of(i, j % m), i, j % m)
                        : 0),
            m);
  }

  /** The system with a register for each channel, after its own states: one state for a sample. */
  public StateSpace absorb(StateSpace core) {
    return delayInputs(delayInputs(core, inputs).dual(), outputs).dual();
  }

  private static StateSpace delayInputs(StateSpace system, List<Integer> delays) {
    return new Shifts(delays, Collections.nCopies(system.outputs(), 0)).pairs().absorb(system);
  }

  public Delays pairs() {
    return new Delays(
        outputs.stream()
            .map(late -> inputs.stream().mapToInt(early -> early + late).toArray())
            .toArray(int[][]::new));
  }
}
