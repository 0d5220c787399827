package hokalman.internal.model;

import java.io.Serializable;
import java.util.Collections;
import java.util.List;

/** Samples by which the user must delay each input and each output of a model's A, B, C and D. */
public record Shifts(List<Integer> inputs, List<Integer> outputs) implements Serializable {
  public static Shifts none(int outputs, int inputs) {
    return new Shifts(Collections.nCopies(inputs, 0), Collections.nCopies(outputs, 0));
  }

  public Delays pairs() {
    return new Delays(
        outputs.stream()
            .map(late -> inputs.stream().mapToInt(early -> early + late).toArray())
            .toArray(int[][]::new));
  }
}
