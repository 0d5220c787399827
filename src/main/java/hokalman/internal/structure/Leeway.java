package hokalman.internal.structure;

import hokalman.internal.likelihood.Form;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What a search may change.
 *
 * @param starts the levels of rest to try, with an empty list for an unknown start
 * @param direct whether D may differ from zero
 * @param longestDelay in samples; 0 for none
 * @param maxOrder the most states that are no mere delay
 * @param orderIsGiven whether the sections that a search starts with must stay
 */
public record Leeway(
    List<List<Double>> starts,
    boolean offsets,
    boolean direct,
    int longestDelay,
    int maxOrder,
    boolean orderIsGiven,
    boolean stable)
    implements Serializable {
  public Leeway withDirect(boolean allowed) {
    return new Leeway(starts, offsets, allowed, longestDelay, maxOrder, orderIsGiven, stable);
  }

  /** With so many states at most, or exactly. */
  public Leeway withOrder(int order, boolean exactly) {
    return new Leeway(starts, offsets, direct, longestDelay, order, exactly, stable);
  }

  /** No dynamics yet, and nothing else ruled out. */
  public Form empty(List<Integer> outputs, int inputs) {
    return Form.empty(outputs, inputs, offsets)
        .withRest(starts.get(0))
        .withDirect(IntStream.range(0, direct ? inputs : 0).boxed().toList());
  }
}
