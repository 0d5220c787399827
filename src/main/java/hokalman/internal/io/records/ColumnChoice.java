package hokalman.internal.io.records;

import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;

/**
 * The columns of one file that make a record, counted from 0.
 *
 * @param channels the inputs, then the outputs
 * @param time -1 without one, as is {@code rollout}
 */
record ColumnChoice(
    List<Integer> channels, List<String> inputs, List<String> outputs, int time, int rollout)
    implements Serializable {

  /** The channels, then the time and the rollout if there are such. */
  List<Integer> all() {
    return Stream.concat(channels.stream(), Stream.of(time, rollout))
        .filter(j -> j >= 0)
        .distinct()
        .toList();
  }
}
